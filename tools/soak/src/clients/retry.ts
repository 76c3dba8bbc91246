import { setTimeout as sleep } from 'node:timers/promises';
import { isPosternError } from '@postern/client';
import type { Reply } from './wire';

const PAUSE_MS = 250;

/** A person stops here, for a reason that is in the history. The checker judges that reason. */
export class GaveUp extends Error {}

const isOutage = (error: unknown): boolean =>
  isPosternError(error) &&
  (error.status === 0 || error.status >= 500) &&
  error.code !== 'host_not_allowed';

export const isSetback = (error: unknown): boolean =>
  error instanceof GaveUp ||
  isPosternError(error, 'network_error') ||
  (isPosternError(error) && error.status >= 400);

/** Tries again through an outage, as an app would. */
export async function patiently<Result>(
  attempt: () => Promise<Result>,
  tries = 60,
): Promise<Result> {
  for (let left = tries - 1; ; left--) {
    try {
      return await attempt();
    } catch (error) {
      if (left === 0 || !(isOutage(error) || error instanceof GaveUp)) throw error;
    }
    await sleep(PAUSE_MS);
  }
}

/** Sends until the service gives a verdict. */
export function untilAnswered(send: () => Promise<Reply | undefined>): Promise<Reply> {
  return patiently(async () => {
    const reply = await send();
    if (!reply || reply.status >= 500) throw new GaveUp();
    return reply;
  });
}
