import type { Overheads, PlanDrone } from "./request.js";

/** How an aircraft gets up, down, and up to speed. */
export interface Handling {
  takeOffS: number;
  climbMps: number;
  descentMps: number;
  accelerationMps2: number;
  landingS: number;
}

/** A point that climbs, turns and lands in no time. */
export const IDEAL_HANDLING: Handling = {
  takeOffS: 0,
  climbMps: Infinity,
  descentMps: Infinity,
  accelerationMps2: Infinity,
  landingS: 0,
};

/** About where a merchant ship's plume is. */
const USUAL_PLUME_HEIGHT_M = 45;

export function overheadsOf(drone: Handling & { speedMps: number }, cruiseHeightM: number): Overheads {
  // Gathering speed and losing it again each cost half of the time that they take.
  const startAndStopS = drone.speedMps / drone.accelerationMps2;
  const toPlumeM = Math.abs(cruiseHeightM - USUAL_PLUME_HEIGHT_M);
  const climbOutS = toPlumeM / drone.climbMps;
  return {
    launchS: drone.takeOffS + cruiseHeightM / drone.climbMps,
    // The descent to a plume is made during the approach, and the climb out of one before the next leg.
    legS: Math.max(startAndStopS, toPlumeM / drone.descentMps) + climbOutS,
    homeS: climbOutS + startAndStopS + cruiseHeightM / drone.descentMps + drone.landingS,
  };
}

/** What a leg to a ship takes beyond its flight at cruise. A drone that is nearly there has done most of it. */
export function legOverheadS({ overheads, speedMps }: Pick<PlanDrone, "overheads" | "speedMps">, gapM: number): number {
  return Math.min(overheads.legS, gapM / speedMps);
}

/** From the start of the drone's present or next sortie until it can set out. */
export function setOutS({ airborne, climbLeftS, overheads }: PlanDrone): number {
  return airborne ? climbLeftS : overheads.launchS;
}
