import { createInterface } from 'node:readline';
import { Failure } from '../admin/failure';
import { printableLines } from './print';

/** Returns only on a yes. With no terminal there is nobody to ask, so `--yes` is needed. */
export async function confirm({ yes }: { yes?: boolean }, what: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY) throw new Failure(`${what}\nNothing was done. Add --yes to go ahead.`);
  console.error(printableLines(what));
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await new Promise<string>((resolve) => {
    terminal.once('close', () => {
      resolve('');
    });
    terminal.question('This cannot be undone. Type yes to go ahead: ', resolve);
  });
  terminal.close();
  if (answer.trim().toLowerCase() !== 'yes') throw new Failure('Nothing was done.');
}
