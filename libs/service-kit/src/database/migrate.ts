import pg from 'pg';
import { DataSource, MigrationExecutor, type MigrationInterface } from 'typeorm';
import type { Sweep } from './sweeper';

/** What a service keeps in PostgreSQL. It reads no other service's schema. */
export interface Storage {
  schema: string;
  entities: (new () => object)[];
  migrations: (new () => MigrationInterface)[];
  sweeps: Sweep[];
}

/**
 * Applies what is pending, all or nothing, and returns the names applied. Replicas that start
 * together queue on the lock; the later ones find nothing to do.
 */
export async function migrate(url: string, { schema, migrations }: Storage): Promise<string[]> {
  // Its own connection, free of the query time-out that requests have.
  const source = await new DataSource({
    type: 'postgres',
    driver: pg,
    url,
    schema,
    migrations,
    poolSize: 1,
    installExtensions: false,
    connectTimeoutMS: 10_000,
    logger: 'debug',
  }).initialize();
  const runner = source.createQueryRunner();
  try {
    await runner.startTransaction();
    await runner.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [
      `migrate:${schema}`,
    ]);
    // Checked first: IF NOT EXISTS needs the right to create schemas even when this one is there.
    const found = await runner.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema], true);
    if (found.records.length === 0) await runner.createSchema(schema);
    const applied = await new MigrationExecutor(source, runner).executePendingMigrations();
    await runner.commitTransaction();
    return applied.map(({ name }) => name);
  } finally {
    await runner.release();
    await source.destroy();
  }
}
