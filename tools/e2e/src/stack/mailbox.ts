import { EventEmitter, once } from 'node:events';
import type { Message } from '@postern/sandbox';

const WAIT_MS = 15_000;

/** Hands out each code that arrives once, in order, so that nobody reads an earlier one by mistake. */
export class Mailbox {
  private readonly unread = new Map<string, string[]>();
  private readonly arrivals = new EventEmitter();

  receive({ to, text }: Pick<Message, 'to' | 'text'>): void {
    const code = /\b\d{6}\b/.exec(text)?.[0];
    if (code === undefined) return;
    this.unread.set(to, [...(this.unread.get(to) ?? []), code]);
    this.arrivals.emit(to);
  }

  /** Waits for a code to this address, given in its stored form. */
  async nextCode(to: string): Promise<string> {
    for (;;) {
      const [code, ...later] = this.unread.get(to) ?? [];
      if (later.length > 0) this.unread.set(to, later);
      else this.unread.delete(to);
      if (code !== undefined) return code;
      await once(this.arrivals, to, { signal: AbortSignal.timeout(WAIT_MS) }).catch(() => {
        throw new Error(`No code reached ${to}.`);
      });
    }
  }
}
