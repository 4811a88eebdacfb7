import { Legs } from "./legs.js";
import { SORTIE_COST } from "./preferences.js";
import type { LeftReason, PlanAnswer, PlanDrone, PlannedSortie, PlanRequest } from "./request.js";
import { kindsOf, type Target } from "./target.js";

/** A ship is given the reason of the drone that came nearest to taking it. */
const NEAREST_FIRST: readonly LeftReason[] = ["waiting-pays", "unsure", "no-time", "no-battery", "too-late"];

/** Why each ship that is in none of the sorties was left. */
export function leftShips(
  { conditions, drones }: PlanRequest,
  targets: readonly Target[],
  sorties: readonly PlannedSortie[],
): PlanAnswer["left"] {
  const chosen = new Set(sorties.flatMap(({ visits }) => visits.map(({ mmsi }) => mmsi)));
  const { kinds, kindOf } = kindsOf(drones);
  const legs = kinds.map((kind, index) => new Legs(conditions, kind, index));
  const sortiesOf = drones.map(({ id }) => sorties.filter(({ drone }) => drone === id));
  const reasonOf = (target: Target): LeftReason => {
    // Any other reason is the ship's own, and no drone could help it.
    if (target.reason !== "no-time" || drones.length === 0) return target.reason;
    const reasons = drones.map((drone, index) =>
      whyNot(target, drone, sortiesOf[index], legs[kindOf[index]], conditions.dwellS),
    );
    return NEAREST_FIRST.find((reason) => reasons.includes(reason)) ?? target.reason;
  };
  return targets
    .filter(({ ship }) => !chosen.has(ship.mmsi))
    .map((target) => ({ mmsi: target.ship.mmsi, reason: reasonOf(target) }));
}

function whyNot(target: Target, drone: PlanDrone, sorties: PlannedSortie[], legs: Legs, dwellS: number): LeftReason {
  const { airborne, freeAt, freeS, leftS, overheads, turnaroundS } = drone;
  const climbS = airborne ? drone.climbLeftS : overheads.launchS;
  const etaS = airborne || drone.mayLaunch ? legs.meetS(target, freeAt.x, freeAt.y, freeS + climbS) : Infinity;
  if (etaS === Infinity) return "too-late";
  const landS = etaS + dwellS + legs.homeS(target.xAt(etaS + dwellS), target.yAt(etaS + dwellS));
  const next = sorties.find(({ visits }) => visits.length > 0);
  if (next && next.launchS < landS + turnaroundS) return "no-time";
  // On the ground, it does its waiting before the launch.
  const startS = airborne ? freeS : etaS - climbS - legs.reachS(target, freeAt.x, freeAt.y, etaS);
  if (landS - startS > leftS) return "no-battery";
  return target.gainAt(etaS) < SORTIE_COST * target.ship.value ? "unsure" : "waiting-pays";
}
