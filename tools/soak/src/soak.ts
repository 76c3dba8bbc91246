import { setTimeout as sleep } from 'node:timers/promises';
import { REVOCATION_MS } from './checker/safety';
import { Crowd } from './clients/crowd';
import { Network } from './clients/network';
import { PostRoom } from './clients/post-room';
import { inflict } from './faults/inflict';
import { type Fault, FAULT_KINDS, type History, now } from './history';
import { Random } from './random';
import { queuedJobs, storedState } from './world/final-state.store';
import type { World } from './world/world';

export interface Plan {
  seed: string;
  /** Each round has every kind of fault once. */
  rounds: number;
  /** The run goes on until it has had at least this many. */
  operations: number;
  clients: number;
  rate: number;
}

/** A job whose replica was killed goes to another after 30 s, at the next round of maintenance. */
const QUEUE_WAIT_MS = 120_000;

export async function soak(
  world: World,
  plan: Plan,
  outerSignal: AbortSignal,
  say: (line: string) => void,
): Promise<History> {
  const ended = new AbortController();
  const signal = AbortSignal.any([outerSignal, ended.signal]);
  const random = new Random(plan.seed);
  const network = new Network(world, plan.rate, signal);
  const postRoom = new PostRoom(world.stack.sandbox.inbox);
  const around = { network, postRoom, gatewayUrl: world.stack.urls.gateway };
  const crowd = new Crowd(around, random.stream('people'), plan.clients, signal);
  const faults: Fault[] = [];

  async function makeTrouble(): Promise<void> {
    await network.until(({ kind, granted }) => kind === 'exchange' && granted !== undefined);
    for (let round = 0; round < plan.rounds; round++) {
      for (const kind of random.stream(`round ${round}`).shuffled(FAULT_KINDS)) {
        faults.push(
          await inflict(kind, {
            ...world,
            network,
            random: random.stream(`fault ${faults.length}`),
          }),
        );
        say(`${(now() / 1000).toFixed(0)} s: ${kind}, ${network.operations} operations`);
      }
    }
    await network.until(() => network.operations >= plan.operations);
    crowd.leave();
  }

  try {
    const residents = await crowd.residents();
    // Both are waited for, so that no fault is still starting processes during the clean-up.
    await Promise.all(
      [crowd.run(residents), makeTrouble()].map((work) =>
        work.catch((error: unknown) => {
          ended.abort(error);
        }),
      ),
    );
    signal.throwIfAborted();
    await sleep(REVOCATION_MS);
    await crowd.probe();
    const deadline = now() + QUEUE_WAIT_MS;
    while (now() < deadline && (await queuedJobs(world.postgres)) > 0)
      await sleep(500, undefined, { signal });
    const final = { ...(await storedState(world.postgres)), mail: postRoom.all() };
    return { calls: network.calls, faults, signOuts: network.signOuts, final };
  } finally {
    ended.abort();
    await network.close();
  }
}
