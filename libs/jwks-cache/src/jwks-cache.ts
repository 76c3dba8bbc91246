import { createLocalJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { fetchKeySet } from './fetch-key-set';
import { type JwksCacheOptions, withDefaults } from './options';
import { TokenBucket } from './token-bucket';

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
  private readonly options: Required<JwksCacheOptions>;
  private readonly refetches: TokenBucket;
  private keys?: CachedKeys;
  private inFlight?: Promise<void>;
  private fetchesBegun = 0;
  /** Set while the latest fetch to finish was a failure. */
  private failure?: { error: Error; at: number };

  constructor(
    private readonly url: string,
    options: JwksCacheOptions = {},
  ) {
    this.options = withDefaults(options);
    this.refetches = new TokenBucket(this.options.refetchBurst, this.options.refetchIntervalMs);
  }

  readonly getKey: JWTVerifyGetKey = async (header, token) => {
    const begunBefore = this.fetchesBegun;
    if (!this.trustedKeys()) await this.fetchUnlessFailedWithin(this.options.retryMs);
    else if (this.isStale()) void this.fetchUnlessFailedWithin(this.options.staleRetryMs);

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
    if (this.failedWithin(this.options.retryMs)) return undefined;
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
    const { keys, maxAgeMs } = await fetchKeySet(this.url, this.options);
    const { now, freshMs, minFreshMs, honourMaxAge, maxAgeInOutageMs } = this.options;
    const issuerFreshMs = honourMaxAge ? Math.max(maxAgeMs, minFreshMs) : Infinity;
    this.keys = {
      select: createLocalJWKSet({ keys }),
      freshUntil: now() + Math.min(freshMs, issuerFreshMs),
      trustedUntil: now() + maxAgeInOutageMs,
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
