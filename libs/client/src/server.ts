/** For a team's own API: checks the gateway's access tokens without asking it about each one. */
export { type ErrorCode, isPosternError, PosternError } from './errors';
export type { Role } from './gateway/replies';
export {
  type AccessClaims,
  createVerifier,
  type Verifier,
  type VerifierOptions,
} from './verifier/verifier';
