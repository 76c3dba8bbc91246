import type { FileRow } from './columns';
import { csvRows } from './csv-rows';
import { jsonRows } from './json-rows';
import { textLines } from './text-lines';
import { type Conventions, readUser, type UserRow } from './user-row';

export interface ReadOptions extends Conventions {
  encoding?: string;
  /** Columns to leave out. */
  ignore?: string[];
}

/** A row with faults still has those of its values that could be read. */
export interface Entry {
  line: number;
  user: UserRow;
  faults: string[];
}

async function* startingWith(first: string, rest: AsyncGenerator<string>): AsyncGenerator<string> {
  yield first;
  yield* rest;
}

/** The content tells the format, since standard input has no name and a file's name may be wrong. */
async function rowsIn(
  lines: AsyncGenerator<string>,
  ignore: string[],
): Promise<AsyncGenerator<FileRow>> {
  for (let line = 1; ; line++) {
    const next = await lines.next();
    if (next.done) throw new Error('The file is empty.');
    const text = next.value.trim();
    if (!text) continue;
    if (/^(\[\s*(\{|\]?$)|\{$)/.test(text))
      throw new Error(
        "This is a JSON array or indented JSON. Give JSON Lines, one object to a line: `jq -c '.[]'` makes it from an array, and `jq -c .` from objects.",
      );
    return (text.startsWith('{') ? jsonRows : csvRows)(
      startingWith(next.value, lines),
      line,
      ignore,
    );
  }
}

/** Throws when the file as a whole cannot be read. A bad row is an entry with faults. */
export async function* readUsers(
  input: AsyncIterable<Buffer>,
  options: ReadOptions = {},
): AsyncGenerator<Entry> {
  for await (const row of await rowsIn(textLines(input, options.encoding), options.ignore ?? [])) {
    yield 'fault' in row
      ? { line: row.line, user: {}, faults: [row.fault] }
      : { line: row.line, ...readUser(row.fields, options) };
  }
}
