import { once } from 'node:events';
import { createServer } from 'node:net';
import { SERVICES } from '../services';
import { type Addresses, LOOPBACK } from './addresses';

const FAULTS: Record<string, string | undefined> = {
  EADDRINUSE: 'is already in use',
  EACCES: 'may not be opened by this user',
};

/** @throws an error that names every port that cannot be had. */
export async function checkPorts(addresses: Addresses): Promise<void> {
  const uses = new Map([[addresses.sandbox.port, 'sandbox']]);
  for (const service of SERVICES) {
    uses.set(addresses[service].port, service);
    uses.set(addresses[service].internalPort, `${service}, internal`);
  }
  const faults: string[] = [];
  for (const [port, use] of [...uses].sort(([a], [b]) => a - b)) {
    // A program on ::1 would not block the port, but browsers would take it for `localhost`.
    const fault = (await faultAt(LOOPBACK, port)) ?? (await faultAt('::1', port));
    if (fault) faults.push(`Port ${port} (${use}) ${fault}.`);
  }
  if (faults.length > 0) {
    const advice = 'Stop the program that has it, or choose other ports: npm start -- --port PORT';
    throw new Error([...faults, advice].join('\n'));
  }
}

async function faultAt(host: string, port: number): Promise<string | undefined> {
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    return FAULTS[(error as NodeJS.ErrnoException).code ?? ''];
  }
  await once(server.close(), 'close');
  return undefined;
}
