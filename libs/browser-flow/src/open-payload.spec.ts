import { encryptPayload } from '@postern/payload-crypto';
import { openPayload } from './open-payload';

it.each(['secret', 'alternate'])('gives the token inside, under the %s', (secret) => {
  expect(
    openPayload(encryptPayload('{"access_token":"a.b.c"}', secret), ['secret', 'alternate']),
  ).toBe('a.b.c');
});

it.each([
  ['{"access_token":"a.b.c"}', 'another secret', 'The payload was altered'],
  ['not JSON', 'secret', 'holds no access_token'],
  ['null', 'secret', 'holds no access_token'],
  ['{"access_token":7}', 'secret', 'holds no access_token'],
])('refuses %s under %s', (plaintext, secret, reason) => {
  expect(() => openPayload(encryptPayload(plaintext, secret), ['secret'])).toThrow(
    expect.objectContaining({ code: 'invalid_payload', message: expect.stringContaining(reason) }),
  );
});
