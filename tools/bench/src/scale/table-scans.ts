import { setTimeout as sleep } from 'node:timers/promises';
import type { Postgres } from '../rig/postgres';
import type { Row } from '../rounds/report';
import { seedRows } from './seed-rows';

// PostgreSQL is right to scan a table of a few pages.
const MANY_ROWS = 1000;

export async function forgetScans(postgres: Postgres, database: string): Promise<void> {
  await postgres.query(database, 'SELECT pg_stat_reset()');
}

/** Any scan of a seeded table, and long scans of the others. Stop the services first. */
export async function largeScans(postgres: Postgres, database: string): Promise<Row[]> {
  // A connection may hold its counts back until it ends.
  const others = `SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
  while ((await postgres.query(database, others)).length > 0) await sleep(100);
  return postgres.query<Row>(
    database,
    `SELECT current_database() AS database, relid::regclass::text AS table,
       seq_scan::float8 AS scans, seq_tup_read::float8 AS "rows read"
     FROM pg_stat_user_tables
     WHERE seq_scan > 0 AND (relid = ANY ($1::regclass[]) OR seq_tup_read >= seq_scan * $2)
     ORDER BY seq_tup_read DESC`,
    [Object.keys(seedRows(1)), MANY_ROWS],
  );
}
