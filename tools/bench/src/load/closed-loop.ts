import { User } from './user';

export const USERS = 16;
const STALL_MS = 60_000;

export type Operation = (user: User) => Promise<unknown>;

export interface Load {
  /** Until the last operation ended, so that none is done for free. */
  seconds: number;
  latenciesMs: number[];
}

/** Each user begins an operation when its last one ends, up to either limit. One failure fails all. */
export async function closedLoop(
  operate: Operation,
  { seconds = Infinity, operations = Infinity },
): Promise<Load> {
  const users = Array.from({ length: USERS }, () => new User());
  const latenciesMs: number[] = [];
  const started = performance.now();
  const deadline = started + seconds * 1000;
  let left = operations;

  const loop = async (user: User): Promise<void> => {
    for (let begun = performance.now(); begun < deadline && left-- > 0;) {
      await operate(user);
      const ended = performance.now();
      latenciesMs.push(ended - begun);
      begun = ended;
    }
  };
  let watchdog: NodeJS.Timeout | undefined;
  const stalled = new Promise<never>((_, reject) => {
    let seen = 0;
    watchdog = setInterval(() => {
      if (latenciesMs.length === seen) reject(new Error('No reply or mail came for a minute.'));
      seen = latenciesMs.length;
    }, STALL_MS);
  });
  try {
    await Promise.race([Promise.all(users.map(loop)), stalled]);
    return { seconds: (performance.now() - started) / 1000, latenciesMs };
  } finally {
    left = 0;
    clearInterval(watchdog);
    for (const user of users) user.leave();
  }
}

/** Makes what a job needs, outside its timed window. */
export async function collect<Item>(
  count: number,
  make: (user: User) => Promise<Item>,
): Promise<Item[]> {
  const items: Item[] = [];
  await closedLoop(async (user) => items.push(await make(user)), { operations: count });
  return items;
}
