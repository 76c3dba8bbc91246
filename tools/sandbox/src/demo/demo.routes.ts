import type { Apps } from '@postern/config';
import type { FastifyInstance } from 'fastify';
import { addApiDocsRoutes } from '../api-docs/api-docs.routes';
import type { Inbox } from '../inbox/inbox';
import { sendPage } from '../layout/layout';
import { DEMO_PATHS } from './demo-settings';
import { demoPage } from './demo.page';

export interface DemoOptions {
  apps: Apps;
  gatewayUrl: string;
  identityUrl: string;
}

/** One page serves the start and every return address; its script tells them apart. */
export function addDemoRoutes(
  http: FastifyInstance,
  inbox: Inbox,
  options: DemoOptions,
  ownUrl: () => string,
): void {
  addApiDocsRoutes(http, { gateway: options.gatewayUrl, identity: options.identityUrl });
  for (const path of ['/', ...Object.values(DEMO_PATHS)]) {
    http.get(path, (request, reply) => {
      const url = new URL(request.url, ownUrl());
      // The apps list one origin, and 127.0.0.1 is not the same one as localhost.
      if (request.hostname !== url.hostname) return reply.redirect(url.href);
      const key = url.searchParams.get('app');
      const app = key === null ? options.apps.default : options.apps.byKey(key);
      if (!app) return reply.redirect('/');
      return sendPage(
        reply,
        demoPage({ ...options, app, sandboxUrl: url.origin, messages: inbox.all() }),
      );
    });
  }
}
