import { setTimeout as sleep } from 'node:timers/promises';
import type { Service } from '@postern/cli';
import { PROMPT_MS } from '../checker/availability';
import type { Network } from '../clients/network';
import { type CallKind, failed, type FaultKind } from '../history';
import type { Random } from '../random';
import type { FaultProxy } from '../world/fault-proxy';
import type { World } from '../world/world';

export interface Scene extends World {
  network: Network;
  random: Random;
}

const OUTAGE_MS = 2000;
const STALL_MS = 150;

/** Each does its harm, and settles when it has put right what an operator or a cluster would. */
export const FAULTS: Record<FaultKind, (scene: Scene) => Promise<void>> = {
  gateway_killed: (scene) => killInMidRequest(scene, 'gateway', 'refresh'),
  identity_killed: (scene) => killInMidRequest(scene, 'identity', 'sign_in_code'),
  handoff_killed: (scene) => killInMidRequest(scene, 'handoff', 'exchange'),

  async rolling_restart({ stack }) {
    await Promise.all(
      Object.values(stack.replicas).map(async (replicas) => {
        for (const replica of replicas) await replica.restart();
      }),
    );
  },

  async database_crash({ postgres }) {
    const crash = await postgres.prepareCrash();
    await crash();
    await sleep(OUTAGE_MS);
    await postgres.restart();
  },

  async database_hang({ postgres: { proxy } }) {
    proxy.hold('requests', 'replies');
    await sleep(PROMPT_MS + 500);
    proxy.release();
  },

  // The service cannot tell whether its write was committed.
  database_replies_dropped: (scene) => dropReplies(scene, [scene.postgres.proxy], 5),
  replies_dropped: (scene) => dropReplies(scene, Object.values(scene.fronts), 20),

  async redis_lost({ redis }) {
    redis.hang();
    await sleep(OUTAGE_MS / 2);
    await redis.kill();
    await sleep(OUTAGE_MS / 2);
    await redis.start();
  },

  async smtp_lost({ stack: { sandbox }, network }) {
    await sandbox.stopSmtp();
    await Promise.all([sleep(OUTAGE_MS), network.next('send_code').then(({ ended }) => ended)]);
    await sandbox.startSmtp();
  },

  async identity_lost({ stack: { replicas }, network }) {
    await Promise.all(replicas.identity.map((replica) => replica.kill()));
    await Promise.all([sleep(OUTAGE_MS), network.until(failed)]);
    await Promise.all(replicas.identity.map((replica) => replica.start()));
  },
};

async function dropReplies(
  { network, random }: Scene,
  proxies: FaultProxy[],
  percent: number,
): Promise<void> {
  for (const proxy of proxies) proxy.dropsReply = () => random.percent(percent);
  await Promise.all([sleep(OUTAGE_MS), network.until(failed)]);
  for (const proxy of proxies) proxy.dropsReply = undefined;
}

/**
 * Catches a request part-way by holding the database's replies, and kills a replica. If the request
 * turns out to be at the other one, that is killed too.
 */
async function killInMidRequest(
  { stack, postgres: { proxy }, network, random }: Scene,
  service: Service,
  kind: CallKind,
): Promise<void> {
  const killed = [];
  while (killed.length === 0) {
    const { ended } = await network.next(kind);
    await sleep(random.below(8));
    proxy.hold('replies');
    for (const replica of random.shuffled(stack.replicas[service])) {
      if (await Promise.race([ended, sleep(STALL_MS)])) break;
      await replica.kill();
      killed.push(replica);
    }
    proxy.release();
  }
  await Promise.all(killed.map((replica) => replica.start()));
}
