const MAX_LINE_LENGTH = 1_000_000;
const SNIFFED_BYTES = 512;
const LINE_END = /\r\n|\n|\r/;

const SAVE_AS_CSV = 'Save it as "CSV UTF-8".';
const NOT_TEXT: [signature: string, advice: string][] = [
  ['504b0304', `This is an .xlsx or .ods workbook, or a zip archive. ${SAVE_AS_CSV}`],
  ['d0cf11e0', `This is an .xls workbook, or one with a password. ${SAVE_AS_CSV}`],
  ['1f8b', 'This is a gzip archive. Unpack it, or pipe it in through gunzip.'],
  ['fffe0000', `This file is in UTF-32. ${SAVE_AS_CSV}`],
  ['0000feff', `This file is in UTF-32. ${SAVE_AS_CSV}`],
];

/** A byte-order mark wins over `named`. Without one, the NULs beside ASCII give UTF-16 away. */
function encodingOf(head: Buffer, named = 'utf-8'): string {
  const start = head.toString('hex', 0, 4);
  const [, advice] = NOT_TEXT.find(([signature]) => start.startsWith(signature)) ?? [];
  if (advice) throw new Error(advice);
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';

  const nuls = (parity: number): number =>
    head.subarray(0, SNIFFED_BYTES).filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [nuls(0), nuls(1)];
  if (even + odd < Math.min(head.length, SNIFFED_BYTES) / 8) return named;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** A pipe may deliver a byte at a time, which is too little to tell the encoding by. */
async function* withFullHead(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of input) {
    const bytes: Buffer = head ? Buffer.concat([head, chunk]) : chunk;
    head = head && bytes.length < SNIFFED_BYTES ? bytes : undefined;
    if (!head) yield bytes;
  }
  if (head) yield head;
}

/** Every line of the input, blank ones too, whatever its encoding and line ends. */
export async function* textLines(
  input: AsyncIterable<Buffer>,
  encoding?: string,
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  let count = 0;

  function decode(strict: TextDecoder, chunk?: Buffer): string {
    try {
      return rest + strict.decode(chunk, { stream: chunk !== undefined });
    } catch {
      const lenient = new TextDecoder(strict.encoding).decode(chunk).replace(/^\ufffd+/, '');
      const line = count + (rest + (lenient.split('\ufffd')[0] ?? '')).split(LINE_END).length;
      throw new Error(
        `Line ${line} is not ${strict.encoding.toUpperCase()} text. Save the file as UTF-8, or name its code page, as in --encoding windows-1252 or --encoding shift_jis.`,
      );
    }
  }

  for await (const chunk of withFullHead(input)) {
    decoder ??= new TextDecoder(encodingOf(chunk, encoding), { fatal: true });
    // A CR at the very end waits for the LF that may follow it.
    const lines = decode(decoder, chunk).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? '';
    count += lines.length;
    if (rest.length > MAX_LINE_LENGTH)
      throw new Error(`Line ${count + 1} is too long. Give CSV or JSON Lines, one user to a line.`);
    yield* lines.map(withoutMarks);
  }
  if (decoder) yield withoutMarks(decode(decoder).replace(/\r$/, ''));
}

/** Files that were joined keep their byte-order marks, and DOS's `copy` ends one with Ctrl-Z. */
function withoutMarks(line: string): string {
  return line === '\x1a' ? '' : line.replace(/^\ufeff+/, '');
}
