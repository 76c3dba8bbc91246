import pg from 'pg';

export function serverUrl(password: string, port: number): string {
  return `postgres://postgres:${password}@127.0.0.1:${port}/postgres`;
}

export type Answer = 'ok' | 'starting_or_stopping' | 'failed';

/** Runs one statement on a connection of its own. */
export async function ask(url: string, sql: string, params: string[] = []): Promise<Answer> {
  const client = new pg.Client({
    connectionString: url,
    ssl: false,
    connectionTimeoutMillis: 5000,
  });
  client.on('error', () => undefined);
  try {
    await client.connect();
    await client.query(sql, params);
    return 'ok';
  } catch (error) {
    const { code } = error as { code?: string };
    return code?.startsWith('57P') ? 'starting_or_stopping' : 'failed';
  } finally {
    await client.end();
  }
}
