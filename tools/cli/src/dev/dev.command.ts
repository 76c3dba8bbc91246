import { Command, InvalidArgumentError } from 'commander';
import { HIGHEST_BASE_PORT, LOOPBACK } from './addresses';
import { type DevOptions, DevStack } from './dev-stack';

export function devCommand(dist: string): Command {
  return new Command('dev')
    .description('Run the three services, PostgreSQL and the sandbox on this machine.')
    .option(
      '--port <port>',
      "the gateway's port; identity, handoff and the sandbox take the next three, and internal ports are 100 higher",
      parsePort,
      4000,
    )
    .option('--data-dir <folder>', 'where the database and secrets are kept', '.postern')
    .option('--config <file>', 'your own postern.yaml, in place of the three demo apps')
    .option(
      '--identity-host <host>',
      `the identity service's public host; ${LOOPBACK} keeps its cookies apart, as in production`,
      parseHost,
      'localhost',
    )
    .action(async (options: DevOptions) => {
      const stack = new DevStack(options, { dist, env: process.env, say: console.log });
      // Not `once`: under npm, Ctrl-C arrives twice, and the second must not cut the stop short.
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
        process.on(signal, () => {
          stack.stop();
        });
      }
      // A closed terminal or pipe is no reason to crash half-way through stopping.
      process.stdout.on('error', () => undefined);
      await stack.run();
    });
}

function parsePort(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= HIGHEST_BASE_PORT) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${HIGHEST_BASE_PORT}.`);
}

function parseHost(text: string): string {
  if (text === LOOPBACK || text === 'localhost') return text;
  throw new InvalidArgumentError(`It must be localhost or ${LOOPBACK}.`);
}
