import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { realpathSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';

export interface FolderLock {
  release(): Promise<void>;
}

/**
 * Claims an existing folder, or returns undefined when someone holds it. The lock is a listening
 * socket, so it ends with its process, however that ends; a file of process ids would go stale.
 */
export async function lockFolder(folder: string): Promise<FolderLock | undefined> {
  const digest = createHash('sha256').update(realpathSync(folder)).digest('hex').slice(0, 32);
  if (process.platform === 'linux') return listen(`\0postern-${digest}`);

  // Without Linux's abstract sockets, a killed holder leaves a file that nobody answers at.
  const path = `/tmp/postern-${digest}.lock`;
  if (await answers(path)) return undefined;
  rmSync(path, { force: true });
  return listen(path);
}

async function listen(address: string): Promise<FolderLock | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(address), 'listening');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
  return {
    release: async () => {
      await once(server.close(), 'close');
    },
  };
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
