import { Floats, floats } from "./arrays";
import { Stop, Stops } from "./chain";

const LIST_LENGTH = 32;

/** For each ship, the others that lie nearest. */
export class Neighbours {
  /** For the model to fill before `rank`: each ship's distance from the one in question. */
  readonly distances: Floats;
  private readonly lists: StaticArray<Stops | null>;
  private readonly kept: Floats = floats(LIST_LENGTH);

  constructor(private readonly ships: Stops) {
    this.distances = floats(ships.length);
    this.lists = new StaticArray<Stops | null>(ships.length);
  }

  /** Null until it has been ranked. */
  @inline
  of(ship: Stop): Stops | null {
    return this.lists[ship.ship];
  }

  rank(ship: Stop): Stops {
    const ships = this.ships;
    const distances = this.distances;
    const kept = this.kept;
    const length = min(LIST_LENGTH, ships.length - 1);
    const known = this.of(ship);
    const list = known ? known : new StaticArray<Stop>(length);
    this.lists[ship.ship] = list;
    if (length === 0) return list;
    // The last list is nearly right, so starting from it leaves little to sort.
    let count = 0;
    for (; known && count < length; count++) {
      const other = list[count];
      this.sortIn(list, count, other);
      distances[other.ship] = NaN;
    }
    for (let other = 0; other < ships.length; other++) {
      if (count === length && !(distances[other] < kept[length - 1])) continue;
      if (other !== ship.ship) this.sortIn(list, count < length ? count++ : length - 1, ships[other]);
    }
    return list;
  }

  @inline
  private sortIn(list: Stops, from: i32, other: Stop): void {
    const kept = this.kept;
    const distance = this.distances[other.ship];
    let index = from;
    for (; index > 0 && kept[index - 1] > distance; index--) {
      kept[index] = kept[index - 1];
      list[index] = list[index - 1];
    }
    kept[index] = distance;
    list[index] = other;
  }
}
