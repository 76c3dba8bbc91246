import {
  appOfOpaqueToken,
  opaqueToken,
  refreshTokenOf,
  sessionOfRefreshToken,
} from './opaque-token';

const [ID, SECRET] = ['0123456789abcdef0123456789abcdef', 'a'.repeat(43)];

it.each([
  ['rt', 'notes'],
  ['ott', undefined],
  ['st', undefined],
  ['ck', undefined],
] as const)('reads the app of a %s token, and of one with a session as %s', (kind, withId) => {
  const appOf = (rest: string) => appOfOpaqueToken(kind, opaqueToken(kind, 'notes', rest));
  expect([SECRET, ID + SECRET, ID + ID + SECRET].map(appOf)).toEqual(['notes', withId, undefined]);
});

it('reads a session only from a refresh token, and only one that PostgreSQL takes as a UUID', () => {
  const token = refreshTokenOf('my-notes', '01234567-89ab-cdef-0123-456789abcdef', SECRET);
  expect(sessionOfRefreshToken(token)).toBe(ID);
  for (const other of [
    `rt_notes_${SECRET}`,
    `ck_notes_${ID}${SECRET}`,
    `rt_notes_${ID.replace('0', 'g')}${SECRET}`,
    `rt_notes_${ID.slice(1)}${SECRET}`,
  ])
    expect(sessionOfRefreshToken(other)).toBeUndefined();
});
