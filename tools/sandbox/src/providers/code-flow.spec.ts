import { jest } from '@jest/globals';
import { PROVIDERS } from '@postern/config';
import { ENDPOINTS, IDENTITY, startProviders } from './providers.fixture';

let world;
beforeAll(async () => (world = await startProviders()));
afterAll(() => world.close());
afterEach(() => jest.restoreAllMocks());

const BAD_GRANT = [400, { error: 'invalid_grant' }];
const REFUSALS = {
  google: {
    grant: BAD_GRANT,
    redirect: [400, { error: 'redirect_uri_mismatch' }],
    secret: [401, { error: 'invalid_client' }],
    cancel: 'access_denied',
  },
  apple: {
    grant: BAD_GRANT,
    secret: [400, { error: 'invalid_client' }],
    cancel: 'user_cancelled_authorize',
  },
  line: { grant: BAD_GRANT, secret: [400, { error: 'invalid_client' }], cancel: 'ACCESS_DENIED' },
  facebook: {
    grant: [400, { error: { code: 100 } }],
    secret: [400, { error: { code: 1 } }],
    cancel: 'access_denied',
  },
};

describe.each(PROVIDERS)('%s', (name) => {
  const refusal = REFUSALS[name];
  const redeemWith = async (changes) =>
    world.redeem(name, (await world.consent(name)).code, changes);

  it('redeems a code once, even when asked in parallel', async () => {
    const { code, state } = await world.consent(name);
    const replies = await Promise.all([1, 2, 3].map(() => world.redeem(name, code)));
    expect(state).toBe('state1');
    expect(replies.sort(([a], [b]) => a - b)).toMatchObject([
      [200, { access_token: expect.any(String), expires_in: expect.any(Number) }],
      refusal.grant,
      refusal.grant,
    ]);
  });

  it.each([
    { client_id: 'unknown' },
    { client_id: 'web.ios' },
    { redirect_uri: `${IDENTITY}/v1/auth/${name}/callback/` },
    { redirect_uri: undefined },
  ])('shows an error, and sends nothing back, for %j', async (query) => {
    const response = await fetch(world.authorizeUrl(name, query), { redirect: 'manual' });
    expect(response.status).toBe(400);
    expect(await world.consent(name, {}, query)).toEqual({});
  });

  it('refuses a wrong secret, redirect URI or verifier', async () => {
    expect(await redeemWith({ client_secret: 'wrong' })).toMatchObject(refusal.secret);
    expect(await redeemWith({ redirect_uri: IDENTITY })).toMatchObject(
      refusal.redirect ?? refusal.grant,
    );
    expect(await redeemWith({ code_verifier: 'w'.repeat(43) })).toMatchObject(refusal.grant);
    expect(await redeemWith({ code_verifier: undefined })).toMatchObject(refusal.grant);
  });

  it('refuses another client’s code, and an old one', async () => {
    const foreign = await world.consent(name, {}, { client_id: 'other' });
    expect(await world.redeem(name, foreign.code)).toMatchObject(refusal.grant);
    const past = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - 601_000);
    const old = await world.consent(name);
    past.mockRestore();
    expect(await world.redeem(name, old.code)).toMatchObject(refusal.grant);
  });

  it('reports a cancellation in its own words', async () => {
    const answer = await world.consent(name, { decision: 'cancel' });
    expect(answer).toMatchObject({ error: refusal.cancel, state: 'state1' });
    expect(answer.code).toBeUndefined();
  });

  it('fails on request, at its server endpoints only', async () => {
    const keys = (init) => fetch(world.urlOf(ENDPOINTS[name].keys), init);
    for (const status of [500, 429]) {
      world.providers.fail(name, status);
      expect((await redeemWith())[0]).toBe(status);
    }
    world.providers.fail(name, 'html');
    expect(await (await keys()).text()).toMatch(/^<!doctype/);
    world.providers.fail(name, 'hang');
    await expect(keys({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect((await fetch(world.authorizeUrl(name))).status).toBe(200);
    world.providers.fail(name, null);
    expect((await keys()).status).toBe(200);
  });
});

it('gives one Google account for one address, unless its id is typed', async () => {
  const claimsOf = async (fields) =>
    world.verified('google', (await world.signIn('google', fields)).id_token);
  const first = await claimsOf();
  expect(first).toMatchObject({
    iss: 'https://accounts.google.com',
    aud: 'web',
    nonce: 'nonce1',
    email_verified: true,
  });
  expect(await claimsOf({ unverified: 'on', workspace: 'on' })).toMatchObject({
    sub: first.sub,
    email_verified: false,
    hd: 'example.com',
  });
  expect((await claimsOf({ email: 'new@example.com' })).sub).not.toBe(first.sub);
  expect((await claimsOf({ email: 'new@example.com', sub: first.sub })).sub).toBe(first.sub);
});
