import { Floats, floats, Ints, ints } from "./arrays";
import { NO_SHIP, Route } from "./chain";

/** A pool has room for this many visits for each gene. */
export const MEAN_VISITS = 16;

/** Routes, each in the best order seen for its ships. A gene is an index into these tables. */
export class GenePool {
  count: i32 = 0;
  /** A gene's ships are those from its start to the next gene's. */
  readonly ships: Ints;
  readonly starts: Ints;
  readonly kinds: Ints;
  readonly costs: Floats;
  private readonly keys: StaticArray<u64>;
  /** A hash table of genes, each plus one. */
  private readonly slots: Ints;

  /** `mostGenes` is a power of two. */
  constructor(mostGenes: i32) {
    this.ships = ints(MEAN_VISITS * mostGenes);
    this.starts = ints(mostGenes + 1);
    this.kinds = ints(mostGenes);
    this.costs = floats(mostGenes);
    this.keys = new StaticArray<u64>(mostGenes);
    this.slots = ints(2 * mostGenes);
  }

  /** At its cost beyond that of an empty route. Passes over one that is empty, breaks a limit, or finds no room. */
  add(route: Route): void {
    if (route.count === 0 || !(route.trueCost < Infinity)) return;
    let key = scramble(-1 - route.kind);
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) key += scramble(stop.ship);
    let at = this.admit(key, route.kind, route.count, route.trueCost - route.idleCost);
    if (at >= 0)
      for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) this.ships[at++] = stop.ship;
  }

  /** The same for the first `count` of a list. */
  put(kind: i32, ships: Ints, count: i32, cost: f64): void {
    let key = scramble(-1 - kind);
    for (let index = 0; index < count; index++) key += scramble(ships[index]);
    const at = this.admit(key, kind, count, cost);
    if (at >= 0) for (let index = 0; index < count; index++) this.ships[at + index] = ships[index];
  }

  clear(): void {
    this.count = 0;
    this.slots.fill(0);
  }

  /** Drops the genes whose score is above `most`, and numbers the rest afresh. */
  keep(scores: Floats, most: f64): void {
    const starts = this.starts;
    let kept = 0;
    this.slots.fill(0);
    for (let gene = 0, at = 0; gene < this.count; gene++) {
      if (!(scores[gene] <= most)) continue;
      for (let from = starts[gene], end = starts[gene + 1]; from < end; from++) this.ships[at++] = this.ships[from];
      this.keys[kept] = this.keys[gene];
      this.kinds[kept] = this.kinds[gene];
      this.costs[kept] = this.costs[gene];
      this.slots[this.slotOf(this.keys[kept])] = kept + 1;
      starts[++kept] = at;
    }
    this.count = kept;
  }

  /** Where the route's ships are to be written, or -1 if it is not wanted. */
  private admit(key: u64, kind: i32, count: i32, cost: f64): i32 {
    const slot = this.slotOf(key);
    let gene = this.slots[slot] - 1;
    if (gene >= 0 && cost >= this.costs[gene]) return -1;
    if (gene < 0) {
      gene = this.count;
      if (gene === this.costs.length || this.starts[gene] + count > this.ships.length) return -1;
      this.slots[slot] = ++this.count;
      this.starts[gene + 1] = this.starts[gene] + count;
      this.keys[gene] = key;
      this.kinds[gene] = kind;
    }
    this.costs[gene] = cost;
    return this.starts[gene];
  }

  private slotOf(key: u64): i32 {
    const last = this.slots.length - 1;
    let slot = i32(key >> 32) & last;
    while (this.slots[slot] > 0 && this.keys[this.slots[slot] - 1] !== key) slot = (slot + 1) & last;
    return slot;
  }
}

/** Summed over a route, it names the set of ships. */
function scramble(value: i32): u64 {
  const once = (u64(value) + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15;
  const twice = (once ^ (once >> 32)) * 0xbf58476d1ce4e5b9;
  return twice ^ (twice >> 29);
}
