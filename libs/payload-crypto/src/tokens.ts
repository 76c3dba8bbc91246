import { createHmac, hash, randomBytes, timingSafeEqual } from 'node:crypto';

/** 256 random bits, safe in a URL or a cookie. */
export function randomToken(): string {
  return randomBytes(32).toString('base64url');
}

export function sha256(text: string): Buffer {
  return hash('sha256', text, 'buffer');
}

/** Compares digests, so that the time taken does not show where two texts differ. */
export function safeEqual(a: string, b: string): boolean {
  // As UTF-8, all lone surrogates would be equal.
  const digest = (text: string): Buffer => hash('sha256', Buffer.from(text, 'utf16le'), 'buffer');
  return timingSafeEqual(digest(a), digest(b));
}

/** A token that the holder of the secret `seed` can make again, whatever the service's keys are. */
export function deriveToken(seed: string, purpose: string): string {
  return createHmac('sha256', seed).update(purpose).digest('base64url');
}

/** As `deriveToken`, in the form of a random UUID. */
export function deriveUuid(seed: string, purpose: string): string {
  return createHmac('sha256', seed)
    .update(purpose)
    .digest('hex')
    .replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** Whether `given` is one of the secrets, in time that does not depend on their contents. */
export function isOneOf(given: string, secrets: readonly string[]): boolean {
  return secrets.some((secret) => safeEqual(given, secret));
}
