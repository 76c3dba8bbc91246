import { createServer } from 'node:http';
import pg from 'pg';

const { PORT, DATABASE_URL, POOL_SIZE } = process.env;

export const origin = `http://127.0.0.1:${PORT}`;

// Connections stay open through the other sides' rounds.
export const pool = new pg.Pool({
  connectionString: DATABASE_URL,
  max: Number(POOL_SIZE),
  idleTimeoutMillis: 0,
});

/** On Node's own server, with no framework in front. */
export function serve(handle) {
  createServer((request, response) =>
    request.url === '/ready' ? response.end() : handle(request, response),
  ).listen(Number(PORT), '127.0.0.1');
}
