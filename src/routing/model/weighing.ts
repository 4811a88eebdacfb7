import { magnitude, type Vector } from "../../foundation/geo/vector.js";
import { HORIZON_S } from "./meeting.js";
import type { Problem } from "./problem.js";

/** With more worth than this in a sum, seconds of flight would be lost in rounding. */
const MOST_WORTH_S = 1e12;
const SAMPLE_SIZE = 24;

// These were tuned on many kinds of instance at once. Each is a multiple of one of the problem's own units.
const WORTH_IN_VISITS = 5;
const LEAST_WORTH_IN_FLIGHTS_OUT = 3;
const VALUE_TEMPERATURE_IN_WORTHS = 0.4;
const TIME_TEMPERATURE_IN_LEGS = 1.8;
const EXTRA_SHIP_PRICE_IN_LEGS = 2;
/** A seat is one ship's share of a flight out. */
const EXTRA_SHIP_PRICE_IN_SEATS = 4;
const OVERTIME_PRICE = 4;
/** How far the ships may sail before later legs are worked out again. */
const TOLERANCE_IN_LEGS = 0.2;
/** For ships as fast as a drone. */
const LIST_LIFE = 0.035;
const MOST_LIST_LIFE = 10;

/** How the search is to weigh a problem. Costs are in seconds of flight. */
export interface Weights {
  worthS: Float64Array;
  temperatureS: number;
  /** A meeting that moves by less than this leaves the later legs much as they were. */
  toleranceS: number;
  /** How many uses a list of a ship's neighbours stays good for, as a multiple of the number of ships. */
  listLife: number;
  /** The first prices of a ship past `maxShips` and a second past the endurance. At Infinity the limit is hard. */
  extraShipPriceS: number;
  overtimePerS: number;
}

/** The two ways to weigh a problem, in its own units, so that the search behaves alike on any size of sea. */
export class Weighing {
  /** Each ship's value, or 0 if no drone could inspect it even by flying straight to it. */
  readonly values: Float64Array;
  readonly totalValue: number;
  /** The typical flight from a ship to one near it, and from the nearest drone to a ship. */
  private readonly legS: number;
  private readonly outS: number;
  private readonly speedMps: number;

  constructor(private readonly problem: Problem) {
    this.values = problem.values.map((value, ship) => (isReachable(problem, ship) ? value : 0));
    this.totalValue = this.values.reduce((total, value) => total + value, 0);
    const { ships, drones } = problem.spec;
    const places = ships.map((ship) => ship.at);
    const starts = drones.map((drone) => drone.start);
    const sample = places.filter((_, index) => index % Math.ceil(places.length / SAMPLE_SIZE) === 0);
    this.speedMps = Math.sqrt(Math.max(1e-6, ...problem.speedSquared));
    const typicalS = (others: Vector[], rank: number): number =>
      positiveMedian(new Float64Array(sample.map((at) => rankedDistanceM(at, others, rank)))) / this.speedMps;
    this.outS = typicalS(starts, 0);
    this.legS = Math.max(typicalS(places, 3), this.outS / Math.max(1, ships.length));
  }

  /** For choosing which ships to visit. Flight time counts a little, as it is room for more. */
  forValue(): Weights {
    const { values, legS, outS } = this;
    const typical = positiveMedian(values);
    const wantedS = Math.max(WORTH_IN_VISITS * (legS + this.problem.dwellS), LEAST_WORTH_IN_FLIGHTS_OUT * outS);
    const typicalWorthS = Math.min(wantedS, MOST_WORTH_S * (typical / Math.max(this.totalValue, typical)));
    const worthS = values.map((value) => (value / typical) * typicalWorthS);
    return {
      worthS,
      temperatureS: VALUE_TEMPERATURE_IN_WORTHS * typicalWorthS,
      ...this.drift(),
      extraShipPriceS: Infinity,
      overtimePerS: OVERTIME_PRICE,
    };
  }

  /** For shortening the flights. No saving of time makes up for any loss of value. */
  forTime(isEveryShipVisited: boolean): Weights {
    const sorted = this.values.toSorted();
    const steps = sorted.map((value, index) => value - (sorted[index - 1] ?? 0)).filter((step) => step > 0);
    // The value that outweighs any flight: the least difference between two ships, where precision allows.
    const unit = Math.max(Math.min(...steps), this.totalValue * (HORIZON_S / MOST_WORTH_S));
    const worthS = this.values.map((value) => (value > 0 ? Math.max(1, value / unit) * HORIZON_S : 0));
    // With ships left over, a place too many would always be taken.
    const hasCaps = this.problem.maxShips.some((most) => most < this.problem.shipCount);
    const seatS = this.outS / Math.max(1, ...this.problem.maxShips);
    const extraShipPriceS = EXTRA_SHIP_PRICE_IN_LEGS * this.legS + EXTRA_SHIP_PRICE_IN_SEATS * seatS;
    return {
      worthS,
      temperatureS: TIME_TEMPERATURE_IN_LEGS * this.legS,
      ...this.drift(),
      extraShipPriceS: isEveryShipVisited && hasCaps ? extraShipPriceS : Infinity,
      overtimePerS: isEveryShipVisited ? OVERTIME_PRICE : Infinity,
    };
  }

  /** The slower the ships are, the longer what has been worked out stays true. With deadlines, every second counts. */
  private drift(): Pick<Weights, "toleranceS" | "listLife"> {
    const { spec, hasDeadlines } = this.problem;
    const meanMps = spec.ships.reduce((sum, ship) => sum + magnitude(ship.velocity) / spec.ships.length, 0);
    const slowness = this.speedMps / meanMps;
    return {
      toleranceS: hasDeadlines ? 0 : TOLERANCE_IN_LEGS * this.legS * slowness,
      listLife: Math.min(MOST_LIST_LIFE, LIST_LIFE * slowness),
    };
  }
}

function isReachable(problem: Problem, ship: number): boolean {
  return problem.maxShips.some(
    (most, drone) =>
      most > 0 && problem.visitS(drone, problem.startNode(drone), problem.startS[drone], ship) < Infinity,
  );
}

/** The distance to the nearest of `others` for rank 0, the next for 1, or the farthest if there are too few. */
function rankedDistanceM(at: Vector, others: Vector[], rank: number): number {
  // A plain loop over the few least, since this runs before the compiler has warmed up.
  const leastSquared = new Float64Array(Math.min(rank + 1, others.length)).fill(Infinity);
  const last = leastSquared.length - 1;
  for (let other = 0; other < others.length; other++) {
    const dx = others[other].x - at.x;
    const dy = others[other].y - at.y;
    const squared = dx * dx + dy * dy;
    if (squared >= leastSquared[last]) continue;
    let index = last;
    for (; index > 0 && leastSquared[index - 1] > squared; index--) leastSquared[index] = leastSquared[index - 1];
    leastSquared[index] = squared;
  }
  return Math.sqrt(leastSquared[last] ?? 0);
}

/** 1 if none is positive. */
function positiveMedian(values: Float64Array): number {
  const sorted = values.filter((value) => value > 0).sort();
  return sorted[sorted.length >> 1] ?? 1;
}
