/**
 * Symmetric cryptography, all of it from `node:crypto`.
 *
 * A payload carries a sign-in to an app under its client secret, in a format that other languages
 * read. A `Keyring` protects what a service keeps for itself, in cookies and in its database, with
 * a separate key for each purpose. Readers return `undefined` for anything that is not authentic,
 * and never say why.
 */
export { Keyring } from './keyring';
export { decryptPayload, encryptPayload } from './payload';
export { deriveToken, deriveUuid, isOneOf, randomToken, safeEqual, sha256 } from './tokens';
