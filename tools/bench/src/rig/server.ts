import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Env } from '@postern/config';

const READY_TIMEOUT_MS = 180_000;

export interface Launch {
  name: string;
  /** For the same Node that runs the benchmark. */
  args: string[];
  env: Env;
  readyUrl: string;
  /** Opens the inspector there, for a profile. */
  inspectorPort?: number;
}

/** One process under test, with its output going to a file. */
export class Server {
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(
    readonly launch: Launch,
    private readonly logPath: string,
  ) {
    const { args, env, inspectorPort } = launch;
    const inspect = inspectorPort ? [`--inspect=127.0.0.1:${inspectorPort}`] : [];
    const log = openSync(logPath, 'a');
    this.child = spawn(process.execPath, [...inspect, ...args], {
      env: { ...env, NODE_ENV: 'production' },
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    this.ended = once(this.child, 'exit');
  }

  get pid(): number {
    return this.child.pid as number;
  }

  /** The end of its log, without the routine lines. */
  get complaints(): string {
    const lines = readFileSync(this.logPath, 'utf8').split('\n');
    const unusual = lines.filter((line) => line && !line.includes('"level":"info"'));
    return unusual.slice(-15).join('\n');
  }

  async ready(): Promise<void> {
    const deadline = Date.now() + READY_TIMEOUT_MS;
    while (this.child.exitCode === null && !this.child.signalCode && Date.now() < deadline) {
      const response = await fetch(this.launch.readyUrl).catch(() => undefined);
      await response?.arrayBuffer();
      if (response?.ok) return;
      await sleep(200);
    }
    throw new Error(`${this.launch.name} did not start.`);
  }

  /** At once: nothing that it holds is wanted, and a service would drain for seconds. */
  async stop(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }
}
