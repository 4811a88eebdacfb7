import { Floats, floats, Ints } from "./arrays";
import { Model } from "./model";
import { nearestShips } from "./nearest-ships";
import { Problem } from "./problem-tables";
import { Timetable } from "./timetable";

/** Neighbour lists are kept for this many periods of the flight. */
const PERIODS = 16;

/** A `Problem` as the search sees it: a route costs its flight time less its ships' worth. */
export class StraightLineModel extends Model {
  private readonly tables: StaticArray<Timetable>;
  /** When each ship was last planned to be met. */
  private readonly metS: Floats;
  private readonly lists: StaticArray<Ints | null>;
  private readonly distances: Floats;

  /** `Weights` in ../weights.ts explains all but the first argument. */
  constructor(
    private readonly problem: Problem,
    worthS: Floats,
    temperatureS: f64,
    private readonly periodS: f64,
    extraShips: i32,
    private readonly extraShipPriceS: f64,
  ) {
    super(worthS.length, problem.maxShips.length, worthS, temperatureS);
    const metS = floats(worthS.length).fill(periodS);
    const tables = new StaticArray<Timetable>(problem.maxShips.length);
    for (let drone = 0; drone < tables.length; drone++) {
      tables[drone] = new Timetable(problem, drone, problem.maxShips[drone] + extraShips, worthS, metS);
    }
    this.metS = metS;
    this.tables = tables;
    this.lists = new StaticArray<Ints | null>(worthS.length * PERIODS);
    this.distances = floats(worthS.length);
    this.prizes = problem.values;
    this.hasSoftLimits = extraShips > 0;
  }

  setRoute(route: i32, ships: Ints, count: i32): f64 {
    const table = this.tables[route];
    if (!table.set(ships, count)) return Infinity;
    const cost = table.landS - this.problem.startS[route] - table.gained;
    const extraShips = count - this.problem.maxShips[route];
    return extraShips > 0 ? cost + f64(extraShips) * this.extraShipPriceS * this.strictness : cost;
  }

  bestInsertion(route: i32, ship: i32, limit: f64): f64 {
    const table = this.tables[route];
    let gainS = this.worth[ship];
    if (table.count >= this.problem.maxShips[route]) gainS -= this.extraShipPriceS * this.strictness;
    if (!(limit + gainS > 0)) return Infinity;
    const delayS = table.leastDelayS(ship, limit + gainS);
    this.insertionIndex = table.insertionIndex;
    return delayS - gainS;
  }

  /** The ships that are near this one at about the time that it is met. */
  neighbours(ship: i32): Ints {
    const period = i32(min<f64>(PERIODS - 1, this.metS[ship] / this.periodS));
    const known = this.lists[ship * PERIODS + period];
    if (known) return known;
    const list = this.nearestAt(ship, (f64(period) + 0.5) * this.periodS);
    this.lists[ship * PERIODS + period] = list;
    return list;
  }

  keepsLimits(): bool {
    const maxShips = this.problem.maxShips;
    for (let route = 0; route < maxShips.length; route++) if (this.tables[route].count > maxShips[route]) return false;
    return true;
  }

  private nearestAt(ship: i32, timeS: f64): Ints {
    const problem = this.problem;
    for (let other = 0; other < this.shipCount; other++) {
      const dx = problem.x[other] - problem.x[ship] + (problem.vx[other] - problem.vx[ship]) * timeS;
      const dy = problem.y[other] - problem.y[ship] + (problem.vy[other] - problem.vy[ship]) * timeS;
      this.distances[other] = dx * dx + dy * dy;
    }
    return nearestShips(ship, this.distances);
  }
}
