import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateOneTimeTokens1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE handoff.one_time_tokens (
        hash bytea PRIMARY KEY,
        result_id text NOT NULL UNIQUE,
        app text NOT NULL,
        state text,
        code_challenge text,
        sealed_proof text NOT NULL,
        redeemed boolean NOT NULL DEFAULT false,
        expires_at timestamptz NOT NULL,
        keep_until timestamptz NOT NULL
      );
      CREATE INDEX ON handoff.one_time_tokens (keep_until);

      CREATE TABLE handoff.rate_limits (key text PRIMARY KEY, points integer NOT NULL, expire bigint);
      CREATE INDEX ON handoff.rate_limits (expire);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE handoff.rate_limits, handoff.one_time_tokens');
  }
}
