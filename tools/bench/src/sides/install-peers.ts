import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

export const PEERS = 'tools/bench/peers';
const STAMP = `${PEERS}/node_modules/.installed-lock`;

/** The peers are a package of their own, so that only those who compare have to install them. */
export function installPeers(): void {
  const lock = readFileSync(`${PEERS}/package-lock.json`, 'utf8');
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === lock) return;
  console.error('Installing the peers…');
  execFileSync('npm', ['ci', '--prefix', PEERS, '--ignore-scripts', '--no-audit', '--no-fund'], {
    stdio: ['ignore', process.stderr, process.stderr],
  });
  writeFileSync(STAMP, lock);
}
