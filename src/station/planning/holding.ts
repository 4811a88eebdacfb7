import { isSpent, type StopRule } from "../../routing/search/stop-rule.js";
import { type Future, sampleFutures } from "./futures.js";
import type { Legs } from "./legs.js";
import type { PlannedSortie, PlanRequest } from "./request.js";
import { flyOut, type Opening } from "./rollout.js";
import { kindsOf, type Target } from "./target.js";

const FUTURES = 48;
/** With less time than it takes to fly this many, the plan stands. */
const LEAST_FUTURES = 16;
/** The last passes up the ships on offer, until another is heard. */
const HOLDS_S = [240, 600, 1200, Infinity];
/** A launch that is further off than this is left to a later plan. */
const DUE_S = 60;
/** A hold has to gain this share of the least ship's worth, beyond this many standard errors. */
const LEAST_GAIN = 0.02;
const STANDARD_ERRORS = 0.5;
/** With more ships on offer, a sortie is full without waiting. */
const MOST_TARGETS = 12;
const MOST_DRONES = 4;

/** Whether a launch may be put off for ships that have not been heard yet. */
export function mayHold({ outlook, drones }: PlanRequest, targets: readonly Target[]): boolean {
  return (
    outlook !== undefined &&
    targets.length <= MOST_TARGETS &&
    drones.length <= MOST_DRONES &&
    !targets.some(({ ship }) => ship.urgent) &&
    drones.some(({ airborne, mayLaunch, freeS }) => !airborne && mayLaunch && freeS <= DUE_S)
  );
}

/** For each drone, when to launch instead, if that brings more over many futures than the planned launch does. */
export function holdsFor(
  request: PlanRequest,
  targets: readonly Target[],
  legs: readonly Legs[],
  firstSorties: readonly (PlannedSortie | undefined)[],
  stop: StopRule,
): (number | undefined)[] {
  const { drones, outlook, conditions } = request;
  const openings = drones.map((drone, index): Opening => {
    const { launchS = 0, visits = [] } = firstSorties[index] ?? {};
    const ships = visits.map(({ mmsi }) => targets.findIndex(({ ship }) => ship.mmsi === mmsi));
    return { drone, legs: legs[index], launchS, ships };
  });
  const leastGain = LEAST_GAIN * Math.min(...targets.map(({ ship }) => ship.value));
  let futures: Future[] | undefined;
  return openings.map((planned, index) => {
    if (!outlook || planned.drone.airborne || planned.ships.length === 0 || planned.launchS > DUE_S) return undefined;
    futures ??= sampleFutures(targets, outlook, kindsOf(drones).kinds, FUTURES);
    const holds = HOLDS_S.map((holdS) => ({ ...planned, launchS: planned.launchS + holdS, ships: [] }));
    const gains = holds.map((): number[] => []);
    for (const future of futures) {
      if (!("iterations" in stop) && isSpent(stop, 0)) break;
      const worth = flyOut(openings, future, conditions.dwellS);
      for (const [at, hold] of holds.entries()) {
        gains[at].push(flyOut(openings.with(index, hold), future, conditions.dwellS) - worth);
      }
    }
    const sureGains = gains.map(sureGain);
    const best = Math.max(...sureGains);
    if (best <= leastGain) return undefined;
    openings[index] = holds[sureGains.indexOf(best)];
    return openings[index].launchS;
  });
}

function sureGain(gains: readonly number[]): number {
  if (gains.length < LEAST_FUTURES) return 0;
  const mean = gains.reduce((sum, gain) => sum + gain) / gains.length;
  const standardError = Math.sqrt(gains.reduce((sum, gain) => sum + (gain - mean) ** 2, 0)) / gains.length;
  return mean - STANDARD_ERRORS * standardError;
}
