import { once } from 'node:events';
import { createServer } from 'node:http';
import { closedLoop, USERS } from './closed-loop';
import { parseReply } from './connection';

async function load(answer) {
  const seen = { requests: 0, connections: 0 };
  const server = createServer((_, response) => answer(response, ++seen.requests));
  server.on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const call = { port: server.address().port, path: '/verify' };
  try {
    const { latenciesMs } = await closedLoop((user) => user.call(call), { operations: 100 });
    return { ...seen, timed: latenciesMs.length };
  } finally {
    server.close();
  }
}

it('times every operation, over one connection for each user', async () => {
  const seen = await load((response) => response.end('ok'));
  expect(seen).toEqual({ requests: 100, timed: 100, connections: USERS });
});

it.each([204, 302, 429, 503])('fails on one %i among good replies', async (status) => {
  const run = load((response, nth) => response.writeHead(nth === 50 ? status : 200).end());
  await expect(run).rejects.toThrow(`GET /verify gave ${status}, not 200`);
});

it('fails on a dropped connection', async () => {
  const run = load((response, nth) => (nth === 50 ? response.destroy() : response.end()));
  await expect(run).rejects.toThrow(/closed|ECONNRESET/);
});

it.each([
  'Content-Length: 5\r\n\r\nhello',
  'Transfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n',
])('takes no part of %j for the whole', (rest) => {
  const text = `HTTP/1.1 200 OK\r\n${rest}`;
  for (let end = 0; end < text.length; end++)
    expect(parseReply(text.slice(0, end))).toBeUndefined();
  expect(parseReply(text)).toMatchObject({ status: 200, body: 'hello' });
});
