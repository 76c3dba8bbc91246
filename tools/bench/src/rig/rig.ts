import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { SmtpSink } from '../load/smtp-sink';
import { Postgres } from './postgres';
import { type Launch, Server } from './server';

/** What the sides share, and every process that a run starts. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'postern-bench-'));
  readonly postgres = new Postgres(join(this.folder, 'postgres'));
  readonly sink = new SmtpSink();
  readonly servers = new Set<Server>();
  smtpUrl = '';
  private closed?: Promise<void>;

  /** Leaves nothing behind, however `work` ends. */
  static async run(work: (rig: Rig) => Promise<void>): Promise<void> {
    if (process.platform !== 'linux') throw new Error('The benchmark needs Linux, for /proc.');
    const rig = new Rig();
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.once(signal, () => void rig.close().then(() => process.exit(1)));
    try {
      rig.smtpUrl = await rig.sink.listen();
      await rig.postgres.start();
      await work(rig);
    } catch (error) {
      for (const { launch, complaints } of rig.servers)
        if (complaints) console.error(`From the log of ${launch.name}:\n${complaints}\n`);
      throw error;
    } finally {
      await rig.close();
    }
  }

  async start(launch: Launch): Promise<Server> {
    if (this.closed) throw new Error('The run has ended.');
    const server = new Server(launch, join(this.folder, `${launch.name}.log`));
    this.servers.add(server);
    await server.ready();
    return server;
  }

  async stopServers(): Promise<void> {
    await Promise.all([...this.servers].map((server) => server.stop()));
    this.servers.clear();
  }

  async describe(): Promise<Record<string, string | number | undefined>> {
    const [postgres] = await this.postgres.query<Record<string, string>>(
      'postgres',
      `SELECT current_setting('server_version') AS postgres, current_setting('fsync') AS fsync,
         current_setting('synchronous_commit') AS synchronous_commit,
         current_setting('shared_buffers') AS shared_buffers`,
    );
    return {
      node: process.version,
      cpu: cpus()[0]?.model,
      cores: availableParallelism(),
      memory: `${Math.round(totalmem() / 1e9)} GB`,
      load: loadavg()[0],
      ...postgres,
    };
  }

  private close(): Promise<void> {
    return (this.closed ??= (async () => {
      await this.stopServers();
      this.sink.close();
      await this.postgres.stop();
      await rm(this.folder, { recursive: true, force: true });
    })());
  }
}
