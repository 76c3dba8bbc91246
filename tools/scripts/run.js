import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];

/** Runs a command to its end and gives its exit status. A signal to stop is passed on to it. */
export async function run([command, ...args], env = {}) {
  const child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  let stoppedBy;
  const forward = (signal) => child.kill((stoppedBy = signal));
  for (const signal of STOP_SIGNALS) process.on(signal, forward);
  const [status] = await once(child, 'exit');
  for (const signal of STOP_SIGNALS) process.off(signal, forward);
  return stoppedBy ? 128 + constants.signals[stoppedBy] : (status ?? 1);
}

export async function runOrExit(command, env) {
  const status = await run(command, env);
  if (status !== 0) process.exit(status);
}

export const nxRunMany = (target, ...flags) => [
  'node_modules/.bin/nx',
  'run-many',
  `--targets=${target}`,
  ...flags,
];
