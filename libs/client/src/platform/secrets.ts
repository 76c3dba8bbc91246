import { PosternError } from '../errors';

/** WebCrypto and the `expo-crypto` module each fit as they are. */
export type ClientCrypto = { getRandomValues(array: Uint8Array<ArrayBuffer>): unknown } & (
  | { subtle: { digest(algorithm: string, data: Uint8Array<ArrayBuffer>): Promise<ArrayBuffer> } }
  | {
      /** Gives hexadecimal. */
      digestStringAsync(algorithm: string, text: string): Promise<string>;
    }
);

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/** Older React Native has no `btoa`. */
function base64Url(bytes: ArrayLike<number>): string {
  const bits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return bits.replace(/.{1,6}/g, (six) => ALPHABET.charAt(parseInt(six.padEnd(6, '0'), 2)));
}

/** Both methods give 256 bits as base64url. There is no weaker source to fall back on. */
export class Secrets {
  private readonly source: ClientCrypto;

  constructor(source = (globalThis as { crypto?: ClientCrypto }).crypto) {
    if (!source?.getRandomValues || !('subtle' in source || 'digestStringAsync' in source)) {
      const advice = 'Serve the page over HTTPS, or pass `crypto`, such as the expo-crypto module.';
      throw new PosternError('misconfigured', `There is no WebCrypto here. ${advice}`);
    }
    this.source = source;
  }

  random(): string {
    const bytes = new Uint8Array(32);
    this.source.getRandomValues(bytes);
    if (!bytes.some(Boolean))
      throw new PosternError('misconfigured', '`crypto.getRandomValues` must fill its array.');
    return base64Url(bytes);
  }

  /** The SHA-256 of ASCII text. */
  async digest(text: string): Promise<string> {
    if ('subtle' in this.source) {
      const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
      return base64Url(new Uint8Array(await this.source.subtle.digest('SHA-256', bytes)));
    }
    const hex = await this.source.digestStringAsync('SHA-256', text);
    return base64Url((hex.match(/../g) ?? []).map((pair) => parseInt(pair, 16)));
  }
}
