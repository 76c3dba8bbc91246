import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster';
import { ask, serverUrl } from './connection';

const WATCHDOG = `
read -r dismissed && exit
server=$1; shift
kill -INT "$server"
for second in 1 2 3 4 5; do kill -0 "$server" && sleep 1; done
rm -rf -- "$@"`;

/**
 * Stops the server and removes the temporary folders if this process dies without doing so: its
 * end closes the pipe that a small shell waits on. Returns the function that dismisses the shell.
 */
export function watchOver(serverPid: number, temporary: string[]): () => void {
  const shell = spawn('/bin/sh', ['-c', WATCHDOG, 'watchdog', String(serverPid), ...temporary], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  shell.stdin.on('error', () => undefined);
  return () => shell.stdin.end('\n');
}

/** Clears what a killed run left: a server that still runs on this data, or only its pid file. */
export async function clearEarlierRun(cluster: Cluster): Promise<void> {
  const pidFile = join(cluster.data, 'postmaster.pid');
  if (!existsSync(pidFile)) return;
  const [pid = 0, , , port = 0] = readFileSync(pidFile, 'utf8').split('\n').map(Number);

  // Process ids are reused and folders get copied, so a server is signalled only after it has
  // shown that it sees a file which was just put in this very folder.
  const marker = `marker-${randomUUID()}`;
  writeFileSync(join(cluster.data, marker), '');
  try {
    const url = serverUrl(cluster.password, port);
    for (let tries = 0; pid > 0 && port > 0 && existsSync(pidFile); tries++) {
      const answer = await ask(url, 'select pg_stat_file($1)', [marker]);
      if (answer === 'failed') break;
      if (tries === 300) throw new Error(`An earlier PostgreSQL (process ${pid}) does not stop.`);
      if (answer === 'ok') process.kill(pid, 'SIGINT');
      await sleep(100);
    }
  } finally {
    rmSync(join(cluster.data, marker));
  }
  // Safe even so: PostgreSQL also refuses data whose shared memory is still attached.
  rmSync(pidFile, { force: true });
}
