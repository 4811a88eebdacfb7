import { Airspace } from "../../foundation/geo/airspace.js";
import { advance, distanceM, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import { positionAt, velocityAt } from "../traffic/forecast.js";
import { interceptS, pathS } from "./flight-time.js";
import { legOverheadS } from "./overheads.js";
import { canHoldPlume, samplingOffset } from "./plume.js";
import type { Conditions, ItineraryVisit, LeftReason, PlanDrone, PlanShip } from "./request.js";

/** How often a ship that may not be sampled yet is looked at again. */
const WAIT_STEP_S = 10;
/** Looking for a way to a place that has none is slow, so such a ship is looked at less often. */
const SHUT_OFF_STEP_S = 120;
const MIN_STEP_S = 0.25;
const ON_TIME_S = 0.001;

type Aircraft = Pick<PlanDrone, "base" | "speedMps" | "overheads">;

/** A sampling that starts at some moment: the ship, and the drone's first and last place in its plume. */
export interface Sampling extends Pick<ItineraryVisit, "at" | "velocity" | "sample"> {
  end: Vector;
}

/** Where and when a drone is free to set out, and when it must be down. */
export interface Start {
  from: Vector;
  departS: number;
  landByS: number;
}

/** A visit, and the way home from its end. */
export interface Meeting {
  visit: ItineraryVisit;
  end: Vector;
  endS: number;
  /** How long the drone hovers before the sampling starts. */
  waitS: number;
  homeVia: Vector[];
  landS: number;
}

export function samplingAt(conditions: Conditions, ship: PlanShip, timeS: number): Sampling {
  const { dwellS } = conditions;
  const at = positionAt(ship.forecast, timeS);
  const spanS = Math.max(1, dwellS);
  const later = positionAt(ship.forecast, timeS + spanS);
  const velocity = { x: (later.x - at.x) / spanS, y: (later.y - at.y) / spanS };
  const sample = advance(at, samplingOffset(ship.aim, velocity), 1);
  return { at, velocity, sample, end: advance(sample, velocity, dwellS) };
}

/** Why no drone at all may do this sampling, if so. */
export function shipObstacle(
  conditions: Conditions,
  ship: PlanShip,
  sampling: Sampling,
  timeS: number,
): LeftReason | undefined {
  const airspace = Airspace.of(conditions.airspace);
  if (!airspace.inArea(sampling.at)) return "outside-area";
  if (magnitude(velocityAt(ship.forecast, timeS)) < conditions.minSpeedMps - 1e-6) return "too-slow";
  return airspace.isLegClear(sampling.sample, sampling.end) ? undefined : "keep-out";
}

/** Why this drone may not do a sampling that others might, if so. */
export function droneObstacle(conditions: Conditions, drone: Aircraft, sampling: Sampling): LeftReason | undefined {
  if (!inRadioRange(conditions, drone, [sampling.sample, sampling.end])) return "out-of-range";
  const canHover = magnitude(conditions.wind) < drone.speedMps;
  return canHover && canHoldPlume(sampling.velocity, conditions.wind, drone.speedMps) ? undefined : "plume";
}

export function inRadioRange(conditions: Conditions, drone: Aircraft, points: readonly Vector[]): boolean {
  return points.every((point) => distanceM(drone.base, point) <= conditions.radioRangeM);
}

/** The earliest visit that breaks no rule and lets the drone land by `landByS`. */
export function earliestMeeting(
  conditions: Conditions,
  drone: Aircraft,
  ship: PlanShip,
  start: Start,
): Meeting | undefined {
  const { from, landByS } = start;
  const gapM = distanceM(from, samplingAt(conditions, ship, start.departS).sample);
  const departS = start.departS + legOverheadS(drone, gapM);
  const { wind, dwellS } = conditions;
  const airspace = Airspace.of(conditions.airspace);
  const reachS = (turn: Vector, turnS: number, sampling: Sampling, notBeforeS: number): number => {
    const { x, y } = subtract(turn, subtract(sampling.sample, sampling.at));
    return interceptS(ship.forecast, x, y, turnS, notBeforeS, drone.speedMps, wind);
  };
  const isBarred = (sampling: Sampling, timeS: number): boolean =>
    Boolean(shipObstacle(conditions, ship, sampling, timeS) ?? droneObstacle(conditions, drone, sampling));
  let etaS = reachS(from, departS, samplingAt(conditions, ship, departS), departS);
  while (etaS + dwellS <= landByS) {
    const sampling = samplingAt(conditions, ship, etaS);
    const { at, velocity, sample, end } = sampling;
    if (isBarred(sampling, etaS)) {
      etaS = endOfWaitS(etaS, (timeS) => isBarred(samplingAt(conditions, ship, timeS), timeS), landByS);
      continue;
    }
    const via = airspace.waypoints(from, sample);
    const homeVia = via && airspace.waypoints(end, drone.base);
    if (!via || !homeVia || !inRadioRange(conditions, drone, [...via, ...homeVia])) {
      etaS += SHUT_OFF_STEP_S;
      continue;
    }
    const arriveS = departS + pathS(from, [...via, sample], drone.speedMps, wind);
    if (arriveS > etaS + ON_TIME_S) {
      const turnS = departS + pathS(from, via, drone.speedMps, wind);
      etaS = Math.max(etaS + MIN_STEP_S, reachS(via.at(-1) ?? from, turnS, sampling, Math.max(etaS, turnS)));
      continue;
    }
    const landS = etaS + dwellS + pathS(end, [...homeVia, drone.base], drone.speedMps, wind) + drone.overheads.homeS;
    // A drone could have followed the ship from here, so no later meeting gets it home sooner.
    if (landS > landByS) return undefined;
    const visit = { mmsi: ship.mmsi, etaS, at, velocity, sample, aimHeightM: ship.aim.heightM, via };
    return { visit, end, endS: etaS + dwellS, waitS: Math.max(0, etaS - arriveS), homeVia, landS };
  }
  return undefined;
}

/** When a ship that is barred at `fromS` stops being so. It is found exactly, or each report would move the meeting. */
function endOfWaitS(fromS: number, isBarred: (timeS: number) => boolean, untilS: number): number {
  let freeS = fromS + WAIT_STEP_S;
  for (; isBarred(freeS); freeS += WAIT_STEP_S) if (freeS > untilS) return Infinity;
  for (let stepS = WAIT_STEP_S / 2; stepS >= MIN_STEP_S; stepS /= 2) if (!isBarred(freeS - stepS)) freeS -= stepS;
  return freeS;
}
