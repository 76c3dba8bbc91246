import type { SERVER_CODES } from './gateway/server-codes';

export type ErrorCode =
  | (typeof SERVER_CODES)[number]
  | 'network_error'
  | 'unexpected_response'
  | 'storage_error'
  | 'misconfigured'
  | 'cancelled'
  | 'invalid_callback'
  | 'host_not_allowed';

interface Details {
  status?: number;
  retryAfter?: number;
  requestId?: string;
  signup?: PosternError['signup'];
  cause?: unknown;
}

export class PosternError extends Error {
  override name = 'PosternError';
  /** The HTTP status, or 0 where there was no reply. */
  readonly status: number = 0;
  /** Seconds to wait, with a 429 or a 503. */
  readonly retryAfter?: number;
  /** Finds the request in the gateway's log. */
  readonly requestId?: string;
  /** With `account_not_found`, where the app takes sign-ups: what `signUp` and its form need. */
  readonly signup?: {
    signup_token: string;
    prefill: { username?: string; name?: string; email?: string; phone?: string };
  };

  constructor(
    /** Stable, unlike the message. A newer gateway may send one that `ErrorCode` lacks. */
    readonly code: ErrorCode | (string & {}),
    message: string,
    details?: Details,
  ) {
    super(message);
    Object.assign(this, details);
  }
}

export function isPosternError(error: unknown): error is PosternError;
/** Only for an error that has one of these codes. */
export function isPosternError<Code extends ErrorCode>(
  error: unknown,
  ...codes: Code[]
): error is PosternError & { code: Code };
export function isPosternError(error: unknown, ...codes: ErrorCode[]): error is PosternError {
  return (
    error instanceof PosternError && (!codes.length || codes.includes(error.code as ErrorCode))
  );
}

/** Whether the gateway itself said no, so that the same request would only be refused again. */
export function isRefusal(error: unknown): error is PosternError {
  if (!isPosternError(error) || error.code === 'unexpected_response') return false;
  return error.status >= 400 && error.status < 500 && error.status !== 429;
}
