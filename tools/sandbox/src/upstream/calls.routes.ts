import type { FastifyInstance } from 'fastify';

const PATHS = ['/v1/calls', '/v1/calls/*', '/v1/admin', '/v1/admin/*'];

/** A team's own API. It checks nothing, and replies with what the gateway told it. */
export function addCallsRoutes(http: FastifyInstance): void {
  for (const path of PATHS) {
    http.all(path, ({ method, url, headers }) => ({
      api: 'calls',
      method,
      path: url.split('?', 1)[0],
      headers: Object.fromEntries(
        Object.entries(headers).filter(([name]) => /^x.user./.test(name)),
      ),
    }));
  }
}
