import { peakMegabytesOf } from '../rig/proc';
import type { Rig } from '../rig/rig';
import type { Job, Side } from '../sides/side';
import type { RoundOptions } from './options';
import { type Contender, rateOf, type Round, runRound } from './round';
import { median, percentile, sum } from './statistics';

export interface Result {
  job: Job;
  side: string;
  /** Operations a second, in each round and as their median. */
  rates: number[];
  rate: number;
  p50Ms: number;
  p99Ms: number;
  /** Microseconds of CPU for each operation. */
  cpu: { servers: Record<string, number>; postgres: number; generator: number };
  /** Each server's peak so far in the run. */
  peakMegabytes: Record<string, number>;
}

const FIRST_PACE = 500;
const ATTEMPTS = 3;

/** Warms up every side that has the job, then gives them rounds in turn. */
export async function interleave(
  rig: Rig,
  job: Job,
  sides: Side[],
  { rounds, seconds, warmUp, profile }: RoundOptions,
  afterRound?: (side: Side) => Promise<unknown>,
): Promise<Result[]> {
  const entries: (Contender & { rounds: Round[] })[] = [];
  for (const side of sides) {
    const setUp = side.jobs[job];
    if (!setUp) continue;
    console.error(`${job} ${side.name}: setting up and warming up`);
    const entry = { side, workload: await setUp(), pace: FIRST_PACE, rounds: [] };
    await runRound(rig, entry, warmUp);
    await afterRound?.(side);
    entries.push(entry);
  }
  for (let nth = 1; nth <= rounds; nth++) {
    // Nobody always goes first.
    for (const entry of nth % 2 ? entries : entries.toReversed()) {
      const round = await undisturbed(() =>
        runRound(rig, entry, seconds, profile && `${job}-${nth}`),
      );
      entry.rounds.push(round);
      console.error(`${job} ${nth}/${rounds} ${entry.side.name}: ${rateOf(round).toFixed(1)}/s`);
      await afterRound?.(entry.side);
    }
  }
  return entries.map((entry) => summarise(job, entry.side, entry.rounds));
}

/** A round is run again if other sides, with a sweep perhaps, took over a tenth of a core from it. */
async function undisturbed(run: () => Promise<Round>): Promise<Round> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const round = await run();
    if (round.strayCpuMs <= Math.max(1, round.seconds) * 100) return round;
    console.error(`Round dropped: other sides used ${round.strayCpuMs} ms of CPU in it.`);
  }
  throw new Error("One side's background work keeps running in another's rounds.");
}

function summarise(job: Job, { name, servers }: Side, rounds: Round[]): Result {
  const latencies = rounds.flatMap(({ latenciesMs }) => latenciesMs);
  const rates = rounds.map(rateOf);
  const perOperation = (cpuMs: (round: Round) => number): number =>
    Math.round((1000 * sum(rounds.map(cpuMs))) / latencies.length);
  return {
    job,
    side: name,
    rates,
    rate: median(rates),
    p50Ms: median(latencies),
    p99Ms: percentile(latencies, 99),
    cpu: {
      servers: Object.fromEntries(
        servers.map(({ launch }) => [
          launch.name,
          perOperation((round) => round.serverCpuMs[launch.name] ?? 0),
        ]),
      ),
      postgres: perOperation((round) => round.postgresCpuMs),
      generator: perOperation((round) => round.generatorCpuMs),
    },
    peakMegabytes: Object.fromEntries(
      servers.map(({ launch, pid }) => [launch.name, peakMegabytesOf(pid)]),
    ),
  };
}
