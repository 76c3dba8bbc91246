import { jwtVerify } from 'jose';
import { formOf, IDENTITY, startProviders } from '../providers.fixture';

let world;
beforeAll(async () => (world = await startProviders()));
afterAll(() => world.close());

const accessToken = async (claims) =>
  (await world.providers.token('line', claims, { kind: 'access_token' })).token;
const verify = (access_token) =>
  world.call(`api.line.me/oauth2/v2.1/verify?${formOf({ access_token })}`);
const profile = (token) =>
  world.call('api.line.me/v2/profile', { headers: { authorization: `Bearer ${token}` } });

it('signs a web sign-in with the channel secret, and never lists the email scope', async () => {
  const { id_token, scope } = await world.signIn('line');
  const { payload, protectedHeader } = await jwtVerify(
    id_token,
    Buffer.from(world.env.LINE_CHANNEL_SECRET_NOTES),
  );
  expect(protectedHeader).toEqual({ typ: 'JWT', alg: 'HS256' });
  expect(payload).toMatchObject({ email: 'ada@example.com', nonce: 'nonce1' });
  expect(scope).toBe('openid profile');
});

it('knows both redirect URIs', async () => {
  const redirect_uri = `${IDENTITY}/api/v1/auth/line/callback`;
  expect((await world.consent('line', {}, { redirect_uri })).location).toContain(
    `${redirect_uri}?code=`,
  );
});

it.each([
  [{ state: undefined }, 'INVALID_REQUEST'],
  [{ state: 'a b' }, 'INVALID_REQUEST'],
  [{ code_challenge_method: 'plain' }, 'INVALID_REQUEST'],
  [{ scope: 'profile email' }, 'INVALID_SCOPE'],
])('answers %j with %s', async (query, error) => {
  expect(await world.consent('line', {}, query)).toMatchObject({ error });
});

it('describes any channel’s access token until it expires', async () => {
  const token = await accessToken({ client_id: 'foreign', userId: 'U1', name: 'Ada' });
  expect(await verify(token)).toMatchObject([200, { client_id: 'foreign' }]);
  expect(await profile(token)).toEqual([200, { userId: 'U1', displayName: 'Ada' }]);
  for (const bad of ['unknown', await accessToken({ exp: 1 })]) {
    expect(await verify(bad)).toMatchObject([400, { error: 'invalid_request' }]);
    expect((await profile(bad))[0]).toBe(401);
  }
});

it.each([
  [{}, 'ES256', { aud: 'web' }],
  [{}, 'HS256', { aud: 'web' }],
  [{}, 'RS256', { error_description: 'Invalid IdToken.' }],
  [{}, 'none', { error_description: 'Invalid IdToken.' }],
  [{ iss: 'other' }, 'ES256', { error_description: 'Invalid IdToken Issuer.' }],
  [{ exp: 1 }, 'ES256', { error_description: 'IdToken expired.' }],
  [{ aud: 'other' }, 'ES256', { error_description: 'Invalid IdToken Audience.' }],
  [{ nonce: 'other' }, 'ES256', { error_description: 'Invalid IdToken Nonce.' }],
])('judges an ID token with %j, signed %s', async (claims, alg, expected) => {
  const { token } = await world.providers.token('line', { nonce: 'n', ...claims }, { alg });
  const [, body] = await world.post('api.line.me/oauth2/v2.1/verify', {
    id_token: token,
    client_id: 'web',
    nonce: 'n',
  });
  expect(body).toMatchObject(expected);
});

it('deauthorizes once, under the token of the user’s channel', async () => {
  const channelToken = (client_id, client_secret) =>
    world.post('api.line.me/oauth2/v3/token', {
      grant_type: 'client_credentials',
      client_id,
      client_secret,
    });
  const token = await accessToken({ sub: 'U2' });
  const deauthorize = async ({ access_token }) => {
    const headers = { authorization: `Bearer ${access_token}`, 'content-type': 'application/json' };
    const body = JSON.stringify({ userAccessToken: token });
    return (
      await world.call('api.line.me/user/v1/deauthorize', { method: 'POST', headers, body })
    )[0];
  };
  const [, own] = await channelToken('web', world.env.LINE_CHANNEL_SECRET_NOTES);
  const [, other] = await channelToken('other', world.env.LINE_CHANNEL_SECRET_OTHER);
  expect(await channelToken('web', 'wrong')).toMatchObject([400, { error: 'invalid_client' }]);
  expect(await deauthorize({ access_token: token })).toBe(401);
  expect(await deauthorize(other)).toBe(400);
  expect(await deauthorize(own)).toBe(204);
  expect(await deauthorize(own)).toBe(400);
  expect(world.providers.revoked).toEqual([
    { provider: 'line', clientId: 'web', sub: 'U2', token },
  ]);
});
