import { createLocalJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { fetchKeySet } from './fetch-key-set';
import { TokenBucket } from './token-bucket';

const SECOND = 1000;
const HOUR = 3600 * SECOND;
/** How long keys are used before a routine fetch. */
const FRESH_MS = HOUR;
const MIN_FRESH_MS = 60 * SECOND;
/** How long after their fetch keys are still trusted, while no newer ones can be had. */
const MAX_AGE_IN_OUTAGE_MS = 24 * HOUR;
/** The time in which unknown key ids earn one more fetch. */
const REFETCH_INTERVAL_MS = 10 * SECOND;
/** The pause after a failed fetch, for a caller that the cache cannot answer. */
const RETRY_MS = SECOND;
/** The same pause while stale keys still answer. */
const STALE_RETRY_MS = 10 * SECOND;

export interface JwksCacheOptions {
  /** Follow a shorter `Cache-Control: max-age`, down to a minute. */
  honourMaxAge?: boolean;
  /** Fetches that unknown key ids may cause in a row. */
  refetchBurst?: number;
  /** For a whole fetch, body included. */
  timeoutMs?: number;
  /** The time in milliseconds. */
  now?: () => number;
  /** Told of every failed fetch, including those that stale keys hide from callers. */
  onFetchError: (error: Error) => void;
}

/** The issuer cannot be asked, so the token is neither good nor bad. */
export class JwksUnavailableError extends Error {
  override readonly name = 'JwksUnavailableError';
}

interface CachedKeys {
  select: JWTVerifyGetKey;
  freshUntil: number;
  trustedUntil: number;
}

export class JwksCache {
  private readonly options: Required<Omit<JwksCacheOptions, 'refetchBurst'>>;
  private readonly refetches: TokenBucket;
  private keys?: CachedKeys;
  private inFlight?: Promise<void>;
  private fetchesBegun = 0;
  /** Set while the latest fetch to finish was a failure. */
  private failure?: { error: Error; at: number };

  constructor(
    private readonly url: string,
    {
      honourMaxAge = false,
      refetchBurst = 3,
      timeoutMs = 5 * SECOND,
      now = () => Date.now(),
      onFetchError,
    }: JwksCacheOptions,
  ) {
    this.options = { honourMaxAge, timeoutMs, now, onFetchError };
    this.refetches = new TokenBucket(refetchBurst, REFETCH_INTERVAL_MS);
  }

  readonly getKey: JWTVerifyGetKey = async (header, token) => {
    const begunBefore = this.fetchesBegun;
    if (!this.trustedKeys()) await this.fetchUnlessFailedWithin(RETRY_MS);
    else if (this.isStale()) void this.fetchUnlessFailedWithin(STALE_RETRY_MS);

    // Only a fetch that began after the token arrived can show that the issuer lacks its key:
    // one that was already in flight may have been answered just before a rotation.
    let conclusive = false;
    for (;;) {
      const keys = this.trustedKeys();
      if (!keys) throw this.unavailable();
      conclusive ||= !this.inFlight && this.fetchesBegun > begunBefore;
      try {
        return await keys.select(header, token);
      } catch (error) {
        if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
        if (!conclusive && keys !== this.keys) continue;
        const fetching = conclusive ? undefined : (this.inFlight ?? this.refetch());
        if (!fetching) throw this.failure ? this.unavailable() : error;
        conclusive = this.fetchesBegun > begunBefore;
        await fetching;
      }
    }
  };

  private trustedKeys(): CachedKeys | undefined {
    return this.keys && this.options.now() < this.keys.trustedUntil ? this.keys : undefined;
  }

  private isStale(): boolean {
    return !this.keys || this.options.now() >= this.keys.freshUntil;
  }

  private failedWithin(ms: number): boolean {
    return this.failure !== undefined && this.options.now() - this.failure.at < ms;
  }

  private fetchUnlessFailedWithin(ms: number): Promise<void> | undefined {
    return this.inFlight ?? (this.failedWithin(ms) ? undefined : this.beginFetch());
  }

  private refetch(): Promise<void> | undefined {
    if (this.failedWithin(RETRY_MS)) return undefined;
    return this.refetches.take(this.options.now()) ? this.beginFetch() : undefined;
  }

  private beginFetch(): Promise<void> {
    this.fetchesBegun++;
    this.inFlight = this.replaceKeys()
      .catch((error: unknown) => {
        this.recordFailure(error as Error);
      })
      .finally(() => (this.inFlight = undefined));
    return this.inFlight;
  }

  private async replaceKeys(): Promise<void> {
    const { now, honourMaxAge, timeoutMs } = this.options;
    const { keys, maxAgeMs } = await fetchKeySet(this.url, timeoutMs);
    const issuerFreshMs = honourMaxAge ? Math.max(maxAgeMs, MIN_FRESH_MS) : Infinity;
    this.keys = {
      select: createLocalJWKSet({ keys }),
      freshUntil: now() + Math.min(FRESH_MS, issuerFreshMs),
      trustedUntil: now() + MAX_AGE_IN_OUTAGE_MS,
    };
    this.failure = undefined;
  }

  private recordFailure(cause: Error): void {
    // fetch says only "fetch failed", and keeps the reason in its own cause.
    const reason = (cause.cause as Error | undefined)?.message || cause.message;
    const error = new Error(`The keys at ${this.url} cannot be fetched: ${reason}`, { cause });
    this.failure = { error, at: this.options.now() };
    try {
      this.options.onFetchError(error);
    } catch {
      // Nobody awaits a background fetch, so a throwing listener would end the process.
    }
  }

  private unavailable(): JwksUnavailableError {
    const cause = this.failure?.error;
    return new JwksUnavailableError(cause?.message ?? `No keys from ${this.url}.`, { cause });
  }
}
