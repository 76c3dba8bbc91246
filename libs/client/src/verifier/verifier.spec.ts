import { once } from 'node:events';
import { createServer } from 'node:http';
import { ROLES as SERVER_ROLES } from '@postern/claims';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { ROLES } from '../gateway/replies';
import { createVerifier } from '../server';

const app = { url: 'https://auth.example.com', app: 'notes' };
const [OLD, NEW] = ['o'.repeat(32), 'n'.repeat(32)];
const now = Math.floor(Date.now() / 1000);
const CLAIMS = { iss: app.url, aud: 'notes', sub: 'u', sid: 's', role: 'host', exp: now + 600 };
const sign = (claims = {}, header = {}, key: unknown = OLD) =>
  new SignJWT({ ...CLAIMS, ...claims })
    .setProtectedHeader({ alg: 'HS256', typ: 'at+jwt', ...header })
    .sign(typeof key === 'string' ? new TextEncoder().encode(key) : key);
const { verify } = createVerifier({ ...app, secret: [NEW, OLD] });

it('lets a guest in only when asked to', async () => {
  const token = await sign({ role: 'guest' });
  await expect(verify(token)).rejects.toMatchObject({ status: 403, code: 'insufficient_role' });
  expect((await verify(token, { role: 'guest' })).role).toBe('guest');
});

it('takes any listed secret, and ranks roles as the gateway does', async () => {
  expect(ROLES).toEqual(SERVER_ROLES);
  expect((await verify(`Bearer ${await sign()}`, { role: 'user' })).sub).toBe('u');
  expect((await verify(await sign({}, {}, NEW), { role: 'host' })).sub).toBe('u');
  await expect(verify(await sign(), { role: 'admin' })).rejects.toMatchObject({ status: 403 });
  await expect(verify(await sign({ role: 'root' }))).rejects.toMatchObject({ status: 403 });
  await expect(verify(await sign(), { role: 'admn' })).rejects.toThrow('not a role');
});

it.each([
  ['issuer', () => sign({ iss: 'https://other.test' })],
  ['audience', () => sign({ aud: 'calls' })],
  ['expiry', () => sign({ exp: now - 31 })],
  ['lack of expiry', () => sign({ exp: undefined })],
  ['type', () => sign({}, { typ: 'identity+jwt' })],
  ['algorithm', () => sign({}, { alg: 'HS512' })],
  ['secret', () => sign({}, {}, 'x'.repeat(32))],
  ['form', () => 'a.b.c'],
  ['absence', () => undefined],
])('gives 401 for its %s', async (_, token) => {
  await expect(verify(await token())).rejects.toMatchObject({ status: 401 });
});

it.each([{ secret: undefined }, { secret: [] }, { secret: [OLD, ''] }, { app: '' }, { url: '' }])(
  'refuses the options %j',
  (options) => expect(() => createVerifier({ ...app, ...options })).toThrow(/`(secret|url)`/),
);

it('tells a bad token from keys that are unavailable', async () => {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const keys = [{ ...(await exportJWK(publicKey)), kid: 'k' }];
  let status = 500;
  const server = createServer((_, response) =>
    response.writeHead(status).end(JSON.stringify({ keys })),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const rsa = createVerifier({ ...app, jwksUrl: `http://127.0.0.1:${server.address().port}` });
    const token = await sign({}, { alg: 'RS256', kid: 'k' }, privateKey);
    await expect(rsa.verify(token)).rejects.toMatchObject({ code: 'unavailable', status: 503 });
    status = 200;
    expect((await rsa.verify(token)).sub).toBe('u');
    for (const bad of [await sign(), await sign({}, { alg: 'RS256', kid: 'other' }, privateKey)])
      await expect(rsa.verify(bad)).rejects.toMatchObject({ code: 'invalid_token', status: 401 });
  } finally {
    server.close().closeAllConnections();
  }
});
