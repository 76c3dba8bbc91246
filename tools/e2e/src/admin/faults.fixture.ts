import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Service } from '@postern/cli';
import { parse, stringify } from 'yaml';
import type { Stack } from '../index';
import { Replica } from '../stack/replica';
import { freeAddress } from '../stack/start-stack';

/** Ways to put a fault beside a healthy stack. Each is cleared away after its test. */
export function useFaults(stack: Stack) {
  const cleanUps: (() => unknown)[] = [];
  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));
  const envOf = (service: Service) => stack.replicas[service][0].env;

  /** Another replica of the service, set up differently. `flags` point the CLI at it. */
  async function variant(service: Service, env: object) {
    const address = await freeAddress();
    const replica = new Replica(service, address, { ...envOf(service), ...env });
    cleanUps.push(() => replica.stop());
    return { replica, flags: [`--${service}`, address.internalUrl] };
  }

  return {
    variant,
    async running(service: Service, env: object) {
      const { replica, flags } = await variant(service, env);
      await replica.start();
      return flags;
    },
    editedConfig(edit: (config) => void) {
      const folder = mkdtempSync(join(tmpdir(), 'postern-doctor-'));
      cleanUps.push(() => rmSync(folder, { recursive: true }));
      const config = parse(readFileSync(envOf('gateway').POSTERN_CONFIG, 'utf8'));
      edit(config);
      writeFileSync(join(folder, 'postern.yaml'), stringify(config));
      return { POSTERN_CONFIG: join(folder, 'postern.yaml') };
    },
    /** Without a listener, it hangs up on every caller. */
    async server(listener?: RequestListener) {
      const server = createServer(listener).listen(0, '127.0.0.1');
      if (!listener) server.on('connection', (socket) => socket.destroy());
      await once(server, 'listening');
      cleanUps.push(() => server.close().closeAllConnections());
      return `127.0.0.1:${(server.address() as AddressInfo).port}`;
    },
  };
}
