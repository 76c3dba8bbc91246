import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LocalPostgres, startPersistentPostgres } from '@postern/local-postgres';
import pg from 'pg';
import { FaultProxy } from './fault-proxy';

const portOf = ({ url }: LocalPostgres): number => Number(new URL(url).port);

/** A durable PostgreSQL of the run's own. The services reach it through `proxy`. */
export class Postgres {
  private constructor(
    private readonly folder: string,
    private server: LocalPostgres,
    readonly proxy: FaultProxy,
  ) {}

  static async start(folder: string): Promise<Postgres> {
    const server = await startPersistentPostgres(folder);
    return new Postgres(folder, server, await FaultProxy.start(portOf(server)));
  }

  get url(): string {
    return Object.assign(new URL(this.server.url), { port: this.proxy.port }).href;
  }

  /** Goes round the proxy. */
  async query<Row>(sql: string): Promise<Row[]> {
    const client = new pg.Client({ connectionString: this.server.url, query_timeout: 30_000 });
    await client.connect();
    try {
      return (await client.query(sql)).rows as Row[];
    } finally {
      await client.end();
    }
  }

  /** Finds the server's processes, and returns the function that sends them all SIGKILL. */
  async prepareCrash(): Promise<() => Promise<void>> {
    const postmaster = parseInt(readFileSync(join(this.folder, 'data', 'postmaster.pid'), 'utf8'));
    const workers = await this.query<{ pid: number }>(
      'SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()',
    );
    return async () => {
      for (const pid of [postmaster, ...workers.map((worker) => worker.pid)]) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It saw the postmaster die, and left first.
        }
      }
      await this.server.ended;
    };
  }

  async restart(): Promise<void> {
    this.server = await startPersistentPostgres(this.folder);
    this.proxy.target = portOf(this.server);
  }

  async stop(): Promise<void> {
    await this.proxy.close();
    await this.server.stop();
  }
}
