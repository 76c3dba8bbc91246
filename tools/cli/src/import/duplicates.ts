import { hash } from 'node:crypto';
import type { Entry } from './read-users';
import { Spool } from './spool';

const UNIQUE = ['id', 'email', 'phone', 'username'] as const;
const PARTS = 128;

type Key = [column: string, value: string, line: number];

/** Finds rows that share a value. The values wait on disk, and are compared one part at a time. */
export class Duplicates {
  private readonly parts = Array.from({ length: PARTS }, () => new Spool<Key>());

  add({ line, user }: Entry): void {
    for (const column of UNIQUE) {
      const value = column === 'username' ? user.username?.toLowerCase() : user[column];
      if (value === undefined) continue;
      const part = parseInt(hash('sha256', value).slice(0, 2), 16) % PARTS;
      this.parts[part]?.add([column, value, line]);
    }
  }

  /** A fault for every such row, the first too: nothing says which of them owns the value. */
  faultsByLine(): Map<number, string> {
    const faults = new Map<number, string>();
    for (const part of this.parts) {
      const firstLines = new Map<string, number>();
      for (const [column, value, line] of part) {
        const key = `${column} ${value}`;
        const first = firstLines.get(key);
        if (first === undefined) {
          firstLines.set(key, line);
          continue;
        }
        faults.set(line, `Line ${first} has the same ${column}.`);
        if (!faults.has(first)) faults.set(first, `Line ${line} has the same ${column}.`);
      }
    }
    return faults;
  }

  close(): void {
    for (const part of this.parts) part.close();
  }
}
