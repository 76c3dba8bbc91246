import type { Sql, Sweep } from '@postern/service-kit';
import type { Retirement } from './replay-verdict';

/** What every rotating session has, besides the columns that its service adds. */
export interface RotatingSession {
  id: string;
  /** Seconds until the live refresh token, and so the session, expires. */
  expires_in: number;
}

export interface SessionTables {
  /** Holds `sessions` and `retired_refresh_tokens`. */
  schema: string;
  /** What to read of the session `s` and its owner. */
  columns: string;
  /** The owner's table, and how it joins. A session that finds no owner counts as ended. */
  owner: string;
  on: string;
}

interface Retired {
  successor_hash: Buffer;
  retirement: Omit<Retirement, 'sameSuccessor'>;
}

export class RotationStore<Session extends RotatingSession> {
  private readonly rotateSql: string;
  private readonly retiredSql: string;

  constructor(
    private readonly sql: Sql,
    { schema, columns, owner, on }: SessionTables,
  ) {
    const session = `s.id, ceil(extract(epoch FROM s.expires_at - now()))::int AS expires_in, ${columns}`;
    // The owner is part of the write's condition: a refused token must not be retired, or it would
    // look stolen once the account is restored.
    this.rotateSql = `
      WITH rotated AS (
        UPDATE ${schema}.sessions s
        SET refresh_hash = $2, last_used_at = now(), expires_at = now() + s.refresh_ttl * interval '1 second'
        FROM ${owner} WHERE ${on} AND s.refresh_hash = $1 AND s.app = $3 AND s.expires_at > now()
        RETURNING ${session}
      ), retired AS (
        INSERT INTO ${schema}.retired_refresh_tokens (hash, successor_hash, session_id)
        SELECT $1, $2, id FROM rotated
      )
      SELECT * FROM rotated`;
    this.retiredSql = `
      SELECT ${session}, t.successor_hash, json_build_object(
        'successorUnused', t.successor_hash = s.refresh_hash,
        'secondsAgo', extract(epoch FROM now() - t.retired_at)
      ) AS retirement
      FROM ${schema}.retired_refresh_tokens t JOIN ${schema}.sessions s ON s.id = t.session_id JOIN ${owner} ON ${on}
      WHERE t.hash = $1 AND s.app = $2 AND s.expires_at > now()`;
  }

  /** Of parallel uses, one updates the row; the others wait for it, then find the token retired. */
  async rotate(hash: Buffer, successorHash: Buffer, app: string): Promise<Session | undefined> {
    const [session] = await this.sql.query<Session>(this.rotateSql, [hash, successorHash, app]);
    return session;
  }

  async findRetired(hash: Buffer, app: string): Promise<(Session & Retired) | undefined> {
    const [found] = await this.sql.query<Session & Retired>(this.retiredSql, [hash, app]);
    return found;
  }
}

/**
 * A retired token stays as long as its session lives, however old it is: that is what shows a
 * theft. Tokens go first, so that deleting a session never cascades past the batch size.
 */
export function sessionSweeps(schema: string): Sweep[] {
  const expired = "expires_at < now() - interval '5 minutes'";
  const tokens = `${schema}.retired_refresh_tokens`;
  return [
    { table: tokens, where: `session_id IN (SELECT id FROM ${schema}.sessions WHERE ${expired})` },
    {
      table: `${schema}.sessions`,
      where: `${expired} AND NOT EXISTS (SELECT FROM ${tokens} t WHERE t.session_id = sessions.id)`,
    },
  ];
}
