// Control characters, and those that reorder or break a line: with them a name could drive the
// operator's terminal, or pass for another row.
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Shows each such character as its JSON escape. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** Parses back to the same value. JSON alone leaves DEL, C1 and bidi controls as they are. */
export function asJson(value: unknown): string {
  return printableLines(JSON.stringify(value, null, 2));
}

export type Row = Record<string, string | number | null | undefined>;

export function asTable(rows: Row[]): string {
  const columns = Object.keys(rows[0] ?? {});
  const lines = [
    columns.map((column) => column.toUpperCase().replaceAll('_', ' ')),
    ...rows.map((row) => columns.map((column) => printable(String(row[column] ?? '')) || '-')),
  ];
  const widths = columns.map((_, at) => Math.max(...lines.map((line) => line[at]?.length ?? 0)));
  const pad = (cell: string, at: number): string => cell.padEnd(widths[at] ?? 0);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

export function shortTime(time: string | null): string | undefined {
  return time?.replace(/\.\d+Z$/, 'Z');
}

/** `value` for a script, or else `text` for a person. */
export function print({ json }: { json?: boolean }, value: unknown, text: string): void {
  console.log(json ? asJson(value) : printableLines(text));
}
