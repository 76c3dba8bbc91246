import type { Limits, Rate } from '@postern/config';
import { sha256 } from '@postern/payload-crypto';
import { type RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible';
import { Problem } from '../errors/problem';
import type { Counters } from './counters';

/** Each limit, with the words that follow "Too many" when it is reached. */
const COUNTS = {
  requests_per_ip: 'requests from this network address',
  sign_ins_per_ip: 'sign-in attempts from this network address',
  codes_per_ip: 'codes requested from this network address',
  codes_per_identifier: 'codes requested for this address',
  links_per_identifier: 'links requested for this address',
  failed_logins_per_ip: 'wrong passwords from this network address',
  failed_logins_per_account: 'wrong passwords for this email',
  registrations_per_ip: 'registrations from this network address',
  guests_per_ip: 'guest sessions from this network address',
  sms_total: 'text messages sent today',
} satisfies Partial<Record<keyof Limits, string>>;

export type LimitName = keyof typeof COUNTS;

const keyOf = (subject: string): string => sha256(subject).toString('base64url');

/** Fixed windows. Every method throws the Problem `rate_limited` when `subject` has used its up. */
export class RateLimits {
  private readonly limiters = new Map<LimitName | Rate, RateLimiterAbstract>();

  constructor(
    private readonly limits: Limits,
    private readonly counters: Counters,
  ) {}

  async consume(name: LimitName, subject: string): Promise<void> {
    await count(this.named(name), keyOf(subject), COUNTS[name]);
  }

  /** Counts an attempt that may turn out not to matter, and returns the way to take it back. */
  async reserve(name: LimitName, subject: string): Promise<() => Promise<void>> {
    const [limiter, key] = [this.named(name), keyOf(subject)];
    const refund = async (): Promise<void> => {
      await limiter.reward(key);
    };
    try {
      await count(limiter, key, COUNTS[name]);
    } catch (error) {
      // A refusal is no attempt, and must not cancel out the refunds of those under way.
      if (error instanceof Problem && error.code === 'rate_limited') await refund();
      throw error;
    }
    return refund;
  }

  /** For a proxied route, which must go on working while the database is away. */
  async consumeAt(rate: Rate, subject: string): Promise<void> {
    const limiter =
      this.limiters.get(rate) ??
      this.counters.shared('route', rate, this.counters.local('route', rate));
    this.limiters.set(rate, limiter);
    await count(limiter, keyOf(subject), 'requests to this route');
  }

  private named(name: LimitName): RateLimiterAbstract {
    // The flood guard sees every request, including those that must work with no database.
    const where = name === 'requests_per_ip' ? 'local' : 'shared';
    const limiter = this.limiters.get(name) ?? this.counters[where](name, this.limits[name]);
    this.limiters.set(name, limiter);
    return limiter;
  }
}

async function count(limiter: RateLimiterAbstract, key: string, what: string): Promise<void> {
  try {
    await limiter.consume(key);
  } catch (refusal) {
    throw refusal instanceof RateLimiterRes
      ? Problem.rateLimited(what, refusal.msBeforeNext / 1000)
      : refusal;
  }
}
