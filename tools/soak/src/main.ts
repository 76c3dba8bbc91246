// npm run soak [-- OPTIONS], from the workspace root. See docs/reliability.md.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { check } from './checker/check';
import { report } from './report';
import { type Plan, soak } from './soak';
import { type Guard, GUARDS } from './world/bundles';
import { inWorld } from './world/world';

const atLeast =
  (least: number) =>
  (text: string): number => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };

const options = new Command('soak')
  .description(
    'Runs clients against the built services while breaking things, and checks the history.',
  )
  .option('--seed <text>', 'decides the order of faults and what each person does', '1')
  .option('--rounds <count>', 'how often each kind of fault happens', atLeast(0), 5)
  .option('--operations <count>', 'the least number of answered requests', atLeast(1), 100_000)
  .option('--clients <count>', 'people who are active at once', atLeast(1), 24)
  .option(
    '--rate <count>',
    'the most requests in a second, a double tap counting as one',
    atLeast(1),
    600,
  )
  .option('--minutes <count>', 'the run fails if it takes longer', atLeast(1), 30)
  .option('--keep <folder>', "where to write the history and the services' logs", (path) =>
    resolve(path),
  )
  .addOption(
    new Option('--break-guard <names...>', 'take guards out of a copy of the services').choices(
      Object.keys(GUARDS),
    ),
  )
  .parse()
  .opts<Plan & { minutes: number; keep?: string; breakGuard?: Guard[] }>();

const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => {
    stop.abort(new Error(`Stopped by ${signal}.`));
  });
}
setTimeout(() => {
  stop.abort(new Error(`The run did not finish in ${options.minutes} minutes.`));
}, options.minutes * 60_000).unref();

function keep(name: string, text: () => string): void {
  if (!options.keep) return;
  mkdirSync(options.keep, { recursive: true });
  writeFileSync(join(options.keep, name), text());
}

try {
  console.log(`Seed ${options.seed}. Starting the services.`);
  const history = await inWorld(options.breakGuard ?? [], (world) =>
    soak(world, options, stop.signal, console.log).finally(() => {
      for (const { service, address, logs } of Object.values(world.stack.replicas).flat())
        keep(`${service}-${address.port}.log`, () => logs.join('\n'));
    }),
  );
  keep('history.json', () => JSON.stringify(history));
  const verdicts = check(history);
  console.log(`\n${report(history, verdicts)}\n\nIt took ${process.uptime().toFixed(0)} s.`);
  process.exitCode = verdicts.some(({ violations }) => violations.length > 0) ? 1 : 0;
} catch (error) {
  console.error(stop.signal.aborted ? (stop.signal.reason as Error).message : error);
  process.exitCode = 2;
}
