import { Command, InvalidArgumentError, Option } from 'commander';
import type { Job } from '../sides/side';

export interface RoundOptions {
  jobs: Job[];
  rounds: number;
  seconds: number;
  warmUp: number;
  postgres: string[];
  profile?: true;
  json?: string | true;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

export function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

/** Some of `known`, with commas between; all of them by default. */
export function listOption(flags: string, known: readonly string[]): Option {
  return new Option(flags, `any of ${known.join(',')}`).default(known, 'all').argParser((text) => {
    const names = text.split(',');
    if (names.every((name) => known.includes(name))) return [...new Set(names)];
    throw new InvalidArgumentError(`Choose from ${known.join(',')}.`);
  });
}

/** The warm-up is long because Better Auth's sign-in is slower to reach its speed than Postern's. */
export function roundsCommand(
  name: string,
  jobs: readonly Job[],
  { rounds, seconds }: Pick<RoundOptions, 'rounds' | 'seconds'>,
): Command {
  return new Command(name)
    .addOption(listOption('--jobs <names>', jobs))
    .option('--rounds <count>', 'timed rounds for each side of each job', count, rounds)
    .option('--seconds <seconds>', 'the length of a round', positive, seconds)
    .option('--warm-up <seconds>', 'untimed load before the rounds', positive, 20)
    .option('--postgres <name=value...>', "changes to PostgreSQL's default settings", [])
    .option('--json [file]', 'the results as JSON: in a file, or else in place of the tables')
    .addOption(
      new Option(
        '--profile',
        "profile Postern's services into dist/profiles; one round of 8 seconds by default",
      ).implies({ rounds: 1, seconds: 8 }),
    );
}
