/**
 * An issuer's public keys, for jose's `jwtVerify`.
 *
 * A known key is answered from memory, also during an outage. An unknown key id may be a rotation,
 * so it refetches at once; anyone can invent one, so those fetches are rationed. Callers must keep
 * two failures apart: jose's `JWKSNoMatchingKey` means a bad token (401), and
 * `JwksUnavailableError` means that nobody can tell yet (503), which must not sign a person out.
 */
export { JwksCache, JwksUnavailableError } from './jwks-cache';
