import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { BUILT_AS, type Service, type ServiceAddress, ServiceProcess } from '@postern/cli';
import type { Env } from '@postern/config';

const PROJECTS: Record<Service, string> = {
  gateway: 'api-gateway',
  identity: 'identity-service',
  handoff: 'handoff-service',
};
const KEPT_LINES = 100_000;

/** One process of a built service. It keeps its ports and its log through restarts. */
export class Replica {
  /** The latest lines of its output. */
  readonly logs: string[] = [];
  private process?: ServiceProcess;

  constructor(
    readonly service: Service,
    readonly address: ServiceAddress,
    private readonly env: Env,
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
      ended.abort(how);
    });
    await process.waitUntilReady(internalUrl, ended.signal);
    if (ended.signal.aborted) {
      throw new Error([String(ended.signal.reason), ...this.logs.slice(-20)].join('\n'));
    }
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
}
