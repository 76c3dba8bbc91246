import { looksSwapped } from './app-checks';
import { capturedPages } from './association-file';

it.each([
  ['/', '/auth/callback', true],
  ['/logged-out', '/home', true],
  ['/auth/callback', '/', false],
  ['/', '/login', false],
  ['/', '/logout/callback', false],
  ['/dashboard', '/', false],
])('after sign-in %s, after logout %s: swapped is %s', (signIn, logout, swapped) => {
  const [redirect_url, platform_url] = [signIn, logout].map(
    (path) => `https://app.example.com${path}`,
  );
  expect(looksSwapped({ redirect_url, platform_url })).toBe(swapped);
});

it.each([
  [{ paths: ['*'] }, true],
  [{ paths: ['/l?g*n'] }, true],
  [{ paths: ['/login/*', '/log'] }, false],
  [{ paths: ['NOT /login', '*'] }, false],
  [{ paths: ['*', 'NOT /login'] }, true],
  [{ paths: [`${'*'.repeat(500)}x`] }, false],
  [{ components: [{}] }, true],
  [{ components: [{ '/': '/login', exclude: true }, { '/': '/*' }], paths: ['*'] }, false],
  [{ components: [{ '?': { open: 'app' } }] }, false],
])('reads an association file (case %#)', (detail, captured) => {
  expect(capturedPages({ applinks: { details: [detail] } }, ['/login'])).toEqual(
    captured ? ['/login'] : [],
  );
});
