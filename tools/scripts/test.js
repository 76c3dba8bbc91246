// npm test [-- NX FLAGS]: installs if need be, runs every project's tests on one throwaway
// PostgreSQL, and ends with their sum.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installIfNeeded } from './install.js';
import { nxRunMany, run, runOrExit } from './run.js';

await installIfNeeded();
await runOrExit([process.execPath, 'tools/scripts/build.js', 'tools/local-postgres']);

const folder = mkdtempSync(join(tmpdir(), 'postern-results-'));
const tests = nxRunMany('test', '--output-style=static', ...process.argv.slice(2));
const status = await run([process.execPath, 'dist/local-postgres/main.js', ...tests], {
  POSTERN_TEST_RESULTS: folder,
});
const results = readdirSync(folder).map((name) =>
  JSON.parse(readFileSync(join(folder, name), 'utf8')),
);
rmSync(folder, { recursive: true });

const sum = (count) => results.reduce((total, result) => total + count(result), 0);
const passed = sum((result) => result.numPassedTests);
const skipped = sum((result) => result.numPendingTests + result.numTodoTests);
let failed = sum((result) => result.numFailedTests + result.numRuntimeErrorTestSuites);

if (status !== 0 && failed === 0) {
  console.log('The run failed outside any test, which counts as one failure.');
  failed = 1;
}
const forbiddenSkip = skipped > 0 && process.env.POSTERN_NO_SKIP === '1';
if (forbiddenSkip) console.log('POSTERN_NO_SKIP=1 allows no skipped test.');

console.log(`${passed} passed, ${failed} failed, ${skipped} skipped`);
process.exitCode = failed > 0 || forbiddenSkip ? 1 : 0;
