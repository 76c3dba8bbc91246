import { randomUUID } from 'node:crypto';
import { appendFileSync, closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';

const BUFFER_SIZE = 16_384;

/** A list on disk. Its file is unlinked while still empty, so even a killed import leaves no hashes behind. */
export class Spool<Item> {
  private descriptor?: number;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_SIZE);
  private used = 0;

  add(item: Item): void {
    const text = `${JSON.stringify(item)}\n`;
    if (this.used + Buffer.byteLength(text) <= BUFFER_SIZE) {
      this.used += this.buffer.write(text, this.used);
      return;
    }
    this.descriptor ??= namelessFile();
    appendFileSync(
      this.descriptor,
      Buffer.concat([this.buffer.subarray(0, this.used), Buffer.from(text)]),
    );
    this.used = 0;
  }

  *[Symbol.iterator](): Generator<Item> {
    const decoder = new StringDecoder();
    let rest = '';
    for (const chunk of this.chunks()) {
      const lines = (rest + decoder.write(chunk)).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) yield JSON.parse(line) as Item;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private *chunks(): Generator<Buffer> {
    const chunk = Buffer.allocUnsafe(BUFFER_SIZE);
    for (let position = 0; this.descriptor !== undefined;) {
      const size = readSync(this.descriptor, chunk, 0, BUFFER_SIZE, position);
      if (size === 0) break;
      position += size;
      yield chunk.subarray(0, size);
    }
    yield this.buffer.subarray(0, this.used);
  }
}

function namelessFile(): number {
  const path = join(tmpdir(), `postern-import-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
