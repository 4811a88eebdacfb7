import { Airspace } from "../../foundation/geo/airspace.js";
import { advance, magnitude } from "../../foundation/geo/vector.js";
import { errorAtM, type Forecast } from "../traffic/forecast.js";
import type { Sampling } from "./earliest-meeting.js";
import type { Conditions } from "./request.js";

// The figures here follow how often forecasts were borne out on six recorded logs.

/** A ship that is quiet for this long, now or as a rule, is as likely as not to be lost before a drone gets there. */
const EVEN_ODDS_QUIET_S = 260;
/** The most that is lost to a restless ship having stopped, and the restlessness at which half of that is. */
const STOP_RISK = 0.4;
const HALF_RISK_ERROR_SHARE = 0.25;
const TIME_TO_STOP_S = 100;
/** For a ship at just the least speed. It fades as the ship is faster. */
const SLOW_RISK = 0.25;
const SLOW_FADE_MPS = 0.6;
/** For a meeting on the very edge of the area. It fades as the meeting is further in than the forecast's error. */
const EDGE_RISK = 0.3;
/** The drone may be this late, whatever the forecast. */
const LATENESS_S = 30;
const ENTERING_S = 180;

/** The chance that a sampling planned for `timeS` comes off: the ship is still heard, under way and in the area. */
export function chanceOf(conditions: Conditions, forecast: Forecast, sampling: Sampling, timeS: number): number {
  const errorM = errorAtM(forecast, timeS);
  const speedMps = magnitude(sampling.velocity);
  const quietS = Math.max(-forecast.startS, forecast.rhythmS);
  const heard = 1 / (1 + (quietS / EVEN_ODDS_QUIET_S) ** 2);

  const runM = speedMps * (timeS - forecast.startS);
  const restless = errorM / (errorM + HALF_RISK_ERROR_SHARE * runM + 1);
  const slow = Math.exp(-Math.max(0, speedMps - conditions.minSpeedMps) / SLOW_FADE_MPS);
  const mayChange = conditions.minSpeedMps > 0 ? timeS / (timeS + TIME_TO_STOP_S) : 0;
  const underWay = (1 - STOP_RISK * restless * mayChange) * (1 - SLOW_RISK * slow * mayChange);

  // A ship that is on its way in can only keep the drone waiting, so it is judged by where it is heading.
  const airspace = Airspace.of(conditions.airspace);
  const ahead = advance(sampling.at, sampling.velocity, ENTERING_S);
  const depthM = Math.max(airspace.depthInAreaM(sampling.at), airspace.depthInAreaM(ahead));
  const inArea = 1 - EDGE_RISK * Math.exp(-depthM / (errorM + speedMps * LATENESS_S + 1));
  return heard * underWay * inArea;
}
