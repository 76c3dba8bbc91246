const SECOND = 1000;
const HOUR = 3600 * SECOND;

export interface JwksCacheOptions {
  /** How long keys are used before a routine fetch. */
  freshMs?: number;
  /** Follow a shorter `Cache-Control: max-age`, down to `minFreshMs`. */
  honourMaxAge?: boolean;
  minFreshMs?: number;
  /** How long after their fetch keys are still trusted, while no newer ones can be had. */
  maxAgeInOutageMs?: number;
  /** Fetches that unknown key ids may cause in a row, and the time in which one more is earned. */
  refetchBurst?: number;
  refetchIntervalMs?: number;
  /** The pause after a failed fetch, for a caller that the cache cannot answer. */
  retryMs?: number;
  /** The same pause while stale keys still answer. */
  staleRetryMs?: number;
  /** For a whole fetch, body included. */
  timeoutMs?: number;
  maxBytes?: number;
  /** The time in milliseconds. */
  now?: () => number;
  /** Told of every failed fetch, including those that stale keys hide from callers. */
  onFetchError?: (error: Error) => void;
}

export function withDefaults({
  freshMs = HOUR,
  honourMaxAge = false,
  minFreshMs = 60 * SECOND,
  maxAgeInOutageMs = 24 * HOUR,
  refetchBurst = 3,
  refetchIntervalMs = 10 * SECOND,
  retryMs = SECOND,
  staleRetryMs = 10 * SECOND,
  timeoutMs = 5 * SECOND,
  maxBytes = 256 * 1024,
  now = () => Date.now(),
  onFetchError = () => undefined,
}: JwksCacheOptions): Required<JwksCacheOptions> {
  return {
    freshMs,
    honourMaxAge,
    minFreshMs,
    maxAgeInOutageMs,
    refetchBurst,
    refetchIntervalMs,
    retryMs,
    staleRetryMs,
    timeoutMs,
    maxBytes,
    now,
    onFetchError,
  };
}
