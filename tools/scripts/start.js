// npm start [-- FLAGS]: installs and builds if need be, then becomes `postern dev FLAGS`.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { installIfNeeded } from './install.js';
import { nxRunMany, runOrExit } from './run.js';
import { SHIPPED_PROJECTS } from './shipped-projects.js';

const PROJECTS = SHIPPED_PROJECTS.map((root) => basename(root));
const STAMP = 'dist/.sources';

const filesIn = (folder) =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
    );

/** Asking Nx whether anything changed takes seconds; file sizes and times take milliseconds. */
function fingerprint() {
  const sources = ['apps', 'libs', 'tools'].flatMap(filesIn);
  const hash = createHash('sha256');
  for (const path of [...sources.sort(), 'package-lock.json', 'tsconfig.base.json']) {
    const stats = statSync(path, { throwIfNoEntry: false });
    hash.update(`${path} ${stats?.size} ${stats?.mtimeMs}\n`);
  }
  return hash.digest('hex');
}

async function buildIfNeeded() {
  const sources = fingerprint();
  const built = [STAMP, ...PROJECTS.map((name) => `dist/${name}/main.js`)].every(existsSync);
  if (built && readFileSync(STAMP, 'utf8') === sources) return;
  console.log('Building…');
  await runOrExit(nxRunMany('build', `--projects=${PROJECTS.join()}`));
  writeFileSync(STAMP, sources);
}

// npm cannot pass SIGKILL on, and Postern would be left holding its ports.
const parent = process.ppid;
setInterval(() => {
  if (process.ppid !== parent) process.kill(process.pid, 'SIGTERM');
}, 500).unref();

await installIfNeeded();
await buildIfNeeded();
process.argv.splice(2, 0, 'dev');
await import('../../bin/postern.js');
