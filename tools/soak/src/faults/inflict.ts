import { setTimeout as sleep } from 'node:timers/promises';
import type { Stack } from '@postern/e2e';
import { RECOVERY_MS } from '../checker/availability';
import { type Fault, type FaultKind, now } from '../history';
import { FAULTS, type Scene } from './faults';

/** Faults never overlap, so that each failure has one possible excuse. */
export async function inflict(kind: FaultKind, scene: Scene): Promise<Fault> {
  const start = now();
  await FAULTS[kind](scene);
  const end = now();
  await sleep(RECOVERY_MS);
  const unwell = await unwellReplicas(scene.stack);
  // Sign-ins that the fault broke off are under way again before the next one.
  await scene.network.until((call) => call.kind === 'sign_in_code' && call.granted !== undefined);
  return { kind, start, end, unwell };
}

/** Each is asked at its own port, since the balancer would hide one that had died. */
async function unwellReplicas(stack: Stack): Promise<string[]> {
  const answers = Object.values(stack.replicas)
    .flat()
    .map(async ({ service, address }) => {
      const well = await fetch(`${address.internalUrl}/health/database`, {
        signal: AbortSignal.timeout(10_000),
      })
        .then(async (response) => (await response.text()) !== '' && response.ok)
        .catch(() => false);
      return well ? [] : [`${service} on port ${address.port}`];
    });
  return (await Promise.all(answers)).flat();
}
