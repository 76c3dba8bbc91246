import { type ChildProcess, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { addressesFrom, checkPorts } from '@postern/cli';

/** A `--port` for which every port of `postern dev` is free. */
export async function freeDevPort(triesLeft = 100): Promise<number> {
  // Below the range that the system hands out, so that no connection takes one meanwhile.
  const port = randomInt(20_000, 30_000);
  try {
    await checkPorts(addressesFrom(port));
    return port;
  } catch (error) {
    if (triesLeft === 1) throw error;
    return freeDevPort(triesLeft - 1);
  }
}

/** `postern dev`, run as from a terminal that sets none of Postern's variables. */
export class PosternDev {
  output = '';
  /** Settles when it has ended. */
  readonly status: Promise<number | null>;
  private readonly child: ChildProcess;

  constructor(command: string, args: string[], cwd?: string) {
    const child = (this.child = spawn(command, args, { cwd, env: { PATH: process.env.PATH } }));
    this.status = once(child, 'close').then(() => child.exitCode);
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text: Buffer) => (this.output += text.toString()));
    }
  }

  stop(): Promise<number | null> {
    this.child.kill('SIGTERM');
    return this.status;
  }
}
