import { returnAddress } from './return-address';

const origins = ['https://notes.test', 'http://localhost:5173'];

it.each([
  [undefined, 'https://notes.test/'],
  ['/a?b=1#c', 'https://notes.test/a?b=1#c'],
  ['HTTPS://NOTES.test:443/é', 'https://notes.test/%C3%A9'],
  ['http://localhost:5173/a', 'http://localhost:5173/a'],
  ['/a\r\nSet-Cookie: b', 'https://notes.test/aSet-Cookie:%20b'],
])('takes %j as %s', (requested, expected) => {
  expect(returnAddress({ origins }, requested)).toBe(expected);
});

it.each([
  '//evil.test',
  '/\\evil.test',
  '/\t/evil.test',
  'https://notes.test.evil.test',
  'https://notes.test@evil.test',
  'https://ada@notes.test',
  'http://notes.test',
  'https://notes.test:8443',
  'blob:https://notes.test/a',
  'javascript:alert(1)',
  'https://',
])('refuses %j', (requested) => {
  expect(returnAddress({ origins }, requested)).toBeUndefined();
});

it('has no address for an app with no origins', () => {
  expect(returnAddress({ origins: [] }, '/')).toBeUndefined();
});
