import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { LOOPBACK } from '@postern/cli';

/**
 * Deals new connections in turn to the ports that are ready, passing over any that refuses. Like a
 * Kubernetes Service, it leaves open connections alone. Returns how to close it.
 */
export async function startBalancer(
  port: number,
  ready: () => number[],
): Promise<() => Promise<void>> {
  const clients = new Set<Socket>();
  let turn = 0;

  const server = createServer({ noDelay: true }, (client) => {
    clients.add(client);
    client.on('close', () => clients.delete(client)).on('error', () => client.destroy());
    const targets = ready();
    const first = turn++ % targets.length;
    forward(client, [...targets.slice(first), ...targets.slice(0, first)]);
  });
  await once(server.listen(port, LOOPBACK), 'listening');

  return async () => {
    for (const client of clients) client.destroy();
    await once(server.close(), 'close');
  };
}

function forward(client: Socket, [port, ...others]: number[]): void {
  if (port === undefined || client.destroyed) {
    client.destroy();
    return;
  }
  const upstream = connect({ port, host: LOOPBACK, noDelay: true });
  let connected = false;
  client.once('close', () => upstream.destroy());
  upstream.once('connect', () => {
    connected = true;
    client.pipe(upstream).pipe(client);
  });
  upstream.on('error', () => {
    if (connected) client.destroy();
    else forward(client, others);
  });
}
