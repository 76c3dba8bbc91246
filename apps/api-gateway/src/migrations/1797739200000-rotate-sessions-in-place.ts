import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * With no index on what a refresh changes, and room in each page, PostgreSQL updates the row in
 * place. Tokens are found by their session instead, and `bare_refresh_tokens` names it for those
 * that do not carry it.
 */
export class RotateSessionsInPlace1797739200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX gateway.sessions_expires_at_idx, gateway.retired_refresh_tokens_session_id_idx;
      ALTER TABLE gateway.sessions DROP CONSTRAINT sessions_refresh_hash_key,
        ADD sweep_at timestamptz, SET (fillfactor = 90);
      UPDATE gateway.sessions SET sweep_at = expires_at;
      ALTER TABLE gateway.sessions ALTER sweep_at SET NOT NULL;
      CREATE INDEX ON gateway.sessions (sweep_at);
      ALTER TABLE gateway.retired_refresh_tokens DROP CONSTRAINT retired_refresh_tokens_pkey,
        ADD PRIMARY KEY (session_id, hash);

      CREATE TABLE gateway.bare_refresh_tokens AS
        SELECT hash, session_id FROM gateway.retired_refresh_tokens
        UNION ALL SELECT refresh_hash, id FROM gateway.sessions WHERE refresh_hash IS NOT NULL;
      ALTER TABLE gateway.bare_refresh_tokens ADD PRIMARY KEY (hash), ALTER session_id SET NOT NULL,
        ADD FOREIGN KEY (session_id) REFERENCES gateway.sessions ON DELETE CASCADE;
      CREATE INDEX ON gateway.bare_refresh_tokens (session_id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE gateway.bare_refresh_tokens;
      ALTER TABLE gateway.retired_refresh_tokens DROP CONSTRAINT retired_refresh_tokens_pkey,
        ADD PRIMARY KEY (hash);
      CREATE INDEX ON gateway.retired_refresh_tokens (session_id);
      ALTER TABLE gateway.sessions DROP sweep_at, ADD UNIQUE (refresh_hash), RESET (fillfactor);
      CREATE INDEX ON gateway.sessions (expires_at);
    `);
  }
}
