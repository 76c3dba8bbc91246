import { SERVICES } from '@postern/cli';
import { createTestDatabase, eventually } from '@postern/testing';
import pg from 'pg';
import { Person, startStack } from '../index';
import { signIn } from '../journeys/stack.fixture';

it('migrates once when three replicas of each service start on an empty database', async () => {
  const database = await createTestDatabase();
  // Holds the migration locks until all nine wait for them, so that they really do start together.
  const gate = new pg.Client(database.url);
  await gate.connect();
  for (const schema of SERVICES)
    await gate.query('SELECT pg_advisory_lock(hashtextextended($1, 0))', [`migrate:${schema}`]);
  const opened = eventually(
    async () => {
      const { rows } = await gate.query(
        `SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
         WHERE NOT granted AND datname = current_database()`,
      );
      expect(rows).toHaveLength(9);
    },
    { timeoutMs: 110_000 },
  ).finally(() => gate.end());
  const starting = startStack({
    databaseUrl: database.url,
    replicas: 3,
    env: { SHUTDOWN_DELAY: '0' },
  });

  try {
    const [stack] = await Promise.all([starting, opened]);
    for (const service of SERVICES) {
      const applied = stack.replicas[service]
        .map(({ logs }) => logs.flatMap((line) => /"migration":"(\w+)"/.exec(line)?.[1] ?? []))
        .filter((names) => names.length > 0);
      const recorded = await database.query(`SELECT name FROM ${service}.migrations ORDER BY id`);
      expect(applied).toEqual([recorded.map(({ name }) => name)]);
    }
    for (const schema of ['identity', 'gateway']) {
      expect(await database.query(`SELECT FROM ${schema}.signing_keys`)).toHaveLength(1);
      expect(await database.query(`SELECT FROM ${schema}_jobs.version`)).toHaveLength(1);
    }
    await signIn(stack, new Person());
  } finally {
    await (await starting.catch(() => undefined))?.stop();
    await database.drop();
  }
}, 200_000);
