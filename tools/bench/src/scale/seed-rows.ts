import { hash } from 'node:crypto';
import { APP, ISSUER } from '../sides/postern-services';

/** Each user has one session: its live refresh token, and the retired ones that led to it. */
export const TOKENS_PER_USER = 10;
const RETIRED = TOKENS_PER_USER - 1;

// Token `k` belongs to user `k % users`, and is followed by token `k + users`.
const tokenHash = (k: string, users: number): string =>
  `sha256(('rt_${APP}_' || md5('session' || (${k}) % ${users}) || lpad((${k})::text, 43, '0'))::bytea)`;

/** In an order that jumps all over the tables. */
export function liveTokens(users: number): string[] {
  const PRIME = 982_451_653;
  let user = 0;
  return Array.from({ length: users }, () => {
    user = (user + PRIME) % users;
    const secret = String(RETIRED * users + user).padStart(43, '0');
    return `rt_${APP}_${hash('md5', `session${user}`)}${secret}`;
  });
}

/** For each table, its columns and the query that fills them. The largest is first. */
export function seedRows(users: number): Record<string, string> {
  const uuid = (kind: string, n = 'n'): string => `md5('${kind}' || ${n})::uuid`;
  const series = (length: number): string => `(SELECT generate_series(0, ${length - 1}) AS n) s`;
  const [ulk, userId, everyone] = [uuid('ulk'), uuid('user'), series(users)];
  const handle = `left(md5('email' || n), 16)`;
  const email = `${handle} || '@example.com'`;
  // Over the last six hours, which leaves every session at least six more.
  const seen = `now() - n % 21600 * interval '1 second'`;
  const expiry = `${seen} + interval '12 hours'`;
  const live = tokenHash(`n + ${RETIRED * users}`, users);
  const ip = `'198.19.' || n / 256 % 256 || '.' || n % 256`;
  const audit = (type: string, user: string): string => `
    (at, type, app, user_id, ulk, ip, request_id, detail, keep_until)
    SELECT ${seen}, '${type}', '${APP}', ${user}, ${ulk}, ${ip}, ${uuid('request')},
      '{"amr": "otp"}', ${seen} + interval '90 days'
    FROM ${everyone}`;

  return {
    'gateway.retired_refresh_tokens': `(hash, successor_hash, session_id, retired_at)
      SELECT ${tokenHash('n', users)}, ${tokenHash(`n + ${users}`, users)}, ${uuid('session', `n % ${users}`)},
        now() - (${RETIRED + 6} - n / ${users}) * interval '1 hour'
      FROM ${series(RETIRED * users)}`,
    'gateway.sessions': `(id, app, user_id, epoch, auth_time, refresh_hash, lifetimes, access_ttl,
        refresh_ttl, ip, user_agent, created_at, last_used_at, expires_at, sweep_at)
      SELECT ${uuid('session')}, '${APP}', ${userId}, 0, now() - interval '16 hours',
        ${live}, 'standard', 3600, 43200, ${ip},
        'Notes/4.2 (iPhone; iOS 18.1)', now() - interval '16 hours', ${seen}, ${expiry}, ${expiry}
      FROM ${everyone}`,
    'gateway.users': `(app, id, issuer, ulk, email, email_verified, username, last_login_at)
      SELECT '${APP}', ${userId}, '${ISSUER}', ${ulk}, ${email}, true, ${handle}, ${seen}
      FROM ${everyone}`,
    'identity.identities': `(ulk, email, email_verified)
      SELECT ${ulk}, ${email}, true FROM ${everyone}`,
    'gateway.audit_log': audit('user.signed_in', userId),
    'identity.audit_log': audit('identity.signed_in', 'NULL'),
  };
}
