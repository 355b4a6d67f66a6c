import { seededRandom } from "../case-sources.mjs";

/** The same choices for the same seed. */
export class Random {
  readonly below: (bound: number) => number;

  constructor(seed: string) {
    this.below = seededRandom(seed);
  }

  /** Both ends are included. */
  between(low: number, high: number) {
    return low + this.below(high - low + 1);
  }

  chance(percent: number) {
    return this.below(100) < percent;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)] as Item;
  }

  /** That many different items, in any order. */
  some<Item>(items: readonly Item[], count: number) {
    const left = [...items];
    return Array.from(
      { length: Math.min(count, left.length) },
      () => left.splice(this.below(left.length), 1)[0] as Item,
    );
  }

  times<Item>(low: number, high: number, make: () => Item) {
    return Array.from({ length: this.between(low, high) }, make);
  }
}
