import { ROLES } from '@postern/claims';
import type { ProxyRoute } from '@postern/config';
import fc from 'fast-check';
import { matchRoute } from './match-route';
import { segmentsOf } from './request-path';

const SEEDED = { seed: 20_261_220, numRuns: 2000 };
const route = (path: string, role: ProxyRoute['role'], more = {}) => ({
  methods: ['GET' as const],
  path,
  role,
  ...more,
});
const roleFor = (routes: ReturnType<typeof route>[], path: string, method = 'GET') => {
  const segments = segmentsOf(path);
  return segments && matchRoute(routes, method, segments)?.role;
};

describe('segmentsOf', () => {
  it.each([
    ['/', ['']],
    ['/a/b/', ['a', 'b', '']],
    ['/caf%C3%A9/a%20b/100%25', ['café', 'a b', '100%']],
    ['/a@b.c/..x/%7Ey', ['a@b.c', '..x', '~y']],
  ])('reads %s', (path, segments) => {
    expect(segmentsOf(path)).toEqual(segments);
  });

  it.each(
    `a * http://localhost/a //a /a//b /a/. /a/../b /a/%2e%2E /a/... /a/..%20 /a%2fb /a%252Fb /a%25u002f /a\\b
     /a%5Cb /a;b /a%3Bb /a#b /a%3Fb /a%00 /a%0a /% /%zz /%c0%af /%EF%BC%8F /%E2%80%A5 /%61 /a%5Fb /é`.split(
      /\s+/,
    ),
  )('refuses %s', (path) => {
    expect(segmentsOf(path)).toBeUndefined();
  });

  it('accepts only paths that a URL parser leaves alone, even once decoded', () => {
    const piece = fc.constantFrom(
      ...'/ / / a b . .. %2e %2f %25 2f 2e %5c \\ ; # %20 %09 @'.split(' '),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
        const path = `/${pieces.join('')}`;
        const segments = segmentsOf(path);
        if (!segments) return;
        const parsed = (text: string) => new URL(text, 'http://localhost').pathname;
        expect(parsed(path)).toBe(path);
        expect(parsed(decodeURIComponent(path)).split('/')).toHaveLength(segments.length + 1);
      }),
      SEEDED,
    );
  });
});

describe('matchRoute', () => {
  const routes = [
    route('/calls/:id', 'guest'),
    route('/calls/stats', 'admin'),
    route('/calls/search', 'guest', { rate_limit: { max: 1, window: 1 } }),
    route('/files', 'public'),
    route('/files/*', 'host'),
    route('/files/open/*', 'public'),
    route('/:team/report', 'user'),
  ];

  it.each([
    ['/calls/7', 'guest'],
    ['/calls/7/', 'guest'],
    ['/calls/stats/', 'admin'],
    ['/calls/statsy', 'guest'],
    ['/calls/report', 'user'],
    ['/files', 'public'],
    ['/files/a/b', 'host'],
    ['/files/open/a/', 'public'],
    ['/files/OPEN/a', 'host'],
    ...'/calls /calls/7/x /CALLS/7 /calls/STATS /calls/stats.json /calls/stats%20 /calls/%C5%BFtats /calls/SEARCH /files/ /files/%6Fpen/a'
      .split(' ')
      .map((path) => [path, undefined]),
  ])('%s needs %s', (path, role) => {
    expect(roleFor(routes, path)).toBe(role);
  });

  it('treats HEAD as GET, and no other method', () => {
    const roles = ['HEAD', 'POST', 'OPTIONS'].map((method) =>
      roleFor(routes, '/calls/stats', method),
    );
    expect(roles).toEqual(['admin', undefined, undefined]);
  });

  const word = fc.constantFrom('a', 'b');
  const tables = fc.uniqueArray(
    fc
      .tuple(
        fc.array(fc.oneof(word, fc.constant(':x')), { maxLength: 3 }),
        fc.boolean(),
        fc.constantFrom(...ROLES),
      )
      .map(([parts, open, role]) =>
        route(`/${[...parts, ...(open ? ['*'] : [])].join('/')}`, role),
      ),
    { selector: ({ path }) => path, minLength: 3, maxLength: 8 },
  );
  const paths = fc.array(word, { minLength: 1, maxLength: 3 });

  it('does not depend on the order of routes', () => {
    fc.assert(
      fc.property(tables, paths, (table, words) => {
        const path = `/${words.join('/')}`;
        expect(roleFor([...table].reverse(), path)).toBe(roleFor(table, path));
      }),
      SEEDED,
    );
  });

  it('never asks less of another spelling than of the plain one', () => {
    const spellings = fc.array(fc.nat(4), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(
        tables,
        paths,
        spellings,
        fc.constantFrom('', '/'),
        (table, words, picks, end) => {
          const spelt = words.map(
            (text, at) =>
              [text, text.toUpperCase(), `${text}.json`, `${text}%20`, `${text}%CC%81`][picks[at]],
          );
          const [plain, other] = [
            roleFor(table, `/${words.join('/')}`),
            roleFor(table, `/${spelt.join('/')}${end}`),
          ];
          const ranks: unknown[] = [...ROLES];
          if (other) expect(ranks.indexOf(other)).toBeGreaterThanOrEqual(ranks.indexOf(plain));
        },
      ),
      SEEDED,
    );
  });
});
