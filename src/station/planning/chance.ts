import { Airspace } from "../../foundation/geo/airspace.js";
import { advance, magnitude } from "../../foundation/geo/vector.js";
import { errorAtM } from "../traffic/forecast.js";
import { prospectAt } from "../traffic/prospects.js";
import type { Sampling } from "./earliest-meeting.js";
import type { Conditions, PlanShip } from "./request.js";

/** For a meeting on the very edge of the area. It fades as the meeting is further in than the forecast's error. */
const EDGE_RISK = 0.3;
/** The drone may be this late, whatever the forecast. */
const LATENESS_S = 30;
const ENTERING_S = 180;

/** The chance that a sampling planned for `timeS` comes off: the ship is still heard, under way and in the area. */
export function chanceOf(conditions: Conditions, ship: PlanShip, sampling: Sampling, timeS: number): number {
  // A ship that is on its way in can only keep the drone waiting, so it is judged by where it is heading.
  const airspace = Airspace.of(conditions.airspace);
  const ahead = advance(sampling.at, sampling.velocity, ENTERING_S);
  const depthM = Math.max(airspace.depthInAreaM(sampling.at), airspace.depthInAreaM(ahead));
  const doubtM = errorAtM(ship.forecast, timeS) + magnitude(sampling.velocity) * LATENESS_S + 1;
  const inArea = 1 - EDGE_RISK * Math.exp(-depthM / doubtM);
  return inArea * (ship.prospects ? prospectAt(ship.prospects, timeS) : 1);
}
