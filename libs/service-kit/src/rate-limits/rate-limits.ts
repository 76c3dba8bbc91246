import type { Limits, Rate } from '@postern/config';
import { sha256 } from '@postern/payload-crypto';
import {
  type RateLimiterAbstract,
  RateLimiterMemory,
  RateLimiterPostgres,
  RateLimiterRes,
} from 'rate-limiter-flexible';
import type { Sql } from '../database/database';
import type { Sweep } from '../database/sweeper';
import { Problem } from '../errors/problem';

/** Each limit, with the words that follow "Too many" when it is reached. */
const COUNTS = {
  requests_per_ip: 'requests from this network address',
  sign_ins_per_ip: 'sign-in attempts from this network address',
  codes_per_ip: 'codes requested from this network address',
  codes_per_identifier: 'codes requested for this address',
  sms_total: 'text messages sent today',
} satisfies Partial<Record<keyof Limits, string>>;

export type LimitName = keyof typeof COUNTS;

export function rateLimitsSweep(schema: string): Sweep {
  return {
    table: `${schema}.rate_limits`,
    where: 'expire < (extract(epoch FROM now()) * 1000)::bigint',
  };
}

/** Fixed windows, counted by one atomic write, so they hold across replicas and parallel requests. */
export class RateLimits {
  private readonly limiters = new Map<LimitName, RateLimiterAbstract>();

  constructor(
    private readonly limits: Limits,
    private readonly sql: Sql,
    private readonly schema: string,
  ) {}

  /** @throws Problem `rate_limited` when `subject` has used up its window. */
  async consume(name: LimitName, subject: string): Promise<void> {
    try {
      await this.limiter(name).consume(sha256(subject).toString('base64url'));
    } catch (refusal) {
      if (refusal instanceof RateLimiterRes)
        throw Problem.rateLimited(COUNTS[name], refusal.msBeforeNext / 1000);
      throw refusal;
    }
  }

  private limiter(name: LimitName): RateLimiterAbstract {
    const limiter = this.limiters.get(name) ?? this.create(name, this.limits[name]);
    this.limiters.set(name, limiter);
    return limiter;
  }

  private create(name: LimitName, { max, window }: Rate): RateLimiterAbstract {
    const options = { keyPrefix: name, points: max, duration: window };
    // The flood guard sees every request, including those that must work with no database.
    if (name === 'requests_per_ip') return new RateLimiterMemory(options);
    return new RateLimiterPostgres({
      ...options,
      storeType: 'client',
      storeClient: {
        query: async ({ text, values }: { text: string; values: unknown[] }) => {
          const rows = await this.sql.query(text, values);
          return { rows, rowCount: rows.length };
        },
      },
      schemaName: this.schema,
      tableName: 'rate_limits',
      tableCreated: true,
      clearExpiredByTimeout: false,
    });
  }
}
