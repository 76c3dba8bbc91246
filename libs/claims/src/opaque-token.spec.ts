import { appOfOpaqueToken, opaqueToken } from './opaque-token';

it.each([
  ['rt', 'notes'],
  ['ott', undefined],
  ['st', undefined],
  ['ck', undefined],
] as const)('reads the app of a %s token, and of one with two parts as %s', (kind, ofTwo) => {
  const appWith = (parts: number) =>
    appOfOpaqueToken(kind, opaqueToken(kind, 'notes', 'a'.repeat(43 * parts)));
  expect([1, 2, 3].map(appWith)).toEqual(['notes', ofTwo, undefined]);
});
