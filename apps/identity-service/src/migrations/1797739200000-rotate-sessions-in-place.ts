import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * With no index on what a refresh changes, and room in each page, PostgreSQL updates the row in
 * place. Tokens are found by their session instead, and `bare_refresh_tokens` names it for those
 * that do not carry it.
 */
export class RotateSessionsInPlace1797739200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX identity.sessions_expires_at_idx, identity.retired_refresh_tokens_session_id_idx;
      ALTER TABLE identity.sessions DROP CONSTRAINT sessions_refresh_hash_key,
        ADD sweep_at timestamptz, SET (fillfactor = 90);
      UPDATE identity.sessions SET sweep_at = expires_at;
      ALTER TABLE identity.sessions ALTER sweep_at SET NOT NULL;
      CREATE INDEX ON identity.sessions (sweep_at);
      ALTER TABLE identity.retired_refresh_tokens DROP CONSTRAINT retired_refresh_tokens_pkey,
        ADD PRIMARY KEY (session_id, hash);

      CREATE TABLE identity.bare_refresh_tokens AS
        SELECT hash, session_id FROM identity.retired_refresh_tokens
        UNION ALL SELECT refresh_hash, id FROM identity.sessions;
      ALTER TABLE identity.bare_refresh_tokens ADD PRIMARY KEY (hash), ALTER session_id SET NOT NULL,
        ADD FOREIGN KEY (session_id) REFERENCES identity.sessions ON DELETE CASCADE;
      CREATE INDEX ON identity.bare_refresh_tokens (session_id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE identity.bare_refresh_tokens;
      ALTER TABLE identity.retired_refresh_tokens DROP CONSTRAINT retired_refresh_tokens_pkey,
        ADD PRIMARY KEY (hash);
      CREATE INDEX ON identity.retired_refresh_tokens (session_id);
      ALTER TABLE identity.sessions DROP sweep_at, ADD UNIQUE (refresh_hash), RESET (fillfactor);
      CREATE INDEX ON identity.sessions (expires_at);
    `);
  }
}
