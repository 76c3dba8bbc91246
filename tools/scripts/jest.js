// node tools/scripts/jest.js PATH [JEST FLAGS]: Jest in ES module mode, which Nest 12 needs.
import { spawnSync } from 'node:child_process';

const { status } = spawnSync(
  process.execPath,
  [
    '--experimental-vm-modules',
    '--disable-warning=ExperimentalWarning',
    'node_modules/jest/bin/jest.js',
    ...process.argv.slice(2),
    '--runInBand',
  ],
  { stdio: 'inherit' },
);
process.exitCode = status ?? 1;
