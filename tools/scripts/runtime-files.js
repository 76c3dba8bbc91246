// node tools/scripts/runtime-files.js dist/SERVICE OUT: gathers a built service and the installed
// packages that it needs into a folder that runs by itself.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { importedPackages, lockedFolders } from './runtime-packages.js';

/** Types and source maps are half the size of many packages, and are never run. */
const NOT_RUN = /\.(d\.[cm]?ts|map)$/;

const [built, out] = process.argv.slice(2);
const { version, packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
const names = await importedPackages(join(built, 'main.js'));

cpSync(built, out, { recursive: true });
for (const folder of lockedFolders(packages, names)) {
  // An optional package for another platform.
  if (packages[folder].optional && !existsSync(folder)) continue;
  cpSync(folder, join(out, folder), {
    recursive: true,
    filter: (path) => !NOT_RUN.test(path) && path !== join(folder, 'node_modules'),
  });
}

const dependencies = Object.fromEntries(
  names.map((name) => [name, packages[`node_modules/${name}`].version]),
);
const manifest = { name: `postern-${basename(built)}`, version, type: 'module', dependencies };
writeFileSync(join(out, 'package.json'), JSON.stringify(manifest, null, 2));
