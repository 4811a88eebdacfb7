import { Floats, Ints } from "./arrays";
import { Stop } from "./chain";
import { Flight } from "./flight";

/** The tables of `Problem` in ../model/problem.ts, which says what they mean. */
export class Problem {
  constructor(
    readonly dwellS: f64,
    readonly hasDeadlines: bool,
    private readonly x: Floats,
    private readonly y: Floats,
    private readonly vx: Floats,
    private readonly vy: Floats,
    private readonly reachByS: Floats,
    private readonly values: Floats,
    private readonly speedSquared: Floats,
    private readonly startS: Floats,
    readonly maxShips: Ints,
  ) {}

  describeShip(stop: Stop): void {
    this.describe(stop, stop.ship, 0);
    stop.reachByS = this.reachByS[stop.ship];
    stop.prize = this.values[stop.ship];
    let nearest = Infinity;
    for (let base = this.values.length; base < this.reachByS.length; base++) {
      const dx = stop.x0 - this.x[base];
      const dy = stop.y0 - this.y[base];
      nearest = min(nearest, dx * dx + dy * dy);
    }
    stop.remoteness = nearest;
  }

  /** With no ships yet. */
  flightOf(drone: i32): Flight {
    const flight = new Flight(drone);
    const base = this.values.length + drone;
    this.describe(flight.start, base + this.startS.length, this.startS[drone]);
    this.describe(flight.end, base, this.startS[drone]);
    flight.end.reachByS = this.reachByS[base];
    flight.speedSquared = this.speedSquared[drone];
    flight.dwellS = this.dwellS;
    flight.maxShips = this.maxShips[drone];
    flight.hasDeadlines = this.hasDeadlines;
    return flight;
  }

  private describe(stop: Stop, node: i32, leaveS: f64): void {
    stop.x0 = this.x[node];
    stop.y0 = this.y[node];
    stop.vx = this.vx[node];
    stop.vy = this.vy[node];
    stop.leaveS = leaveS;
    stop.x = stop.x0 + stop.vx * leaveS;
    stop.y = stop.y0 + stop.vy * leaveS;
  }
}
