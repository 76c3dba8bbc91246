import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import type { FastifyInstance } from 'fastify';
import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { sendHtml } from '../http/send-html';
import script from './api-docs.browser.ts?inline';
import style from './api-docs.css?inline';

const ASSETS = { 'swagger-ui.css': 'text/css', 'swagger-ui-bundle.js': 'text/javascript' };

/** Swagger UI for each service, by its origin. It lives here so that production never loads it. */
export function addApiDocsRoutes(http: FastifyInstance, services: Record<string, string>): void {
  const origins = new Map(Object.entries(services));
  const policy = [
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    `connect-src ${[...origins.values()].join(' ')}`,
    "frame-ancestors 'none'",
  ].join('; ');

  http.get<{ Querystring: { service?: string } }>('/docs', ({ query }, reply) => {
    const { service = 'gateway' } = query;
    if (!origins.has(service)) return reply.redirect('/docs');
    const page = renderToString(<ApiDocs services={services} current={service} />);
    return sendHtml(reply, `<!doctype html>${page}`, policy);
  });
  http.get('/docs/start.js', (_request, reply) => reply.type('text/javascript').send(script));
  for (const [name, type] of Object.entries(ASSETS)) {
    http.get(`/docs/${name}`, (_request, reply) => {
      const path = createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`);
      return reply.type(`${type}; charset=utf-8`).send(createReadStream(path));
    });
  }
}

function ApiDocs({
  services,
  current,
}: {
  services: Record<string, string>;
  current: string;
}): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Postern API</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="/docs/swagger-ui.css" />
        <style dangerouslySetInnerHTML={{ __html: style }} />
      </head>
      <body>
        <nav aria-label="Services">
          <a href="/">← Demo</a>
          {Object.keys(services).map((name) => (
            <a href={`/docs?service=${name}`} aria-current={name === current ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <main id="api" data-url={`${services[current] ?? ''}/openapi.json`} />
        <script src="/docs/swagger-ui-bundle.js" />
        <script src="/docs/start.js" />
      </body>
    </html>
  );
}
