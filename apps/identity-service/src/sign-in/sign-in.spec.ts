import { decodeJwt, decodeProtectedHeader } from 'jose';
import {
  CLASSIC,
  fragmentOf,
  GATEWAY,
  newEmail,
  NOTES,
  outcome,
  useIdentity,
} from '../identity.fixture';

const world = useIdentity({}, () => ({ CORS_ALLOWED_ORIGINS: 'http://localhost:*' }));
const CONTINUE = '/api/v1/session/continue';
const PICKER = '<h1>Choose an account</h1>';

async function signedIn() {
  const [device, email] = [world.device(), newEmail()];
  const { ulk } = decodeJwt((await device.signIn(email)).body.access_token);
  return { device, email, ulk, choice: { client_id: 'notes', identifier: email } };
}

describe('/session/check', () => {
  it('sends a device with no session back to the app, with the state', async () => {
    const reply = await world.device().get('/session/check', { client_id: 'notes', state: 'a#b' });
    expect([reply.status, reply.get('location')]).toEqual([
      302,
      `${NOTES}/callback#action=unauthorized&state=a%23b`,
    ]);
    expect(outcome(await world.device().picker())).toBe('401 unauthenticated');
  });

  it("takes a lone account into a second app at once, under that app's secret", async () => {
    const { device, ulk } = await signedIn();
    const url = (await device.get('/session/check', { client_id: 'classic', state: 's' })).get(
      'location',
    );
    expect(url?.split('#')[0]).toBe(`${CLASSIC}/callback`);
    const { payload, ...rest } = fragmentOf(url);
    expect(rest).toEqual({ action: 'ok', state: 's' });
    expect(world.openPayload(payload, 'notes')).toBeNull();
    const tokens = world.openPayload(payload, 'classic');
    expect(tokens).toEqual({
      access_token: expect.any(String),
      refresh_token: expect.any(String),
      expires_in: 60,
      refresh_expires_in: 2_592_000,
    });
    const claims = decodeJwt(tokens.access_token);
    expect(claims).toMatchObject({ ulk, aud: 'classic', exp: Number(claims.iat) + 60 });
    expect(outcome(await device.refresh(tokens.refresh_token))).toBe('200');
  });

  it.each([
    { platform: 'mobile' },
    { prompt: 'select_account' },
    { redirect_url: `${GATEWAY}/auth/mobile/callback` },
  ])('asks a lone account first with %j', async (query) => {
    const { device } = await signedIn();
    expect((await device.get('/session/check', { client_id: 'notes', ...query })).text).toContain(
      PICKER,
    );
  });

  it('asks for a fresh sign-in with prompt=login', async () => {
    const { device } = await signedIn();
    const next = (await device.get('/session/check?client_id=notes&prompt=login')).get('location');
    expect(next).toBe('/login?client_id=notes&prompt=login');
    expect((await device.get(next ?? '')).text).toContain('<h1>Sign in to Notes</h1>');
  });

  it('lists each account once, the latest first', async () => {
    const { device, email, ulk } = await signedIn();
    await device.signIn(email, 'classic');
    const latest = decodeJwt((await device.signIn('+12025550143')).body.access_token);
    expect((await device.picker()).body).toEqual({
      linked_accounts: [
        { id: latest.session_id, identifier: '+12025550143', name: null, ulk: latest.ulk },
        { id: expect.any(String), identifier: email, name: null, ulk },
      ],
      default_identifier: '+12025550143',
      default_ulk: latest.ulk,
      identifier_type: 'phone',
    });
    const { text } = await device.get('/session/check?client_id=notes');
    expect([...text.matchAll(/name="identifier" value="(.*?)"/g)].map((match) => match[1])).toEqual(
      ['+12025550143', email],
    );
  });

  it.each(['/session/check', '/login'])(
    '%s never leads to an unregistered address',
    async (path) => {
      const { device } = await signedIn();
      const reply = await device.get(path, {
        client_id: 'notes',
        redirect_url: `${CLASSIC}/callback`,
      });
      expect([reply.status, reply.type, reply.get('location')]).toEqual([
        400,
        'text/html',
        undefined,
      ]);
    },
  );
});

describe('continue', () => {
  it('goes on as the chosen account, from JSON or a form', async () => {
    const { device, email, ulk, choice } = await signedIn();
    await device.signIn();
    const json = await device.post(CONTINUE, { ...choice, identifier: email.toUpperCase() });
    const form = await device.submit(CONTINUE, choice);
    expect([json.status, form.status]).toEqual([200, 303]);
    for (const url of [json.body.redirect_url, form.get('location')])
      expect(decodeJwt(world.openPayload(fragmentOf(url).payload).access_token).ulk).toBe(ulk);
  });

  it("gives the gateway's flow another kind of token, in the query, bound to the state", async () => {
    const { device, choice } = await signedIn();
    const { body } = await device.post(CONTINUE, {
      ...choice,
      redirect_url: `${GATEWAY}/auth/callback`,
      state: 's',
    });
    const { access_token, ...rest } = world.openPayload(
      new URL(body.redirect_url).searchParams.get('payload') ?? '',
    );
    expect([rest, decodeProtectedHeader(access_token).typ]).toEqual([{}, 'flow-result+jwt']);
    expect(decodeJwt(access_token)).toMatchObject({ flow: 'gateway', state: 's' });
  });

  it('refuses an account that is signed in on another device only', async () => {
    const [{ device }, { choice }] = [await signedIn(), await signedIn()];
    expect(outcome(await device.post(CONTINUE, choice))).toBe('403 account_not_on_device');
    expect((await device.submit(CONTINUE, choice)).text).toContain('no longer signed in here');
    expect(outcome(await world.device().post(CONTINUE, choice))).toBe('401 unauthenticated');
  });

  it('leads to the picker when the browser withholds the cookies from a form', async () => {
    const reply = await world
      .device()
      .submit(
        CONTINUE,
        { client_id: 'notes', identifier: newEmail() },
        { origin: NOTES, 'sec-fetch-site': 'cross-site' },
      );
    expect(reply.get('location')).toBe('/login?client_id=notes&prompt=select_account');
  });
});

it.each([
  [NOTES, 200, 200],
  [CLASSIC, 403, 403],
  ['http://localhost:5173', 200, 403],
  ['http://localhost:99999', 403, 403],
  ['http://localhost:*', 403, 403],
  ['https://other.example.com', 403, 403],
  ['null', 403, 403],
])(
  "from %s, notes' sign-in routes give %i and its device routes %i",
  async (origin, signIn, onDevice) => {
    const { device, choice } = await signedIn();
    const replies = [
      await device.picker({ origin }),
      await device.post(CONTINUE, choice, { origin }),
      await device.post('/api/v1/auth/logout', choice, { origin }),
      await device.start('+12025550199', 'notes', { origin }),
      await device.verify(await device.challenge(), { origin }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([
      onDevice,
      onDevice,
      onDevice,
      signIn,
      signIn,
    ]);
  },
);
