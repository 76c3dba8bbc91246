import { now, startProviders } from '../providers.fixture';

let world;
beforeAll(async () => (world = await startProviders()));
afterAll(() => world.close());

const revoke = async (token, changes) =>
  world.post('appleid.apple.com/auth/revoke', {
    client_id: 'web',
    client_secret: await world.appleSecret(),
    token,
    ...changes,
  });

it.each([
  [{ iss: 'TEAM000002' }],
  [{ sub: 'web.ios' }],
  [{ aud: 'https://account.apple.com' }],
  [{ exp: now() - 1 }],
  [{ exp: now() + 16_000_000 }],
  [{ exp: undefined }],
  [{ iat: undefined }],
  [{ iat: Date.now() }],
  [{}, { kid: 'OTHER00000' }],
  [{}, { app: 'OTHER' }],
])('refuses a faulty client secret (case %#)', async (...fault) => {
  const changes = { client_secret: await world.appleSecret(...fault) };
  const { code } = await world.consent('apple');
  expect(await world.redeem('apple', code, changes)).toEqual([400, { error: 'invalid_client' }]);
  expect(await revoke('token', changes)).toEqual([400, { error: 'invalid_client' }]);
});

it('demands form_post with a scope', async () => {
  const response = await fetch(world.authorizeUrl('apple', { response_mode: 'query' }));
  expect([response.status, await response.text()]).toEqual([
    400,
    expect.stringContaining('must be form_post'),
  ]);
});

it('sends the name the first time, and again only after a revocation', async () => {
  const person = { email: 'first@example.com', sub: 'first' };
  const { code, user } = await world.consent('apple', person);
  expect(JSON.parse(user)).toEqual({
    name: { firstName: 'Ada', lastName: 'King' },
    email: person.email,
  });
  expect(await world.consent('apple', person)).not.toHaveProperty('user');

  const [, { refresh_token: token }] = await world.redeem('apple', code);
  await revoke(token, {
    client_id: 'web.ios',
    client_secret: await world.appleSecret({ sub: 'web.ios' }),
  });
  expect(world.providers.revoked).toEqual([]);
  expect(await revoke(token)).toEqual([200, '']);
  expect(await revoke(token)).toEqual([200, '']);
  expect(world.providers.revoked).toEqual([
    { provider: 'apple', clientId: 'web', sub: 'first', token },
  ]);
  expect(await world.consent('apple', person)).toHaveProperty('user');
});

it('hides an address behind a relay, and writes its flags as text', async () => {
  const claimsOf = async (fields) =>
    world.verified('apple', (await world.signIn('apple', fields)).id_token);
  expect(await claimsOf({ hide_email: 'on' })).toMatchObject({
    email: expect.stringMatching(/@privaterelay\.appleid\.com$/),
    is_private_email: 'true',
  });
  expect(await claimsOf({ unverified: 'on' })).toMatchObject({ email_verified: 'false' });
  expect(await claimsOf({ no_email: 'on' })).not.toHaveProperty('email');
});

it('redeems a native code for the bundle id, with no redirect URI', async () => {
  const { authorization_code } = await world.providers.token('apple', { sub: 'native' });
  const [, { id_token }] = await world.redeem('apple', authorization_code, {
    client_id: 'web.ios',
    client_secret: await world.appleSecret({ sub: 'web.ios' }),
    redirect_uri: undefined,
  });
  expect(await world.verified('apple', id_token)).toMatchObject({ sub: 'native', aud: 'web.ios' });
});

it('signs notifications in both shapes', async () => {
  const event = { type: 'consent-revoked', sub: 'someone', event_time: 1 };
  const claimsOf = async (options) =>
    world.verified('apple', await world.providers.appleNotification(event, options));
  expect(await claimsOf()).toMatchObject({ aud: 'web.ios', events: event });
  const { aud, events } = await claimsOf({ app: 'other', eventsAsText: true });
  expect([aud, JSON.parse(events)]).toEqual(['other.ios', event]);
});
