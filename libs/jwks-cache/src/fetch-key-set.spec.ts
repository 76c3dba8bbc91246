import { generateKeyPairSync } from 'node:crypto';
import { Issuer, privateJwk, publicJwk } from './issuer.fixture';

const weakJwk = generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey.export({
  format: 'jwk',
});
const set = (...keys: unknown[]) => JSON.stringify({ keys });

let issuer: Issuer;
beforeEach(async () => {
  issuer = await new Issuer().start();
});
afterEach(() => issuer.stop());

it.each([
  ['an error', 503, set(publicJwk('second')), 'status 503'],
  ['a redirect', 302, '', 'status 302'],
  ['a page', 200, '<html>', 'JSON'],
  ['null', 200, 'null', 'no usable'],
  ['an empty set', 200, set(), 'no usable'],
  ['broken keys', 200, set(null, {}, { kty: 'RSA', kid: 'second' }), 'no usable'],
  ['a shared secret', 200, set({ kty: 'oct', k: 'c2VjcmV0', kid: 'second' }), 'no usable'],
  ['a private key', 200, set(privateJwk('second')), 'no usable'],
  ['an encryption key', 200, set({ ...publicJwk('second'), use: 'enc' }), 'no usable'],
  ['a weak key', 200, set({ ...weakJwk, kid: 'second' }), 'no usable'],
  ['a huge reply', 200, set(publicJwk('second')).padEnd(300_000), 'is over'],
])('keeps the good keys after %s', async (_name, status, body, reason) => {
  const cache = issuer.cache();
  await cache.find('first');
  issuer.reply = (response) => response.writeHead(status, { location: '/elsewhere' }).end(body);
  expect(await cache.find('second')).toBe('unavailable');
  expect(await cache.verify('first')).toBe('found');
  expect(issuer.fetches).toBe(2);
  expect(issuer.fetchErrors.map(({ message }) => message)).toEqual([
    expect.stringContaining(reason),
  ]);
});

it('skips keys that it cannot use, and takes the rest', async () => {
  issuer.reply = (response) => response.end(set({ kty: 'future' }, 7, publicJwk('first')));
  expect(await issuer.cache().verify('first')).toBe('found');
});

it.each([
  ['never begins', () => undefined],
  ['never ends', (response) => response.write('{"keys":')],
])('gives up on a reply that %s', async (_name, reply) => {
  issuer.reply = reply;
  expect(await issuer.cache({ timeoutMs: 100 }).find('first')).toBe('unavailable');
  expect(issuer.fetchErrors[0].message).toMatch(/timeout|aborted/);
});
