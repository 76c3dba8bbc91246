import { setTimeout as sleep } from 'node:timers/promises';
import type { Inbox } from '@postern/sandbox';
import { type FinalState, now } from '../history';

const POLL_MS = 20;
const PATIENCE_MS = 4000;

/** Keeps each different mail. Delivery is at least once, so copies are expected and dropped. */
export class PostRoom {
  private readonly texts = new Map<string, Set<string>>();
  private lastId = 0;

  constructor(private readonly inbox: Inbox) {}

  /** The person's code of this number, from 0. Like a real person, this gives up after a while. */
  async code(person: string, number: number): Promise<string | undefined> {
    const deadline = now() + PATIENCE_MS;
    while (now() < deadline) {
      this.collect();
      const code = [...(this.texts.get(person) ?? [])].flatMap((text) => codeIn(text) ?? [])[
        number
      ];
      if (code) return code;
      await sleep(POLL_MS);
    }
    return undefined;
  }

  all(): FinalState['mail'] {
    this.collect();
    return [...this.texts].flatMap(([person, texts]) =>
      [...texts].map((text) => ({
        person,
        kind: codeIn(text) ? ('code' as const) : ('other' as const),
      })),
    );
  }

  private collect(): void {
    const newestFirst = this.inbox.all();
    const unread = newestFirst.slice(0, (newestFirst[0]?.id ?? 0) - this.lastId);
    for (const { id, to, text } of unread.reverse()) {
      this.texts.set(to, (this.texts.get(to) ?? new Set<string>()).add(text));
      this.lastId = id;
    }
  }
}

const codeIn = (text: string): string | undefined => /(?<=^|\s)\d{6}(?=[\s.]|$)/.exec(text)?.[0];
