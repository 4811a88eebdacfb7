import { Floats, floats, Ints, ints } from "./arrays";
import { NO_SHIP, Route } from "./chain";

const MOST_GENES = 16384;
const MOST_VISITS = 16 * MOST_GENES;
const SLOTS = 2 * MOST_GENES;

/** Routes that the search has flown, each in the best order seen for its ships. A gene is an index into these tables. */
export class GenePool {
  count: i32 = 0;
  /** A gene's ships are those from its start to the next gene's. */
  readonly ships: Ints = ints(MOST_VISITS);
  readonly starts: Ints = ints(MOST_GENES + 1);
  readonly kinds: Ints = ints(MOST_GENES);
  /** Beyond the cost of an empty route. */
  readonly costs: Floats = floats(MOST_GENES);
  private readonly keys: StaticArray<u64> = new StaticArray<u64>(MOST_GENES);
  /** A hash table of genes, each plus one. */
  private readonly slots: Ints = ints(SLOTS);

  /** Passes over a route that is empty, breaks a limit, or finds no room. */
  add(route: Route): void {
    if (route.count === 0 || !(route.trueCost < Infinity)) return;
    let key = scramble(-1 - route.kind);
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) key += scramble(stop.ship);
    const slot = this.slotOf(key);
    const cost = route.trueCost - route.idleCost;
    let gene = this.slots[slot] - 1;
    if (gene >= 0 && cost >= this.costs[gene]) return;
    if (gene < 0) {
      gene = this.count;
      if (gene === MOST_GENES || this.starts[gene] + route.count > MOST_VISITS) return;
      this.slots[slot] = ++this.count;
      this.starts[gene + 1] = this.starts[gene] + route.count;
      this.keys[gene] = key;
      this.kinds[gene] = route.kind;
    }
    this.costs[gene] = cost;
    let at = this.starts[gene];
    for (let stop = route.start.next; stop.ship !== NO_SHIP; stop = stop.next) this.ships[at++] = stop.ship;
    return;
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

  private slotOf(key: u64): i32 {
    let slot = i32(key >> 32) & (SLOTS - 1);
    while (this.slots[slot] > 0 && this.keys[this.slots[slot] - 1] !== key) slot = (slot + 1) & (SLOTS - 1);
    return slot;
  }
}

/** Summed over a route, it names the set of ships. */
function scramble(value: i32): u64 {
  const once = (u64(value) + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15;
  const twice = (once ^ (once >> 32)) * 0xbf58476d1ce4e5b9;
  return twice ^ (twice >> 29);
}
