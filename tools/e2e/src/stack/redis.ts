import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { LOOPBACK } from '@postern/cli';

/** A real Redis that stores nothing on disk. */
export class Redis {
  private server?: ChildProcess;

  constructor(
    private readonly port: number,
    private readonly program = process.env.REDIS_SERVER_PATH ?? 'redis-server',
  ) {}

  get url(): string {
    return `redis://${LOOPBACK}:${this.port}`;
  }

  start(): Promise<void> {
    const { program, port } = this;
    const server = spawn(program, ['--bind', LOOPBACK, '--port', String(port), '--save', '']);
    let output = '';
    return new Promise((resolve, reject) => {
      server.once('spawn', () => (this.server = server));
      server.stdout.on('data', (chunk: Buffer) => {
        output += chunk.toString();
        if (output.includes('Ready to accept connections')) resolve();
      });
      server.once('error', (cause) => {
        reject(
          new Error(`${program} could not be run: install it or set REDIS_SERVER_PATH.`, { cause }),
        );
      });
      server.once('exit', () => {
        this.server = undefined;
        reject(new Error(`Redis did not start:\n${output}`));
      });
    });
  }

  /** Its connections stay open, and nothing answers on them. */
  hang(): void {
    this.server?.kill('SIGSTOP');
  }

  async kill(): Promise<void> {
    if (this.server?.kill('SIGKILL')) await once(this.server, 'exit');
  }
}
