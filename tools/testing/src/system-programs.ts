import { describe, it } from '@jest/globals';
import { type Program, searchFor } from './program-search';

/** A `describe` whose tests need a system program. Without it they are skipped, and say why. */
export function describeWithProgram(
  program: Program,
  title: string,
  define: (path: string) => void,
): void {
  const search = searchFor(program, process.env);
  if (search.verdict === 'found') {
    describe(title, () => {
      define(search.path);
    });
  } else if (search.verdict === 'skip') {
    process.stderr.write(`Skipped "${title}". ${search.reason}.\n`);
    describe.skip(`${title} (${search.reason})`, () => {
      define(program);
    });
  } else {
    it(title, () => {
      throw new Error(search.reason);
    });
  }
}
