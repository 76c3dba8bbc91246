import { randomUUID } from 'node:crypto';
import type { Operation } from '../load/closed-loop';
import { type Call, find } from '../load/user';
import type { Server } from '../rig/server';

export const JOBS = ['verify', 'refresh', 'sign-in', 'one-time-token', 'password'] as const;
export type Job = (typeof JOBS)[number];

export interface Workload {
  operate: Operation;
  /** Before each round, for operations that each use something up. */
  prepare?(operations: number): Promise<void>;
}

export interface Side {
  name: string;
  database: string;
  servers: Server[];
  /** Each sets its job up, untimed. */
  jobs: Partial<Record<Job, () => Promise<Workload>>>;
}

export interface SideOptions {
  /** Distinct live sessions that a side verifies, or refreshes, in turn. */
  sessions: number;
}

/** Random, so that new rows land all over an index. */
export const newEmail = (): string => `${randomUUID().slice(-12)}@example.com`;

export function inTurn<Item>(items: Item[]): () => Item {
  let turn = 0;
  return () => items[turn++ % items.length] as Item;
}

/** Refreshes the session that has waited longest, so no two users ever hold the same one. */
export function rotating(tokens: string[], callFor: (token: string) => Call): Workload {
  // Not shift(), which is slow on a long array.
  let [taken, returned] = [0, 0];
  return {
    async operate(user) {
      const token = tokens[taken++ % tokens.length] as string;
      const { body } = await user.call(callFor(token));
      const successor = find(/"refresh_token":"([^"]+)"/, body);
      if (successor === token) throw new Error('A refresh token was not rotated.');
      tokens[returned++ % tokens.length] = successor;
    },
  };
}

export const keyedRefresh =
  (port: number, path: string) =>
  (refresh_token: string): Call => ({
    port,
    path,
    headers: `idempotency-key: ${randomUUID()}\r\n`,
    json: { refresh_token },
  });
