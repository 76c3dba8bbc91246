/** Other addresses of the routes under `/v3/{app}`. Each reaches the very same handler. */
export const ALIASES: Record<string, string[]> = {
  'login/:provider': ['/v1/auth/:provider'],
  register: ['/v1/auth/register'],
  'login/password': ['/v1/auth/login', '/auth/login'],
  'login/guest': ['/v1/auth/guest-session'],
  authorize: ['/v1/auth/:provider'],
  capabilities: ['/api/v1/mobile/auth/capabilities'],
  exchange: ['/api/v1/mobile/auth/exchange'],
  refresh: ['/v1/auth/refresh', '/auth/refresh', '/api/v1/mobile/auth/refresh'],
  logout: ['/api/v1/mobile/auth/revoke'],
  user: ['/user', '/users/me', '/v1/users/me'],
  'user/become-host': ['/v1/users/me/become-host'],
};

// Two aliases reply in a shape of their own, so each has a thin wrapper around the handler.
export const ENVELOPED_SOCIAL_LOGIN = '/api/v1/auth/:provider';
export const LINE_URL = '/api/v1/auth/line/url';

/** An app's routes in the admin API. */
export const ADMIN_PREFIX = '/admin/apps/:app/';

const APP_PREFIX = '/v3/:app/';
const ALIAS_PATHS = new Set([...Object.values(ALIASES).flat(), ENVELOPED_SOCIAL_LOGIN, LINE_URL]);

/** Every address of a route, for Nest's method decorators. */
export function appPaths(route: string): string[] {
  return [APP_PREFIX + route, ...(ALIASES[route] ?? [])];
}

export function isAppPath(pattern = ''): boolean {
  return (
    pattern.startsWith(APP_PREFIX) || pattern.startsWith(ADMIN_PREFIX) || ALIAS_PATHS.has(pattern)
  );
}
