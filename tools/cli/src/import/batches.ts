import type { Entry } from './read-users';

/** The services take 64 KB. This leaves room for the envelope, and for the ULK that each row gains. */
const MAX_BYTES = 60_000;
const ULK_BYTES = 48;
const MAX_ROWS = 500;

export function* batchesOf(entries: Iterable<Entry>): Generator<Entry[]> {
  let batch: Entry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const size = Buffer.byteLength(JSON.stringify(entry.user)) + ULK_BYTES;
    if (bytes + size > MAX_BYTES || batch.length === MAX_ROWS) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(entry);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
