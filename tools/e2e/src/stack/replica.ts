import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_AS, type Service, type ServiceAddress, ServiceProcess } from '@postern/cli';
import type { Env } from '@postern/config';

const KEPT_LINES = 100_000;
const PROBE_INTERVAL_MS = 250;

/** One process of a built service. It keeps its ports and its log through restarts. */
export class Replica {
  /** The latest lines of its output. */
  readonly logs: string[] = [];
  /** What its readiness probe last said, and so a little behind the truth, as in a cluster. */
  ready = false;
  private process?: ServiceProcess;

  constructor(
    readonly service: Service,
    readonly address: ServiceAddress,
    /** Changes take effect at the next start. */
    readonly env: Env,
  ) {}

  /** Settles when it is ready. Paths are from the workspace root, where every target runs. */
  async start(): Promise<void> {
    if (this.process) throw new Error(`This ${this.service} replica is already running.`);
    const main = resolve('dist', BUILT_AS[this.service], 'main.js');
    if (!existsSync(main)) throw new Error(`${main} is missing. Run \`npm run build\`.`);

    const { port, internalPort, internalUrl } = this.address;
    const env = { ...this.env, PORT: String(port), INTERNAL_PORT: String(internalPort) };
    const process = (this.process = new ServiceProcess(this.service, main, env, (line) => {
      if (this.logs.push(line) > 2 * KEPT_LINES) this.logs.splice(0, KEPT_LINES);
    }));
    const ended = new AbortController();
    void process.ended.then((how) => {
      this.process = undefined;
      this.ready = false;
      ended.abort(how);
    });
    await process.waitUntilReady(internalUrl, ended.signal);
    if (ended.signal.aborted) {
      throw new Error([String(ended.signal.reason), ...this.logs.slice(-20)].join('\n'));
    }
    this.ready = true;
    void this.probe(ended.signal);
  }

  /** SIGTERM: requests under way are finished. */
  async stop(): Promise<void> {
    await this.process?.stop();
  }

  /** SIGKILL: nothing is finished. */
  async kill(): Promise<void> {
    await this.process?.kill();
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  private async probe(ended: AbortSignal): Promise<void> {
    for (;;) {
      try {
        await sleep(PROBE_INTERVAL_MS, undefined, { signal: ended });
        const response = await fetch(`${this.address.internalUrl}/health/ready`, { signal: ended });
        await response.arrayBuffer();
        this.ready = response.ok;
      } catch {
        // One lost probe changes nothing: the balancer passes over a port that refuses.
        if (ended.aborted) return;
      }
    }
  }
}
