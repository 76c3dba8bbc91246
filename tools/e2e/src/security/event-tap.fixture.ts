import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { eventually } from '@postern/testing';
import type { Stack } from '../index';
import { Holder } from './holder.fixture';

/** Stands between the identity service and the gateway, to see events. Call it before `useStack`. */
export function useEventTap(stackOf: () => Stack) {
  const tokens: string[] = [];
  const env: Record<string, string> = {};
  const server = createServer(async (request, response) => {
    const body = await text(request);
    if (body) tokens.push(JSON.parse(body).token);
    const status = await fetch(stackOf().addresses.gateway.internalUrl + request.url, {
      method: request.method,
      headers: {
        'content-type': 'application/json',
        'x-postern-service-key': String(request.headers['x-postern-service-key']),
      },
      body: body || undefined,
    }).then(
      (reply) => reply.status,
      () => 503,
    );
    response.writeHead(status).end();
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    env.GATEWAY_INTERNAL_URL = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => void server.close().closeAllConnections());

  /** A real event, about a person made for the purpose. */
  async function event() {
    const [holder, seen] = [new Holder(stackOf()), tokens.length];
    await holder.device();
    await holder.person.browse(`${stackOf().urls.identity}/account/sign-out-everywhere`, {});
    await eventually(() => expect(tokens.length).toBeGreaterThan(seen));
    return tokens[seen];
  }
  return { env, tokens, event };
}
