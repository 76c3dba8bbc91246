import { columnsOf, type Fields, type FileRow } from './columns';

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"?|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi;

/** Numbers are read as text, since JSON.parse would round a long id to another user's. */
function objectIn(text: string): Record<string, unknown> | undefined {
  if (!text.startsWith('{')) return undefined;
  try {
    return JSON.parse(
      text.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`)),
    ) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

function rowOf(line: number, text: string, ignore: string[]): FileRow {
  const object = objectIn(text);
  if (!object) return { line, fault: 'It is not one whole JSON object.' };
  const values = Object.values(object);
  const fields: Fields = {};
  for (const [at, column] of columnsOf(Object.keys(object), line, ignore).entries()) {
    const value = values[at];
    if (!column || value === null) continue;
    if (typeof value !== 'string' && typeof value !== 'boolean')
      return { line, fault: `${column} must be a single value, not a list or an object.` };
    const trimmed = String(value).trim();
    if (trimmed) fields[column] = trimmed;
  }
  return { line, fields };
}

export async function* jsonRows(
  lines: AsyncIterable<string>,
  firstLine: number,
  ignore: string[],
): AsyncGenerator<FileRow> {
  let line = firstLine;
  for await (const text of lines) {
    if (text.trim()) yield rowOf(line, text.trim(), ignore);
    line++;
  }
}
