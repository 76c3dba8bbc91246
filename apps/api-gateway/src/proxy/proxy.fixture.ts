import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import { type AddressInfo, connect } from 'node:net';

/** A team's API that records what reaches it. A test may replace `answer` for its own length. */
export function useUpstream() {
  const plain: RequestListener = (request, response) => {
    request.resume().on('end', () => response.end('ok'));
  };
  const upstream = { url: '', seen: [] as IncomingMessage[], answer: plain };
  const server = createServer((request, response) => {
    upstream.seen.push(request);
    upstream.answer(request, response);
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    upstream.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  beforeEach(() => {
    Object.assign(upstream, { seen: [], answer: plain });
  });
  afterAll(() => {
    server.close().closeAllConnections();
  });
  return upstream;
}

/** Sends `GET /path` byte for byte, which HTTP clients will not, and gives the status. */
export async function sendRaw(url: string, line: string, headers: string[] = [], body = '') {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  socket.write(
    [`${line} HTTP/1.1`, 'Host: localhost', 'Connection: close', ...headers, '', body].join('\r\n'),
  );
  return Number(
    Buffer.concat(await socket.toArray())
      .toString()
      .split(' ')[1],
  );
}
