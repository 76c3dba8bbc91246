import { randomBytes } from 'node:crypto';
import pg from 'pg';

export interface TestDatabase {
  url: string;
  /** Each call has a connection of its own, so calls can race and none keeps the test alive. */
  query<Row = Record<string, unknown>>(sql: string, params?: unknown[]): Promise<Row[]>;
  drop(): Promise<void>;
}

/** A fresh, empty database on the server that TEST_DATABASE_URL names. */
export async function createTestDatabase(): Promise<TestDatabase> {
  const server = process.env.TEST_DATABASE_URL;
  if (!server) {
    throw new Error(
      'TEST_DATABASE_URL is not set. Run tests with `npm test` or `npx nx test PROJECT`.',
    );
  }
  const name = `test_${randomBytes(8).toString('hex')}`;
  await run(server, `create database ${name} template template0`);
  const url = Object.assign(new URL(server), { pathname: `/${name}` }).href;
  return {
    url,
    query: (sql, params) => run(url, sql, params),
    async drop() {
      await run(server, `drop database if exists ${name} with (force)`);
    },
  };
}

async function run<Row>(url: string, sql: string, params?: unknown[]): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    // Several statements give several results; the last one counts.
    return ([await client.query(sql, params)].flat().at(-1)?.rows ?? []) as Row[];
  } finally {
    await client.end();
  }
}
