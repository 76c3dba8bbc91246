// The clients of the peers and the floor. Each server's file says how it differs from Postern.
import { availableParallelism } from 'node:os';
import { LOOPBACK } from '@postern/cli';
import type { Env } from '@postern/config';
import { freePort } from '@postern/local-postgres';
import { collect, USERS } from '../load/closed-loop';
import type { Reply } from '../load/connection';
import { cookieHeaderFrom, find, type User } from '../load/user';
import type { Rig } from '../rig/rig';
import { PEERS } from './install-peers';
import { inTurn, keyedRefresh, newEmail, rotating, type Side, type SideOptions } from './side';

async function start(
  rig: Rig,
  name: string,
  script: string,
  env: Env = {},
): Promise<Omit<Side, 'jobs'> & { port: number }> {
  const port = await freePort();
  const server = await rig.start({
    name,
    args: [script],
    env: {
      PORT: String(port),
      DATABASE_URL: rig.postgres.urlOf(name),
      SMTP_URL: rig.smtpUrl,
      // Every user can have a connection to the database, and one to the mail server.
      POOL_SIZE: String(USERS),
      ...env,
    },
    readyUrl: `http://${LOOPBACK}:${port}/ready`,
  });
  return { name, database: name, servers: [server], port };
}

const openSessions = (port: number, sessions: number): Promise<string[]> =>
  collect(sessions, async (user) => (await user.call({ port, path: '/new-session' })).body);

export async function startBetterAuth(rig: Rig, { sessions }: SideOptions): Promise<Side> {
  const { port, ...side } = await start(rig, 'better-auth', `${PEERS}/better-auth.js`);
  const post = (user: User, path: string, json: object): Promise<Reply> =>
    user.call({ port, path: `/api/auth/${path}`, json });

  const signIn = async (user: User): Promise<Reply> => {
    const email = newEmail();
    const otp = rig.sink.codeFor(email);
    await post(user, 'email-otp/send-verification-otp', { email, type: 'sign-in' });
    return post(user, 'sign-in/email-otp', { email, otp: await otp });
  };
  let signedIn: Promise<Reply[]> | undefined;
  const signedInGet = async (path: string): Promise<(user: User) => Promise<string>> => {
    const replies = await (signedIn ??= collect(sessions, signIn));
    const calls = replies.map((reply) => ({ port, path, headers: cookieHeaderFrom(reply) }));
    // Without this cookie it would read the database, and be measured at less than its best.
    for (const { headers } of calls) find(/(session_data)=/, headers);
    const next = inTurn(calls);
    return async (user) => (await user.call(next())).body;
  };

  const jobs: Side['jobs'] = {
    async verify() {
      const getSession = await signedInGet('/api/auth/get-session');
      // It answers 200 with `null` when there is no session.
      return { operate: async (user) => find(/"(session)":\{/, await getSession(user)) };
    },
    'sign-in': () => Promise.resolve({ operate: signIn }),
    async 'one-time-token'() {
      const generate = await signedInGet('/api/auth/one-time-token/generate');
      return {
        async operate(user) {
          const token = find(/"token":"([^"]+)"/, await generate(user));
          await post(user, 'one-time-token/verify', { token });
        },
      };
    },
  };
  return { ...side, jobs };
}

export async function startOidcProvider(rig: Rig, { sessions }: SideOptions): Promise<Side> {
  const { port, ...side } = await start(rig, 'oidc-provider', `${PEERS}/oidc-provider.js`);
  const jobs: Side['jobs'] = {
    refresh: async () =>
      rotating(await openSessions(port, sessions), (token) => ({
        port,
        path: '/token',
        form: `grant_type=refresh_token&client_id=notes&refresh_token=${token}`,
      })),
  };
  return { ...side, jobs };
}

export async function startFloor(rig: Rig, { sessions }: SideOptions): Promise<Side> {
  const { port, ...side } = await start(rig, 'floor', 'tools/bench/floor/floor.js', {
    UV_THREADPOOL_SIZE: String(availableParallelism()),
  });
  const jobs: Side['jobs'] = {
    async verify() {
      const calls = await collect(sessions, async (user) => {
        const { body } = await user.call({ port, path: '/new-access-token' });
        return { port, path: '/verify', headers: `authorization: Bearer ${body}\r\n` };
      });
      const next = inTurn(calls);
      return { operate: (user) => user.call(next()) };
    },
    refresh: async () =>
      rotating(await openSessions(port, sessions), keyedRefresh(port, '/refresh')),
    password: () => Promise.resolve({ operate: (user) => user.call({ port, path: '/bcrypt' }) }),
  };
  return { ...side, jobs };
}
