/** Other addresses of the routes under `/v3/{app}`. Each reaches the very same handler. */
export const ALIASES: Record<string, string[]> = {
  capabilities: ['/api/v1/mobile/auth/capabilities'],
  exchange: ['/api/v1/mobile/auth/exchange'],
  refresh: ['/v1/auth/refresh', '/auth/refresh', '/api/v1/mobile/auth/refresh'],
  logout: ['/api/v1/mobile/auth/revoke'],
  user: ['/user', '/users/me', '/v1/users/me'],
};

const APP_PREFIX = '/v3/:app/';
const ALIAS_PATHS = new Set(Object.values(ALIASES).flat());

/** Every address of a route, for Nest's method decorators. */
export function appPaths(route: string): string[] {
  return [APP_PREFIX + route, ...(ALIASES[route] ?? [])];
}

export function isAppPath(pattern = ''): boolean {
  return pattern.startsWith(APP_PREFIX) || ALIAS_PATHS.has(pattern);
}
