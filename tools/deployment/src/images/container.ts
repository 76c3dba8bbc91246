import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';
import type { Env } from '@postern/config';
import { type Image, workdirOf } from './image-builder';

export interface Container {
  output(): string;
  /** SIGTERM. Gives the exit status. */
  stop(): Promise<number | null>;
}

/** Runs an image's command. Root becomes the image's user; anyone else is non-root already. */
export function startContainer(image: Image, env: Env): Container {
  const [command = '', ...args] = image.command;
  const [uid, gid] = image.user.split(':').map(Number);
  const child = spawn(command, args, {
    cwd: workdirOf(image),
    env: { PATH: dirname(process.execPath), ...env },
    ...(process.getuid?.() === 0 && { uid, gid }),
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text: Buffer) => (output += text.toString()));
  }
  const closed = once(child, 'close').catch((error: unknown) => (output += String(error)));
  return {
    output: () => output,
    async stop() {
      child.kill('SIGTERM');
      await closed;
      return child.exitCode;
    },
  };
}
