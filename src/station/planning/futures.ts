import { Random } from "../../foundation/common/random.js";
import { ZERO } from "../../foundation/geo/vector.js";
import type { Course } from "./legs.js";
import { canHoldPlume } from "./plume.js";
import type { Outlook, Voyage } from "./request.js";
import type { DroneKind, Target } from "./target.js";

/** How far ahead a future reaches. */
export const FUTURE_S = 9000;
/** A recorded passage never strays from its forecast, as a real ship would, so it counts for less. */
const RECORDED_SHARE = 0.8;
const FATE_STEP_S = 120;
/** Every plan draws the same futures, so that a decision changes only when the facts do. */
const SEED = 7;
/** In busier water than this, a future is cut short. */
const MOST_NEWCOMERS = 60;

/** One ship in one future. */
export interface Guest {
  /** The same for two passages of one ship. A target's is its index. */
  id: number;
  course: Course;
  /** When it is first heard, which is the time 0 of its course. */
  heardS: number;
  /** When it falls silent or stops. */
  goneS: number;
  value: number;
  /** What the station believes of its chances. A ship that is yet to be heard is believed to be sure. */
  target: Target | undefined;
}

/** The targets, and then the newcomers in the order in which they are heard. */
export type Future = Guest[];

/** Ways that the next hours may go: each target meets a fate by its chances, and past passages come again at random. */
export function sampleFutures(
  targets: readonly Target[],
  { voyages, spanS }: Outlook,
  kinds: readonly DroneKind[],
  count: number,
): Future[] {
  const random = new Random(SEED);
  const ids = new Map(targets.map(({ ship }, index) => [ship.mmsi, index]));
  const courses = voyages.map((voyage) => new VoyageCourse(voyage, kinds));
  const gapS = (): number => (-Math.log(1 - random.next()) * spanS) / voyages.length;
  const newcomers = Array.from({ length: count }, () => {
    const guests: Guest[] = [];
    for (let heardS = gapS(); heardS < FUTURE_S && guests.length < MOST_NEWCOMERS; heardS += gapS()) {
      const pick = random.below(voyages.length);
      const { mmsi, value } = voyages[pick];
      const id = mmsi === 0 ? -1 - guests.length : (ids.get(mmsi) ?? mmsi);
      const course = courses[pick];
      guests.push({ id, course, heardS, goneS: Infinity, value: RECORDED_SHARE * value, target: undefined });
    }
    return guests;
  });
  const fatesS = targets.map((target) => fatesOf(target, count, random));
  return newcomers.map((guests, future) => [
    ...targets.map((target, id) => {
      return { id, course: target, heardS: 0, goneS: fatesS[id][future], value: target.ship.value, target };
    }),
    ...guests,
  ]);
}

/** When the target is gone in each future: evenly spread over its chances, in random order. */
function fatesOf(target: Target, count: number, random: Random): number[] {
  const fatesS: number[] = [];
  let timeS = 0;
  for (let drawn = 0; drawn < count; drawn++) {
    while (timeS < FUTURE_S && target.chanceAt(timeS) > 1 - (drawn + 0.5) / count) timeS += FATE_STEP_S;
    fatesS.splice(random.below(drawn + 1), 0, timeS - FATE_STEP_S / 2);
  }
  return fatesS;
}

class VoyageCourse implements Course {
  readonly startS = 0;
  readonly stepS: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly topSpeedMps: number;
  readonly windows: number[][];

  constructor({ stepS, x, y, speedMps, windows }: Voyage, kinds: readonly DroneKind[]) {
    this.stepS = stepS;
    this.x = x;
    this.y = y;
    this.topSpeedMps = speedMps;
    this.windows = kinds.map((kind) => (canHoldPlume({ x: speedMps, y: 0 }, ZERO, kind.speedMps) ? windows : []));
  }

  xAt(timeS: number): number {
    return valueAt(this.x, timeS / this.stepS);
  }

  yAt(timeS: number): number {
    return valueAt(this.y, timeS / this.stepS);
  }
}

function valueAt(table: Float64Array, steps: number): number {
  const step = Math.min(table.length - 2, Math.floor(steps));
  return table[step] + (steps - step) * (table[step + 1] - table[step]);
}
