import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

export interface RawRequest {
  origin: string;
  method: string;
  /** Sent as it is. */
  path: string;
  headers?: Record<string, string | string[]>;
  body?: string;
}

/** Sends what `fetch` would tidy or refuse, to a service of the test's own stack. */
export async function sendRaw({ origin, method, path, headers, body }: RawRequest) {
  const sized = body !== undefined && !headers?.['transfer-encoding'];
  const sent = request({
    host: '127.0.0.1',
    port: new URL(origin).port,
    method,
    path,
    headers: { ...headers, ...(sized && { 'content-length': Buffer.byteLength(body) }) },
    agent: false,
    maxHeaderSize: 1 << 20,
    signal: AbortSignal.timeout(20_000),
  });
  // A server that has refused the request may hang up on the rest of it.
  sent.on('error', () => undefined).end(body === undefined ? undefined : Buffer.from(body));
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
