import { sha256 } from '@postern/payload-crypto';

/** Choices that follow from a seed. Each user of it has a stream of its own, so timing changes none. */
export class Random {
  private drawn = 0;

  constructor(private readonly seed: string) {}

  stream(name: string | number): Random {
    return new Random(`${this.seed}/${name}`);
  }

  below(limit: number): number {
    return sha256(`${this.seed}#${this.drawn++}`).readUInt32BE() % limit;
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.below(left.length), 1));
  }
}
