import type { MigrationInterface, QueryRunner } from 'typeorm';

/** With no index on what a refresh changes, and room in each page, PostgreSQL updates the row in place. */
export class RotateSessionsInPlace1797739200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP INDEX gateway.sessions_expires_at_idx;
      ALTER TABLE gateway.sessions DROP CONSTRAINT sessions_refresh_hash_key,
        ADD family bytea, ADD sweep_at timestamptz, SET (fillfactor = 90);
      UPDATE gateway.sessions SET family = refresh_hash, sweep_at = expires_at;
      ALTER TABLE gateway.sessions ADD UNIQUE (family), ALTER sweep_at SET NOT NULL;
      CREATE INDEX ON gateway.sessions (sweep_at);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE gateway.sessions DROP family, DROP sweep_at, ADD UNIQUE (refresh_hash), RESET (fillfactor);
      CREATE INDEX ON gateway.sessions (expires_at);
    `);
  }
}
