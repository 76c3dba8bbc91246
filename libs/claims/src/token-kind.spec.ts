import { generateKeyPairSync, type KeyObject } from 'node:crypto';
import { jest } from '@jest/globals';
import { SignJWT, UnsecuredJWT } from 'jose';
import { z } from 'zod';
import { ACCESS_TOKEN, DEVICE_TOKEN, EVENT_TOKEN, FLOW_RESULT, IDENTITY_TOKEN } from './index';
import { CLOCK_SKEW_SECONDS, spentUntil, verifyToken } from './token-kind';

const NOW = 1_800_000_000;
const newKeys = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const { publicKey, privateKey } = newKeys();
const NOTE = { type: 'note+jwt', claims: z.object({ sub: z.string() }) };
const CLAIMS = { iss: 'issuer', aud: 'notes', sub: 'ada', exp: NOW + 60 };
const expected = { keys: () => publicKey, issuer: 'issuer', audience: 'notes' };

const sign = (claims = {}, header = {}, key: KeyObject | Buffer = privateKey) =>
  new SignJWT({ ...CLAIMS, ...claims })
    .setProtectedHeader({ alg: 'RS256', typ: NOTE.type, ...header })
    .sign(key);

beforeAll(() => void jest.useFakeTimers({ now: NOW * 1000 }));
afterAll(() => void jest.useRealTimers());

it.each([{}, { exp: NOW - 29 }, { nbf: NOW + 30 }, { aud: ['chat', 'notes'] }])(
  'accepts %j',
  async (claims) => {
    const verdict = await verifyToken(NOTE, await sign(claims), expected);
    expect(verdict).toEqual({ valid: true, claims: { sub: 'ada' } });
  },
);

const publicPem = Buffer.from(publicKey.export({ type: 'spki', format: 'pem' }));

it.each<[string, () => string | Promise<string>]>([
  ['it has expired', () => sign({ exp: NOW - 30 })],
  ['it is not valid yet; check the clocks', () => sign({ nbf: NOW + 31 })],
  ['its "exp" claim is missing or malformed', () => sign({ exp: undefined })],
  ['its "sub" claim is missing or malformed', () => sign({ sub: undefined })],
  ['it is from another issuer', () => sign({ iss: 'issuer/' })],
  ['it was issued for another app', () => sign({ aud: 'chat' })],
  ['it was issued for another app', () => sign({ aud: undefined })],
  ['it is another kind of token', () => sign({}, { typ: 'JWT' })],
  ['it is another kind of token', () => sign({}, { typ: undefined })],
  ['it is signed with the wrong algorithm', () => sign({}, { alg: 'PS256' })],
  ['it is signed with the wrong algorithm', () => sign({}, { alg: 'HS256' }, publicPem)],
  ['it is signed with the wrong algorithm', () => new UnsecuredJWT(CLAIMS).encode()],
  ['its signature is wrong', () => sign({}, {}, newKeys().privateKey)],
  ['it is not a well-formed JWT', () => 'a.b.c'],
])('refuses a token because %s (case %#)', async (reason, token) => {
  expect(await verifyToken(NOTE, await token(), expected)).toEqual({ valid: false, reason });
});

it('skips the audience only when told to', async () => {
  const token = await sign({ aud: undefined });
  expect((await verifyToken(NOTE, token, { ...expected, audience: null })).valid).toBe(true);
});

it('gives no verdict when the keys cannot be had', async () => {
  const keys = () => Promise.reject(new Error('down'));
  await expect(verifyToken(NOTE, await sign(), { ...expected, keys })).rejects.toThrow('down');
});

it('gives each kind of token a type of its own', () => {
  const kinds = [ACCESS_TOKEN, DEVICE_TOKEN, EVENT_TOKEN, FLOW_RESULT, IDENTITY_TOKEN];
  expect(new Set(kinds.map(({ type }) => type).filter(Boolean)).size).toBe(5);
});

it('remembers a spent token for longer than it can be accepted', () => {
  expect(spentUntil(NOW).getTime()).toBeGreaterThan((NOW + CLOCK_SKEW_SECONDS) * 1000);
});
