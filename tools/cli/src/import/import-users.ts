import { EXIT, Failure } from '../admin/failure';
import { batchesOf } from './batches';
import type { Attempt, Destination, RowResult } from './destination';
import { Duplicates } from './duplicates';
import { count, type Progress } from './progress';
import type { Entry } from './read-users';
import { Spool } from './spool';

export type Totals = Record<RowResult['outcome'], number>;

export interface ImportRun {
  destination: Destination;
  dryRun: boolean;
  progress: Progress;
  /** Called for each row that has a message, in the order of the file. */
  report: (attempt: Attempt) => void;
}

/** Reads to the end before it sends a row, so that a file that breaks off or repeats itself does no harm. */
export async function importUsers(entries: AsyncIterable<Entry>, run: ImportRun): Promise<Totals> {
  const spool = new Spool<Entry>();
  const duplicates = new Duplicates();
  try {
    let total = 0;
    try {
      for await (const entry of entries) {
        spool.add(entry);
        duplicates.add(entry);
        total++;
        run.progress.show(() => `Read ${count(total)} rows`);
      }
    } catch (error) {
      throw new Failure(`${(error as Error).message}\nNothing was imported.`);
    }
    if (total === 0) throw new Failure('The file has a header and no users.');
    return await send(withFaults(spool, duplicates.faultsByLine()), total, run);
  } finally {
    run.progress.clear();
    spool.close();
    duplicates.close();
  }
}

function* withFaults(entries: Iterable<Entry>, faults: Map<number, string>): Generator<Entry> {
  for (const entry of entries) {
    const fault = faults.get(entry.line);
    yield fault ? { ...entry, faults: [...entry.faults, fault] } : entry;
  }
}

async function send(entries: Iterable<Entry>, total: number, run: ImportRun): Promise<Totals> {
  const { destination, dryRun, progress } = run;
  const totals: Totals = { created: 0, existing: 0, refused: 0 };
  let done = 0;
  try {
    for (const batch of batchesOf(entries)) {
      const attempts = await destination.check(batch);
      if (!dryRun) await destination.write(attempts);
      for (const attempt of attempts) {
        totals[attempt.outcome]++;
        if (attempt.message) run.report(attempt);
      }
      done += batch.length;
      progress.show(() => `${dryRun ? 'Checked' : 'Sent'} ${count(done)} of ${count(total)} rows`);
    }
  } catch (error) {
    throw new Failure(
      `${(error as Error).message}\nStopped after ${count(done)} of ${count(total)} rows. It is safe to run the same command again.`,
      error instanceof Failure ? error.exitCode : EXIT.failed,
    );
  }
  return totals;
}
