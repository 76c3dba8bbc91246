import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Postgres } from '../rig/postgres';
import { seedRows } from './seed-rows';

/** For seeding only. With these, filling a table that was just emptied writes no log. */
export const SEEDING_SETTINGS = [
  'wal_level=minimal',
  'max_wal_senders=0',
  'full_page_writes=off',
  'max_wal_size=8GB',
  'maintenance_work_mem=1GB',
  'autovacuum=off',
];

/** How to take an index or a constraint away, and how to put it back. */
interface Removable {
  drop: string;
  add: string;
}

const CONSTRAINT = `format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
  format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add`;
const FOREIGN_KEYS = `SELECT ${CONSTRAINT} FROM pg_constraint
  WHERE contype = 'f' AND (conrelid = ANY ($1::regclass[]) OR confrelid = ANY ($1::regclass[]))`;
const INDEXES = `
  SELECT ${CONSTRAINT} FROM pg_constraint WHERE contype IN ('p', 'u') AND conrelid = $1::regclass
  UNION ALL
  SELECT format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid) FROM pg_index
  WHERE indrelid = $1::regclass AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)`;

/** Fills a migrated database, and builds its indexes afterwards, as the catalogue defines them. */
export async function seed(postgres: Postgres, database: string, users: number): Promise<void> {
  const run = (statements: string[]): Promise<unknown> =>
    postgres.query(database, statements.join(';\n'));
  const rows = seedRows(users);
  const foreignKeys = await postgres.query<Removable>(database, FOREIGN_KEYS, [Object.keys(rows)]);
  await run(foreignKeys.map(({ drop }) => drop));

  await pLimit(availableParallelism()).map(Object.entries(rows), async ([table, insert]) => {
    const indexes = await postgres.query<Removable>(database, INDEXES, [table]);
    await run([
      ...indexes.map(({ drop }) => drop),
      `TRUNCATE ${table}`,
      `INSERT INTO ${table} ${insert}`,
      ...indexes.map(({ add }) => add),
    ]);
    await run([`VACUUM (FREEZE, ANALYZE) ${table}`]);
  });

  // The seeded rows match by construction. New rows are checked as ever.
  await run(foreignKeys.map(({ add }) => `${add} NOT VALID`));
  await run(['CHECKPOINT']);
}
