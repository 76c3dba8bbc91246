import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { accountFor } from './account';
import { prepareBinaries } from './binaries';
import { Cluster } from './cluster';
import { ask, serverUrl } from './connection';
import { lockFolder } from './folder-lock';
import { freePort } from './free-port';
import { clearEarlierRun, watchOver } from './leftovers';

export interface LocalPostgres {
  /** The superuser's connection string: on loopback, with a generated password. */
  url: string;
  /** Settles with the end of the server's log once it has ended, for whatever reason. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

const DURABLE = { fsync: 'on', max_connections: 100 };
const THROWAWAY = {
  fsync: 'off',
  synchronous_commit: 'off',
  full_page_writes: 'off',
  max_connections: 500,
};
const START_TIMEOUT_MS = 120_000;

/** A fast server for tests, whose data is removed when it stops. */
export function startThrowawayPostgres(): Promise<LocalPostgres> {
  return start(mkdtempSync(join(tmpdir(), 'postern-pg-')), false);
}

/** A durable server that keeps all of its data in `folder`, creating it the first time. */
export async function startPersistentPostgres(folder: string): Promise<LocalPostgres> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const lock = await lockFolder(folder);
  if (!lock) throw new Error(`The database in ${folder} is in use by another process.`);
  try {
    return withCleanUp(await start(resolve(folder), true), () => lock.release());
  } catch (error) {
    await lock.release();
    throw error;
  }
}

async function start(folder: string, durable: boolean): Promise<LocalPostgres> {
  const temporary = durable ? [] : [folder];
  const removeTemporary = (): void => {
    for (const path of temporary) rmSync(path, { recursive: true, force: true });
  };
  try {
    const account = accountFor(folder);
    const { bin, copy } = prepareBinaries(account);
    if (copy) temporary.push(copy);
    const cluster = new Cluster(folder, bin, account);
    await cluster.createIfAbsent(durable);
    await clearEarlierRun(cluster);
    const server = await serve(cluster, durable ? DURABLE : THROWAWAY, temporary);
    return withCleanUp(server, removeTemporary);
  } catch (error) {
    removeTemporary();
    throw error;
  }
}

function withCleanUp(server: LocalPostgres, cleanUp: () => unknown): LocalPostgres {
  const ended = server.ended.finally(cleanUp);
  return {
    url: server.url,
    ended,
    async stop() {
      await server.stop();
      await ended;
    },
  };
}

async function serve(
  cluster: Cluster,
  settings: Record<string, string | number>,
  temporary: string[],
  attemptsLeft = 5,
): Promise<LocalPostgres> {
  const port = await freePort();
  const url = serverUrl(cluster.password, port);
  const server = cluster.serve({
    ...settings,
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
  });
  await once(server, 'spawn');
  const dismissWatchdog = watchOver(server.pid as number, temporary);
  const ended = once(server, 'exit').then(() => {
    dismissWatchdog();
    return cluster.log;
  });
  const stop = async (): Promise<void> => {
    server.kill('SIGINT');
    await ended;
  };

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (server.exitCode === null && server.signalCode === null && Date.now() < deadline) {
    if ((await ask(url, 'select 1')) === 'ok') return { url, ended, stop };
    await sleep(50);
  }
  await stop();
  const log = await ended;
  // Someone took the port first, or a killed server's workers have yet to notice and leave.
  if (attemptsLeft > 1 && /already in use|still in use/.test(log)) {
    await sleep(500);
    return serve(cluster, settings, temporary, attemptsLeft - 1);
  }
  throw new Error(`PostgreSQL did not start:\n${log}`);
}
