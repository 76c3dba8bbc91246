import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseText } from 'csv-parse/sync';
import { type Column, columnsOf, type Fields, type FileRow, isHeader } from './columns';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_TITLE_LINES = 50;
const MAX_RECORD_BYTES = 1_000_000;
/** How databases export a missing value. A person may still be called Null. */
const NULL = /^(NULL|\\N)$/;

interface Header {
  line: number;
  delimiter: string;
  names: string[];
}

function cellsOf(text: string, delimiter: string): string[] {
  return parseText(text, { delimiter, trim: true, relax_quotes: true })[0] ?? [];
}

/** Reads past titles and Excel's `sep=` line. The delimiter is the one that makes a header. */
async function findHeader(lines: AsyncIterator<string>, firstLine: number): Promise<Header> {
  let delimiters = DELIMITERS;
  for (let line = firstLine; line < firstLine + MAX_TITLE_LINES; line++) {
    const next = await lines.next();
    if (next.done) break;
    if (/^\s*\{\s*"/.test(next.value))
      throw new Error(`The JSON starts on line ${line}. Remove the text above it.`);
    const declared = /^"?sep=(.)/i.exec(next.value)?.[1];
    if (declared) delimiters = [declared, ...DELIMITERS];
    for (const delimiter of delimiters) {
      try {
        const names = cellsOf(next.value, delimiter);
        if (isHeader(names)) return { line, delimiter, names };
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
      }
    }
  }
  throw new Error(
    'No header row was found. Start the file with the names of its columns, such as id,email,email_verified, separated by commas, semicolons or tabs.',
  );
}

function rowOf(
  line: number,
  cells: string[],
  header: Header,
  columns: (Column | undefined)[],
): FileRow {
  const { names } = header;
  const named = names.findLastIndex(Boolean) + 1;
  if (cells.length < named || cells.some((cell, at) => cell && !names[at])) {
    return {
      line,
      fault: `Its ${cells.length} values do not line up with the ${named} columns named on line ${header.line}. Look for a missing value, or a ${JSON.stringify(header.delimiter)} that needs quotes around it.`,
    };
  }
  const fields: Fields = {};
  for (const [at, column] of columns.entries()) {
    // ="007" is how an export keeps Excel from reading text as a number.
    const value = cells[at]?.replace(/^="(.*)"$/, '$1');
    if (column && value && !NULL.test(value)) fields[column] = value;
  }
  return { line, fields };
}

async function* terminated(
  lines: AsyncIterable<string>,
  delimiter: string,
): AsyncGenerator<string> {
  for await (const line of lines) {
    // Such exports do not quote the cell ="007", although CSV asks for it.
    yield `${line.replace(/(?<!")="([\w+ .-]+)"(?!")/g, (cell, text: string, at: number) =>
      at === 0 || line[at - 1] === delimiter ? text : cell,
    )}\n`;
  }
}

export async function* csvRows(
  lines: AsyncGenerator<string>,
  firstLine: number,
  ignore: string[],
): AsyncGenerator<FileRow> {
  const header = await findHeader(lines, firstLine);
  const columns = columnsOf(header.names, header.line, ignore);
  const missing = columns.includes('id')
    ? !columns.includes('email') && !columns.includes('phone') && 'email or phone'
    : 'id';
  if (missing) throw new Error(`The header on line ${header.line} has no ${missing} column.`);

  // Where each record that is parsed and not yet read begins, and last, where the next one will.
  const starts = [header.line + 1];
  const parser = parse({
    delimiter: header.delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_column_count: true,
    max_record_size: MAX_RECORD_BYTES,
    on_record(record, info) {
      starts.push(header.line + info.lines + 1);
      return record;
    },
  });
  // An error on either side reaches the loop below, through the parser.
  pipeline(Readable.from(terminated(lines, header.delimiter)), parser, () => undefined);
  try {
    for await (const record of parser as AsyncIterable<string[]>) {
      const line = starts.shift() as number;
      const cells = record.map((cell) => cell.trim());
      const repeatsHeader = header.names.every((name, at) => name.trim() === cells[at]);
      if (cells.some(Boolean) && !repeatsHeader) yield rowOf(line, cells, header, columns);
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // eslint-disable-next-line preserve-caught-error -- the parser's error quotes the row, hash and all
    throw new Error(
      `The row on line ${starts.at(-1) as number} has a quotation mark that is out of place or never closed. Put quotes around the whole value, and double those inside it.`,
    );
  }
}
