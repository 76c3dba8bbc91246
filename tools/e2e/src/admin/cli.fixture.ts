import { execFile } from 'node:child_process';
import type { Stack } from '../index';

export interface Run {
  status: number;
  stdout: string;
  stderr: string;
}

/** The built CLI, pointed at a stack as an operator would point it at a deployment. */
export function cliFor(stack: Stack) {
  const run = (args: string[], env = {}) =>
    new Promise<Run>((resolve) => {
      const connection = {
        GATEWAY_INTERNAL_URL: stack.addresses.gateway.internalUrl,
        IDP_INTERNAL_URL: stack.addresses.identity.internalUrl,
        HANDOFF_INTERNAL_URL: stack.addresses.handoff.internalUrl,
        ADMIN_API_KEY: stack.secrets.ADMIN_API_KEY,
      };
      const options = { env: { ...connection, ...env }, timeout: 60_000 };
      execFile(process.execPath, ['bin/postern.js', ...args], options, (error, stdout, stderr) => {
        resolve({ status: error ? Number(error.code ?? -1) : 0, stdout, stderr });
      });
    });

  async function json(...args: string[]) {
    const { status, stdout, stderr } = await run([...args, '--json']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return JSON.parse(stdout);
  }
  return { run, json };
}
