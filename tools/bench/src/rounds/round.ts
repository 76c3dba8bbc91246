import { setTimeout as sleep } from 'node:timers/promises';
import { closedLoop, type Load } from '../load/closed-loop';
import { cpuMsOf, cpuMsWithChildren } from '../rig/proc';
import type { Rig } from '../rig/rig';
import type { Server } from '../rig/server';
import type { Side, Workload } from '../sides/side';
import { startProfile } from './profiler';
import { sum } from './statistics';

export interface Contender {
  side: Side;
  workload: Workload;
  /** Operations a second, when it last ran. */
  pace: number;
}

export interface Round extends Load {
  serverCpuMs: Record<string, number>;
  postgresCpuMs: number;
  /** The users and the mail sink. */
  generatorCpuMs: number;
  /** Of the other sides' servers, which should be idle. */
  strayCpuMs: number;
}

const QUIET = { windowMs: 150, cpuMs: 20, tries: 100 };

const cpuMsOfAll = (servers: Server[]): number => sum(servers.map(({ pid }) => cpuMsOf(pid)));

/** One timed window, on a machine that has finished with the one before. */
export async function runRound(
  rig: Rig,
  contender: Contender,
  seconds: number,
  profileAs?: string,
): Promise<Round> {
  const { side, workload } = contender;
  let operations = Infinity;
  if (workload.prepare) {
    // If they run out, the round ends early, and its rate is as true.
    operations = Math.ceil(contender.pace * seconds * 1.1);
    await workload.prepare(operations);
  }
  await untilQuiet(rig);
  const saveProfiles = profileAs ? await startProfiles(side, profileAs) : undefined;

  const others = [...rig.servers].filter((server) => !side.servers.includes(server));
  const postgres = meter(() => cpuMsWithChildren(rig.postgres.pid));
  const servers = side.servers.map(({ launch, pid }) => ({
    name: launch.name,
    used: meter(() => cpuMsOf(pid)),
  }));
  const stray = meter(() => cpuMsOfAll(others));
  const generator = meter(() => cpuMsOf(process.pid));
  const load = await closedLoop(workload.operate, { seconds, operations });
  const round = {
    ...load,
    generatorCpuMs: generator(),
    strayCpuMs: stray(),
    serverCpuMs: Object.fromEntries(servers.map(({ name, used }) => [name, used()])),
    postgresCpuMs: postgres(),
  };
  await saveProfiles?.();
  contender.pace = rateOf(round);
  return round;
}

export const rateOf = ({ latenciesMs, seconds }: Load): number => latenciesMs.length / seconds;

/** Returns the way to read how far a count has risen since now. */
function meter(read: () => number): () => number {
  const start = read();
  return () => read() - start;
}

async function untilQuiet(rig: Rig): Promise<void> {
  for (let tries = 0; tries < QUIET.tries; tries++) {
    const used = meter(() => cpuMsOfAll([...rig.servers]) + cpuMsWithChildren(rig.postgres.pid));
    await sleep(QUIET.windowMs);
    if (used() <= QUIET.cpuMs) return;
  }
  throw new Error('The servers or PostgreSQL stay busy with no load, so no round would be fair.');
}

async function startProfiles({ servers }: Side, prefix: string): Promise<() => Promise<unknown>> {
  const saves = await Promise.all(
    servers.map(async ({ launch: { name, inspectorPort } }) => {
      const save = inspectorPort ? await startProfile(inspectorPort) : undefined;
      return async () => save?.(`${prefix}-${name}`);
    }),
  );
  return () => Promise.all(saves.map((save) => save()));
}
