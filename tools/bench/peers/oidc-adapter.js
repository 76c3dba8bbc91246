import { pool } from './serve.js';

// Only the index that a refresh uses. A real deployment would add one for grants and one for expiry.
await pool.query(`
  CREATE TABLE models (
    id text PRIMARY KEY,
    grant_id text,
    payload json NOT NULL,
    consumed integer,
    expires_at timestamptz
  )`);

const prepared = (name, text) => (values) => pool.query({ name, text, values });
const upsert = prepared(
  'upsert',
  `INSERT INTO models VALUES ($1, $2, $3, NULL, now() + $4 * interval '1 second')
   ON CONFLICT (id) DO UPDATE SET payload = excluded.payload, expires_at = excluded.expires_at`,
);
const find = prepared('find', 'SELECT payload, consumed FROM models WHERE id = $1');
const consume = prepared(
  'consume',
  'UPDATE models SET consumed = extract(epoch FROM now()) WHERE id = $1',
);

/** The part of oidc-provider's adapter that refresh tokens need: one prepared statement a call. */
export class PostgresAdapter {
  constructor(model) {
    this.model = model;
  }

  async upsert(id, payload, expiresIn) {
    await upsert([`${this.model}:${id}`, payload.grantId, payload, expiresIn]);
  }

  async find(id) {
    const [row] = (await find([`${this.model}:${id}`])).rows;
    return row && { ...row.payload, consumed: row.consumed ?? undefined };
  }

  async consume(id) {
    await consume([`${this.model}:${id}`]);
  }

  async destroy(id) {
    await pool.query('DELETE FROM models WHERE id = $1', [`${this.model}:${id}`]);
  }

  async revokeByGrantId(grantId) {
    await pool.query('DELETE FROM models WHERE grant_id = $1', [grantId]);
  }
}
