// What a service's packages load and never run. All that is loaded stays in memory, so it is left
// out of the bundle. Only the end-to-end tests run the bundles, so run them after a change here.
import { resolve } from 'node:path';

/** Each pattern matches a package's folder name and the path that one of its files imports. */
const UNUSED = [
  // Other databases, SQL formatting for logs, and finding entities by file name.
  /^typeorm \.\/(?!postgres)[\w-]+\/\w+Driver$/,
  /^typeorm (@sqltools\/formatter|tinyglobby)$/,
  // Messages in other languages.
  /^zod \.\.\/locales\/index\.js$/,
  // Schedules.
  /^pg-boss cron-parser$/,
  // Requests without a socket.
  /^fastify light-my-request$/,
  // Nest's own validation pipe, which would take in every validator, and the description as YAML.
  /^@nestjs\/common class-validator$/,
  /^@nestjs\/swagger js-yaml$/,
  // Mocks, interceptors and other protocols.
  /^undici \.\/lib\/(mock|interceptor|cache|web\/(cookies|websocket|eventsource))\b/,
  // Other stores.
  /^rate-limiter-flexible \.\/lib\/RateLimiter(Cluster|Drizzle|Dynamo|Etcd|Memcache|Mongo|MySQL|Prisma|SQLite|Valkey)/,
];

export const leaveOutUnusedCode = {
  name: 'unused-code',
  setup(bundler) {
    // For Node it offers only CommonJS, from which nothing can be dropped.
    bundler.onResolve({ filter: /^rxjs(\/operators)?$/ }, ({ path }) => ({
      path: resolve(`node_modules/${path.replace('rxjs', 'rxjs/dist/esm')}/index.js`),
      sideEffects: false,
    }));
    bundler.onResolve({ filter: /./ }, ({ importer, path }) => {
      const from = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(importer)?.[1];
      if (UNUSED.some((unused) => unused.test(`${from} ${path}`)))
        return { path: 'nothing', namespace: 'unused' };
    });
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({
      contents: 'module.exports = {};',
    }));
  },
};
