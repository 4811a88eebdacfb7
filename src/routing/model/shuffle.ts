import type { Random } from "../../foundation/common/random.js";

/** Puts the first `count` items in a random order. */
export function shuffle(items: number[] | Int32Array, count: number, random: Random): void {
  for (let last = count - 1; last > 0; last--) {
    const other = random.below(last + 1);
    const item = items[last];
    items[last] = items[other];
    items[other] = item;
  }
}
