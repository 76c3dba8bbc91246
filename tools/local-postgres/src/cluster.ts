import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { type Account, handOver } from './account';

/** A folder that holds one server's `data`, `password` and `log`, and the programs run on it. */
export class Cluster {
  readonly data: string;
  /** The folder as the server's programs name it. */
  private readonly seenAs: string;

  constructor(
    private readonly folder: string,
    private readonly bin: string,
    private readonly account: Account,
  ) {
    this.data = join(folder, 'data');
    // An open descriptor leads into the folder even when the account cannot enter its parents.
    this.seenAs = account && process.platform === 'linux' ? '/proc/self/fd/3' : folder;
  }

  get password(): string {
    return fs.readFileSync(join(this.folder, 'password'), 'utf8');
  }

  /** The end of the last program's output. */
  get log(): string {
    const path = join(this.folder, 'log');
    return fs.existsSync(path) ? fs.readFileSync(path, 'utf8').slice(-2000).trim() : '';
  }

  async createIfAbsent(durable: boolean): Promise<void> {
    if (fs.existsSync(this.data)) {
      // A copied or restored folder may have lost the owner and mode that the server insists on.
      if (fs.statSync(this.data).uid !== this.account?.uid) handOver(this.folder, this.account);
      fs.chmodSync(this.data, 0o700);
      return;
    }
    // Built under another name, so that an interrupted run is never taken for a database.
    for (const name of fs.readdirSync(this.folder).filter((name) => name.startsWith('draft-'))) {
      fs.rmSync(join(this.folder, name), { recursive: true, force: true, maxRetries: 5 });
    }
    const draft = `draft-${randomBytes(4).toString('hex')}`;
    const password = randomBytes(24).toString('hex');
    fs.writeFileSync(join(this.folder, 'password'), password, { mode: 0o600, flush: durable });
    handOver(this.folder, this.account);
    const initdb = this.run('initdb', [
      `--pgdata=${this.seenAs}/${draft}`,
      `--pwfile=${this.seenAs}/password`,
      ...['--username=postgres', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
      ...(durable ? [] : ['--no-sync']),
    ]);
    await once(initdb, 'exit');
    if (initdb.exitCode !== 0) throw new Error(`PostgreSQL could not be set up:\n${this.log}`);
    fs.renameSync(join(this.folder, draft), this.data);
  }

  serve(settings: Record<string, string | number>): ChildProcess {
    const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
    return this.run('postgres', ['-D', `${this.seenAs}/data`, ...flags]);
  }

  private run(program: string, args: string[]): ChildProcess {
    const log = fs.openSync(join(this.folder, 'log'), 'w', 0o600);
    const folder = fs.openSync(this.folder, 'r');
    try {
      if (this.account) fs.fchownSync(log, this.account.uid, this.account.gid);
      return spawn(join(this.bin, program), args, {
        ...this.account,
        cwd: '/',
        // The user's PG* and locale variables are meant for other servers.
        env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
        stdio: ['ignore', log, log, folder],
        // Out of reach of Ctrl-C, so that the server outlasts its clients' shutdown.
        detached: true,
      });
    } finally {
      fs.closeSync(log);
      fs.closeSync(folder);
    }
  }
}
