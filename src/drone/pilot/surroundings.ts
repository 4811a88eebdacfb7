import type { Vector } from "../../foundation/geo/vector.js";
import type { GasLog } from "./gas-log.js";
import type { Air } from "./intercept.js";
import type { Zones } from "./zones.js";

export interface Moment {
  timeMs: number;
  position: Vector;
}

/** All that steering depends on, at one moment. */
export interface Surroundings extends Moment {
  air: Air;
  zones: Zones;
  arrivalM: number;
  heightM: number;
  ceilingM: number;
  /** The velocity of the air, if the aircraft measures it. */
  measuredWind?: Vector;
  /** If there is a sniffer. */
  gas?: GasLog;
}
