import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { LOOPBACK } from '@postern/cli';
import { freePort } from '@postern/local-postgres';

export interface Pooler {
  url: string;
  stop(): Promise<void>;
}

const NOBODY = 65_534;

/** Runs the program at `path` in transaction mode, in front of the database. */
export async function startPgBouncer(path: string, databaseUrl: string): Promise<Pooler> {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'postern-pgbouncer-'));
  const [settings, users] = [join(folder, 'pgbouncer.ini'), join(folder, 'users')];
  writeFileSync(users, decodeURIComponent(`"${url.username}" "${url.password}"\n`));
  writeFileSync(
    settings,
    `[databases]
* = host=${url.hostname} port=${url.port || '5432'}
[pgbouncer]
listen_addr = ${LOOPBACK}
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${users}
pool_mode = transaction
max_client_conn = 300
; Wipes the session after every transaction, so that relying on it fails always and not by chance.
server_reset_query_always = 1
`,
  );

  // PgBouncer refuses root.
  const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (account) for (const file of [folder, settings, users]) chownSync(file, NOBODY, NOBODY);
  const child = spawn(path, [settings], { ...account, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'close').finally(() => rm(folder, { recursive: true, force: true }));

  let lastLine = '';
  const up = new Promise<true>((resolve) => {
    createInterface({ input: child.stderr }).on('line', (line) => {
      lastLine = line;
      if (line.includes('process up')) resolve(true);
    });
  });
  if ((await Promise.race([up, ended])) !== true)
    throw new Error(`PgBouncer did not start: ${lastLine}`);

  return {
    url: Object.assign(url, { host: `${LOOPBACK}:${port}` }).href,
    async stop() {
      // Some versions answer SIGTERM by waiting for their clients.
      child.kill('SIGKILL');
      await ended;
    },
  };
}
