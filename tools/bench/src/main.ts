// node dist/bench/main.js NAME [ARGUMENTS], from the workspace root, after a build.
import { benchImport } from './import/import.bench';

const BENCHMARKS = new Map<string, (args: string[]) => Promise<void>>([['import', benchImport]]);

const [name = '', ...args] = process.argv.slice(2);
const benchmark = BENCHMARKS.get(name);
if (benchmark) {
  await benchmark(args);
} else {
  console.error(`Name a benchmark: ${[...BENCHMARKS.keys()].join(', ')}.`);
  process.exitCode = 1;
}
