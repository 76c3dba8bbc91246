import { createPublicKey, type JsonWebKey } from 'node:crypto';
import type { JWK } from 'jose';

const MAX_BYTES = 256 * 1024;

interface FetchedKeySet {
  keys: JWK[];
  /** What is left of the reply's `max-age`; infinite if it has none. */
  maxAgeMs: number;
}

/** @throws unless the reply holds at least one key that can verify a signature. */
export async function fetchKeySet(url: string, timeoutMs: number): Promise<FetchedKeySet> {
  const response = await fetch(url, {
    headers: { accept: 'application/json, application/jwk-set+json' },
    // Whoever serves the keys can sign in as anyone, so only the configured address may.
    redirect: 'manual',
    signal: AbortSignal.timeout(timeoutMs),
  });
  if (response.status !== 200) {
    await response.body?.cancel();
    throw new Error(`the reply has status ${response.status}`);
  }
  const body = JSON.parse(await readText(response)) as { keys?: unknown } | null;
  const keys = Array.isArray(body?.keys) ? body.keys.filter(canVerify) : [];
  if (keys.length === 0) throw new Error('the reply has no usable public key');
  return { keys, maxAgeMs: maxAgeMs(response.headers) };
}

async function readText({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_BYTES) throw new Error(`the reply is over ${MAX_BYTES} bytes`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

/** Other entries are skipped and do not spoil the set (RFC 7517, 5). */
function canVerify(entry: unknown): entry is JWK {
  try {
    const key = entry as JsonWebKey;
    const bits = createPublicKey({ key, format: 'jwk' }).asymmetricKeyDetails?.modulusLength;
    return key.d === undefined && key.use !== 'enc' && (bits === undefined || bits >= 2048);
  } catch {
    return false;
  }
}

function maxAgeMs(headers: Headers): number {
  const maxAge = /(?:^|[\s,])max-age="?(\d+)/i.exec(headers.get('cache-control') ?? '')?.[1];
  const age = Number(headers.get('age')) || 0;
  return maxAge === undefined ? Infinity : (Number(maxAge) - age) * 1000;
}
