import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';

/** Opaque tokens and what each stands for. The oldest are forgotten in a long run. */
export class Ledger<Entry extends object> {
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: 100_000,
    sizeCalculation: () => 1,
  });

  constructor(private readonly prefix: string) {}

  add(entry: Entry): string {
    const token = this.prefix + randomBytes(32).toString('hex');
    this.entries.set(token, entry);
    return token;
  }

  get(token: string | null): Entry | undefined {
    return this.entries.get(token ?? '');
  }

  take(token: string | null): Entry | undefined {
    const entry = this.get(token);
    this.entries.delete(token ?? '');
    return entry;
  }

  removeWhere(matches: (entry: Entry) => boolean): void {
    for (const [token, entry] of [...this.entries]) if (matches(entry)) this.entries.delete(token);
  }
}
