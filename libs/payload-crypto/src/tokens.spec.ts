import { deriveUuid, randomToken, safeEqual, sha256 } from './index';

it('makes a new token of 32 bytes each time', () => {
  expect(randomToken()).toMatch(/^[\w-]{43}$/);
  expect(randomToken()).not.toBe(randomToken());
});

it('hashes as PKCE does (RFC 7636, appendix B)', () => {
  expect(sha256('dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk').toString('base64url')).toBe(
    'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
  );
});

it.each([
  ['abc', 'abc', true],
  ['', '', true],
  ['abc', 'abd', false],
  ['abc', 'abcd', false],
  ['é', 'e', false],
  ['\ud800', '\ud801', false],
])('compares %j with %j: %s', (a, b, equal) => {
  expect(safeEqual(a, b)).toBe(equal);
});

it('derives a version 4 UUID for each seed and purpose', () => {
  // From the HMAC of RFC 4231, case 2, with the version and variant digits replaced.
  const uuid = deriveUuid('Jefe', 'what do ya want for nothing?');
  expect(uuid).toBe('5bdcc146-bf60-454e-8a04-2426089575c7');
  expect(deriveUuid('Jefe', 'another purpose')).not.toBe(uuid);
});
