import { decodeJwt, decodeProtectedHeader } from 'jose';
import { startSandbox } from '../sandbox';
import { startProviders, testApps } from './providers.fixture';

let world;
beforeAll(async () => (world = await startProviders()));
afterAll(() => world.close());

const mint = (path, claims = {}) =>
  world.call(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(claims),
  });

it('shares a secret between the apps that share a client', () => {
  const { env } = world;
  for (const name of [
    'GOOGLE_CLIENT_SECRET',
    'APPLE_PRIVATE_KEY',
    'LINE_CHANNEL_SECRET',
    'FACEBOOK_APP_SECRET',
  ]) {
    expect(env[`${name}_TWIN`]).toBe(env[`${name}_NOTES`]);
    expect(env[`${name}_OTHER`]).not.toBe(env[`${name}_NOTES`]);
    expect(env).not.toHaveProperty(`${name}_PLAIN`);
  }
});

it('takes given secrets, and stands on the other site from the identity service', async () => {
  const secrets = { LINE_CHANNEL_SECRET_TWIN: 'given' };
  const sandbox = await startSandbox({
    providers: { apps: testApps(), identityUrl: 'http://127.0.0.1:4', secrets },
  });
  await sandbox.close();
  expect(sandbox.env.LINE_CHANNEL_SECRET_NOTES).toBe('given');
  expect(new URL(sandbox.env.PROVIDER_STAND_IN_URL).hostname).toBe('localhost');
  expect(new URL(world.env.PROVIDER_STAND_IN_URL).hostname).toBe('127.0.0.1');
});

it.each([
  [
    'google',
    {
      iss: 'https://accounts.google.com',
      aud: 'web',
      email: expect.stringMatching(/@gmail\.com$/),
    },
  ],
  ['apple', { iss: 'https://appleid.apple.com', aud: 'web.ios', email_verified: true }],
  [
    'line',
    { iss: 'https://access.line.me', aud: 'web', sub: expect.stringMatching(/^U[\da-f]{32}$/) },
  ],
  ['facebook', { iss: 'https://www.facebook.com', aud: 'web' }],
])('makes a valid %s token for a new person each time', async (name, expected) => {
  const next = async () =>
    world.verified(name, (await mint(`${name}/token?kind=id_token`))[1].token);
  const claims = await next();
  expect(claims).toMatchObject(expected);
  expect(claims).not.toHaveProperty('nonce');
  expect((await next()).sub).not.toBe(claims.sub);
});

it('lays claims over the token, and removes those that are null', async () => {
  const [, { token }] = await mint('google/token?app=other', { exp: 1, email: null });
  expect(decodeJwt(token)).toMatchObject({ aud: 'other', exp: 1 });
  expect(decodeJwt(token)).not.toHaveProperty('email');
});

it.each(['HS256', 'ES256', 'none'])('signs wrongly with %s on request', async (alg) => {
  const [, { token }] = await mint(`google/token?alg=${alg}`);
  expect(decodeProtectedHeader(token).alg).toBe(alg);
  await expect(world.verified('google', token)).rejects.toThrow();
});

it.each([
  ['google/token?app=plain', {}, 'No app named plain'],
  ['google/token?alg=RS512', {}, 'alg'],
  ['google/token?kind=access_token', {}, 'id_token only'],
  ['line/token', [], 'JSON object'],
])('names what is wrong with %s', async (path, claims, words) => {
  expect(await mint(path, claims)).toMatchObject([
    400,
    { error_description: expect.stringContaining(words) },
  ]);
});
