import { MINUTE_MS } from "../../foundation/common/time.js";
import { advance, atMost, distanceM, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { WeatherReader } from "./weather.js";

// Assumptions: how long and how far a difference between the wind ashore and at sea holds, and how large it gets.
const HOLDS_MS = 30 * MINUTE_MS;
const HOLDS_M = 10_000;
const MOST_SHIFT_MPS = 8;
const DOUBT = { leastMps: 1, share: 0.2 };
/** A wind of exactly zero is the default for one that isn't known. */
const UNKNOWN_DOUBT_MPS = 4;
/** The shore's own wind counts as this many plumes. */
const SHORE_WEIGHT = 0.5;
const REMEMBERED = 8;

/** The wind at a ship: the station's, corrected by where recent plumes lay. It aims drones, and no safety limit rests on it. */
export class SeaWind {
  private shifts: { timeMs: number; place: Vector; shift: Vector }[] = [];

  constructor(private readonly weather: Pick<WeatherReader, "velocity">) {}

  /** `velocity` is that of the air, as a plume showed it. */
  learn(timeMs: number, place: Vector, velocity: Vector): void {
    const shift = atMost(subtract(velocity, this.weather.velocity), MOST_SHIFT_MPS);
    this.shifts = [...this.shifts.slice(1 - REMEMBERED), { timeMs, place, shift }];
  }

  /** `doubtMps` is the standard error along each axis. */
  at(nowMs: number, place: Vector): { velocity: Vector; doubtMps: number } {
    const shore = this.weather.velocity;
    let [sum, weights] = [ZERO, SHORE_WEIGHT];
    for (const each of this.shifts) {
      const weight = Math.exp(-Math.abs(nowMs - each.timeMs) / HOLDS_MS - distanceM(place, each.place) / HOLDS_M);
      sum = advance(sum, each.shift, weight);
      weights += weight;
    }
    const shoreDoubtMps = magnitude(shore) === 0 ? UNKNOWN_DOUBT_MPS : DOUBT.leastMps + DOUBT.share * magnitude(shore);
    // A plume shows which way it lies and little of the wind's speed, so half of the doubt always stays.
    const doubtMps = (shoreDoubtMps * (1 + SHORE_WEIGHT / weights)) / 2;
    return { velocity: advance(shore, sum, 1 / weights), doubtMps };
  }
}
