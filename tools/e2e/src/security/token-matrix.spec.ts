import { decryptPayload, encryptPayload } from '@postern/payload-crypto';
import { useStack } from '../journeys/stack.fixture';
import { useEventTap } from './event-tap.fixture';
import { Holder, WIDE_LIMITS } from './holder.fixture';
import { type Kind, tokenKinds } from './token-kinds.fixture';

const APPS = ['notes', 'classic', 'calls', 'club'];
const tap = useEventTap(() => stack);
const stack = useStack({
  env: tap.env,
  // With `club`, each algorithm and each kind of provisioning has two apps.
  config({ apps }) {
    const all = { ...apps, club: { ...apps.calls, routes: [], provisioning: 'signup' } };
    for (const key of APPS) all[key].providers = { google: { client_id: `${key}.example` } };
    const lifetimes = { payload: 600, one_time_token: 600, identity_token: 600 };
    return { apps: all, limits: WIDE_LIMITS, lifetimes };
  },
});

let kinds: Record<string, Kind>;
beforeAll(async () => {
  kinds = await tokenKinds(stack, await tap.event());
}, 120_000);

const secretOf = (app) => stack.secrets[`IDP_CLIENT_SECRET_${app.toUpperCase()}`];
const wrapped = (token, app) =>
  encryptPayload(JSON.stringify({ access_token: token }), secretOf(app));
const unwrapped = (token, app) =>
  JSON.parse(decryptPayload(token, secretOf(app)) ?? '{}').access_token;

async function accepts(place: Kind, token: string, app = place.app) {
  const { status, body, accepted = status < 400 } = await place.present(token, app);
  // None of these would be a verdict on the token.
  expect([404, 429, 500, 503]).not.toContain(status);
  // An invitation to sign up means that the token was believed.
  return accepted || body.code === 'account_not_found';
}

/** Each pair of different kinds for which `formOf` gives something that the second accepts. */
async function confusions(formOf: (kind: Kind, place: Kind) => string | undefined, except = '') {
  const found = [];
  for (const [name, kind] of Object.entries(kinds)) {
    for (const [placeName, place] of Object.entries(kinds)) {
      const [pair, token] = [`${name} as ${placeName}`, formOf(kind, place)];
      if (kind === place || !token || pair === except) continue;
      if (await accepts(place, token)) found.push(pair);
    }
  }
  return found;
}

it('refuses every kind in the place of every other', async () => {
  expect(await confusions(({ token }) => token)).toEqual([]);
}, 120_000);

// An app's backend has the client secret. A payload is by definition a wrapped identity token.
it('refuses them when put into a payload, or taken out of one', async () => {
  const wrap = ({ token }, { app }) => token.startsWith('eyJ') && wrapped(token, app);
  expect(await confusions(wrap, 'identity as payload')).toEqual([]);
  const unwrap = ({ token, app }) => unwrapped(token, app);
  expect(await confusions(unwrap, 'payload as identity')).toEqual([]);
}, 120_000);

it('refuses each in its own place in every other app', async () => {
  const found = [];
  for (const [name, kind] of Object.entries(kinds).filter(([, { scope }]) => !scope)) {
    const inner = unwrapped(kind.token, kind.app);
    for (const app of APPS.filter((other) => other !== kind.app)) {
      const forms = [
        kind.token,
        kind.token.replace(`_${kind.app}_`, `_${app}_`),
        inner ? wrapped(inner, app) : kind.token,
      ];
      for (const token of new Set(forms))
        if (await accepts(kind, token, app)) found.push(`${name} in ${app}`);
    }
  }
  expect(found).toEqual([]);
}, 60_000);

it.each(['gateway', 'handoff'])(
  "refuses another app's result or cookie in the %s flow",
  async (owner) => {
    const { redirect_url, state, finish } = await new Holder(stack)[`${owner}Flow`]();
    const other = new Holder(stack, 'calls');
    const result = await other.pick({ redirect_url, state });
    const { cookie } = await other[`${owner}Flow`]();
    for (const given of [
      { payload: result },
      { payload: wrapped(unwrapped(result, 'calls'), 'notes') },
      { payload: result, cookie: cookie.value },
    ])
      expect((await finish(given)).status).toBe(401);
    expect((await finish()).status).toBeLessThan(400);
  },
);

it('still accepts each in its own place, so none was dead or spent by the refusals', async () => {
  const refused = [];
  for (const [name, kind] of Object.entries(kinds))
    if (!(await accepts(kind, kind.token))) refused.push(name);
  expect(refused).toEqual([]);
});
