import fc from 'fast-check';
import { withQuery } from './index';

describe('adding parameters to a link', () => {
  it.each([
    ['notes://auth/callback', 'notes://auth/callback?ott=a%20b%2B'],
    ['com.example.notes:/oauth', 'com.example.notes:/oauth?ott=a%20b%2B'],
    ['https://example.com', 'https://example.com?ott=a%20b%2B'],
    ['notes://auth?from=a+b%7e', 'notes://auth?from=a+b%7e&ott=a%20b%2B'],
    ['notes://auth?', 'notes://auth?ott=a%20b%2B'],
    ['notes://auth?a=1&', 'notes://auth?a=1&ott=a%20b%2B'],
    ['notes://auth?why=?', 'notes://auth?why=?&ott=a%20b%2B'],
    ['https://example.com/#/home?tab=1', 'https://example.com/?ott=a%20b%2B#/home?tab=1'],
  ])('keeps the spelling of %s', (link, expected) => {
    expect(withQuery(link, { ott: 'a b+', state: undefined })).toBe(expected);
  });

  it('skips an absent value and keeps an empty one', () => {
    expect(withQuery('notes://auth', { state: undefined })).toBe('notes://auth');
    expect(withQuery('notes://auth', { state: '' })).toBe('notes://auth?state=');
  });

  it('replaces a lone surrogate', () => {
    expect(withQuery('notes://auth', { state: '\ud800' })).toBe('notes://auth?state=%EF%BF%BD');
  });

  it('carries any text as one value', () => {
    fc.assert(
      fc.property(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), (state) => {
        const { searchParams } = new URL(withQuery('notes://auth', { state, ott: 'x' }));
        expect([...searchParams].flat()).toEqual(['state', state, 'ott', 'x']);
      }),
      { seed: 20261220, numRuns: 300 },
    );
  });
});
