import { sha256 } from '@postern/payload-crypto';

const CARRIED = /^rt_[a-z0-9-]+_([\w-]{43})[\w-]{43}$/;

/**
 * What a token's session is found by: the hash of the session's first token, which each later one
 * carries ahead of its own secret. It never changes, so a rotation writes to none of the sessions'
 * indexes. It proves nothing: the whole token's hash must match too.
 */
export function familyOf(token: string): Buffer {
  const carried = CARRIED.exec(token)?.[1];
  return carried === undefined ? sha256(token) : Buffer.from(carried, 'base64url');
}
