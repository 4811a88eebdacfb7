import { distanceM } from "../../foundation/geo/vector.js";
import { errorAtM, type Forecast, positionAt } from "./forecast.js";
import type { Tally, WaterMap } from "./water-map.js";

// The coefficients are two logistic regressions of what became of forecast ships in five recorded logs.
// They held on four other logs.

/** The chance that a ship is still heard and under way: now, and then every `PROSPECT_STEP_S`. */
export type Prospects = Float32Array;

const PROSPECT_STEP_S = 120;
const STEPS = 46;
/** For a ship that has been heard only once. */
const UNKNOWN_RHYTHM_S = 150;

/** A ship's forecast way up to some moment, and what earlier ships met along it. */
interface Way {
  timeS: number;
  speedMps: number;
  /** Where it is by then. */
  place: Tally;
  /** The highest share of ships that went unheard at any place on the way. */
  worstShadow: number;
}

export function prospectsOf(forecast: Forecast, map: WaterMap, minSpeedMps: number): Prospects {
  const prospects = new Float32Array(STEPS);
  let at = positionAt(forecast, 0);
  const way: Way = { timeS: 0, speedMps: 0, place: map.tallyAt(at), worstShadow: 0 };
  for (let step = 0; step < STEPS; step++) {
    const next = positionAt(forecast, way.timeS + PROSPECT_STEP_S);
    way.speedMps = distanceM(at, next) / PROSPECT_STEP_S;
    way.place = map.tallyAt(next);
    way.worstShadow = Math.max(way.worstShadow, way.place.unheard / (way.place.unheard + way.place.heard + 1));
    prospects[step] = chanceHeard(forecast, way) * (minSpeedMps > 0 ? chanceUnderWay(forecast, way, minSpeedMps) : 1);
    way.timeS += PROSPECT_STEP_S;
    at = next;
  }
  return prospects;
}

export function prospectAt(prospects: Prospects, timeS: number): number {
  const steps = Math.min(STEPS - 1, timeS / PROSPECT_STEP_S);
  const step = Math.min(STEPS - 2, Math.floor(steps));
  return prospects[step] + (steps - step) * (prospects[step + 1] - prospects[step]);
}

function chanceHeard({ startS, rhythmS }: Forecast, { timeS, place, worstShadow }: Way): number {
  const overdue = -startS / (rhythmS + 30);
  return chanceOfLogOdds(
    8.77 -
      0.31 * Math.log(timeS + 120) -
      0.94 * Math.log((rhythmS || UNKNOWN_RHYTHM_S) + 20) -
      1.48 * Math.log(1 + overdue) +
      0.45 * Math.log((place.heard + 1) / (place.unheard + 0.4)) -
      3.7 * worstShadow,
  );
}

function chanceUnderWay(forecast: Forecast, { timeS, speedMps, place }: Way, minSpeedMps: number): number {
  const sinceFixS = timeS - forecast.startS;
  const errorM = errorAtM(forecast, timeS);
  const restless = errorM / (errorM + 0.25 * speedMps * sinceFixS + 1);
  return chanceOfLogOdds(
    4.56 -
      0.23 * Math.log(sinceFixS + 20) -
      2.98 * restless +
      0.84 * Math.log(Math.max(0, speedMps - minSpeedMps) + 0.54) +
      0.45 * Math.log(place.heard + 0.5),
  );
}

function chanceOfLogOdds(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}
