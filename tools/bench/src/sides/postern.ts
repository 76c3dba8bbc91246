import { collect, USERS } from '../load/closed-loop';
import { find, type User } from '../load/user';
import type { Rig } from '../rig/rig';
import { oneTimeTokens } from './postern-handoff';
import { APP, startServices } from './postern-services';
import { inTurn, keyedRefresh, newEmail, rotating, type Side, type SideOptions } from './side';

const BASE = `/v3/${APP}`;
const PASSWORD = 'correct horse battery staple';

export interface PosternOptions extends SideOptions {
  profile?: boolean;
  /** Of sessions that are already in the database. Otherwise people sign in for them. */
  refreshTokens?: string[];
}

export async function startPostern(
  rig: Rig,
  database: string,
  { sessions, profile, refreshTokens }: PosternOptions,
): Promise<Side> {
  const services = await startServices(rig, database, profile);
  const { port } = services.addresses.gateway;

  const signIn = async (user: User): Promise<string> => {
    const identifier = newEmail();
    const code = rig.sink.codeFor(identifier);
    const { body } = await user.call({ port, path: `${BASE}/otp/start`, json: { identifier } });
    const json = { challenge_id: find(/"challenge_id":"([^"]+)"/, body), code: await code };
    return (await user.call({ port, path: `${BASE}/login/otp`, json })).body;
  };
  let signedIn: Promise<string[]> | undefined;
  const fromSessions = async (pattern: RegExp): Promise<string[]> =>
    (await (signedIn ??= collect(sessions, signIn))).map((body) => find(pattern, body));

  const jobs: Side['jobs'] = {
    async verify() {
      const tokens = await fromSessions(/"access_token":"([^"]+)"/);
      const path = `${BASE}/verify`;
      const next = inTurn(
        tokens.map((token) => ({ port, path, headers: `authorization: Bearer ${token}\r\n` })),
      );
      return { operate: (user) => user.call(next()) };
    },
    async refresh() {
      const tokens = refreshTokens ?? (await fromSessions(/"refresh_token":"([^"]+)"/));
      return rotating(tokens, keyedRefresh(port, `${BASE}/refresh`));
    },
    'sign-in': () => Promise.resolve({ operate: signIn }),
    'one-time-token': () => oneTimeTokens(rig.postgres, database, services),
    async password() {
      const accounts = await collect(USERS, async (user) => {
        const json = { email: newEmail(), password: PASSWORD };
        await user.call({ port, path: `${BASE}/register`, json, status: 201 });
        return { port, path: `${BASE}/login/password`, json };
      });
      const next = inTurn(accounts);
      return { operate: (user) => user.call(next()) };
    },
  };
  return { name: database, database, servers: services.servers, jobs };
}
