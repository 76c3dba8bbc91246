import { lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Whom the server runs as. Undefined stands for the current user. */
export type Account = { uid: number; gid: number } | undefined;

const NOBODY = { uid: 65_534, gid: 65_534 };

/** PostgreSQL refuses root, so root runs it as the folder's owner, or else as `nobody`. */
export function accountFor(folder: string): Account {
  if (process.getuid?.() !== 0) return undefined;
  const { uid, gid } = statSync(folder);
  return uid === 0 ? NOBODY : { uid, gid };
}

/** Gives a folder and its contents to the account, without following links. */
export function handOver(folder: string, account: Account): void {
  if (!account) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) handOver(path, account);
    else lchownSync(path, account.uid, account.gid);
  }
  lchownSync(folder, account.uid, account.gid);
}
