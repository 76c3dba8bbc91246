import { setTimeout as sleep } from 'node:timers/promises';

/** Retries until `attempt` stops throwing and returns its value, or throws its last error. */
export async function eventually<Value>(
  attempt: () => Value | Promise<Value>,
  { timeoutMs = 15_000 }: { timeoutMs?: number } = {},
): Promise<Value> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() >= deadline) throw error;
      await sleep(50);
    }
  }
}
