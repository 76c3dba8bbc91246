// Refresh rotation, for the gateway and the identity service alike.
//
// A session's row holds the hash of its one live token. Using the token swaps in a successor and
// records the old hash, in one statement. The successor is an HMAC of the old token and the
// request's Idempotency-Key, so a retry can be given it again with only hashes stored, and a
// thief, who lacks the key, derives another one and is found out.
export { IdempotencyKey } from './idempotency-key';
export { RefreshRequest } from './refresh.dto';
export { REFRESH_ERRORS, RefreshTokens } from './refresh-tokens';
export { type RotatingSession, sessionSweeps } from './rotation.store';
