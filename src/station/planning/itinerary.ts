import { Airspace } from "../../foundation/geo/airspace.js";
import { earliestMeeting, type Meeting } from "./earliest-meeting.js";
import { pathS } from "./flight-time.js";
import { setOutS } from "./overheads.js";
import type { Conditions, Itinerary, PlanDrone, PlanShip } from "./request.js";

/** An order lands this long before the battery is down to its reserve, since a drone takes a moment to react. */
const ORDER_MARGIN_S = 10;
/** A sortie is launched with more in hand, so that a small change of forecast does not drop its last visit. */
const LAUNCH_MARGIN_S = 25;
const PLAN_ROUNDING_S = 2;

/** How much flight time a plan must leave unused. In the air it is little more than an order must. */
export function planMarginS(airborne: boolean): number {
  return airborne ? ORDER_MARGIN_S + PLAN_ROUNDING_S : LAUNCH_MARGIN_S;
}

/**
 * Flies the ships in the given order, each as early as it may be sampled, and skips those that no longer
 * fit. There is always a way home, even if the battery is too short for it. An airborne drone starts at
 * its `freeS`, whatever `launchS` is.
 */
export function buildItinerary(
  conditions: Conditions,
  drone: PlanDrone,
  ships: PlanShip[],
  launchS: number,
): Itinerary {
  const startS = drone.airborne ? drone.freeS : Math.max(launchS, drone.freeS);
  const landByS = startS + drone.leftS - ORDER_MARGIN_S;
  const meetings: Meeting[] = [];
  for (const ship of ships) {
    const last = meetings.at(-1);
    const start = { from: last?.end ?? drone.freeAt, departS: last?.endS ?? startS + setOutS(drone), landByS };
    const meeting = earliestMeeting(conditions, drone, ship, start);
    if (meeting) meetings.push(meeting);
  }
  const { homeVia, landS } = meetings.at(-1) ?? straightHome(conditions, drone, startS);
  return { launchS: startS, visits: meetings.map(({ visit }) => visit), homeVia, landS };
}

export function straightHome(
  conditions: Conditions,
  drone: PlanDrone,
  startS: number,
): Pick<Itinerary, "homeVia" | "landS"> {
  const homeVia = Airspace.of(conditions.airspace).wayHome(drone.freeAt, drone.base);
  const flightS = pathS(drone.freeAt, [...homeVia, drone.base], drone.speedMps, conditions.wind);
  return { homeVia, landS: startS + flightS + drone.overheads.homeS };
}
