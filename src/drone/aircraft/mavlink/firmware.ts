import { ARDUPILOT_PARAMETERS, reviewArdupilot } from "./ardupilot-setup.js";
import type { Command } from "./command-delivery.js";
import { PX4_PARAMETERS, reviewPx4 } from "./px4-setup.js";
import type { Expectations, Setup } from "./setup.js";

/** `guided` is the mode that a launch starts from. `returning` includes landing. */
export type Mode = "guided" | "offboard" | "takeoff" | "returning" | "other";

/** Where PX4 and ArduPilot differ. */
export interface Firmware {
  name: "PX4" | "ArduPilot";
  guidedName: string;
  modeOf(customMode: number): Mode;
  enterGuided: Command;
  takeOff(heightM: number, groundM: number): Command;
  /** Only for a firmware that takes a stream of positions in a mode of its own. */
  enterOffboard?: Command;
  /** Those that matter, each under every name that it has had. */
  parameters: string[][];
  /** Whether a whole number is sent as its own bytes, in the place of a float. */
  bytewiseIntegers: boolean;
  review(values: ReadonlyMap<string, number>, expected: Expectations): Setup;
}

const CUSTOM_MODE_ENABLED = 1;
const UNCHANGED = Number.NaN;

const PX4_AUTO = 4;
const PX4_OFFBOARD = 6;
const PX4_HOLD = 3;
const PX4_AUTO_MODES: Record<number, Mode> = {
  2: "takeoff",
  3: "guided",
  5: "returning",
  6: "returning",
  9: "returning",
};

const PX4: Firmware = {
  name: "PX4",
  guidedName: "Hold",
  modeOf(customMode) {
    const [main, sub] = [(customMode >>> 16) & 0xff, customMode >>> 24];
    return main === PX4_OFFBOARD ? "offboard" : (main === PX4_AUTO && PX4_AUTO_MODES[sub]) || "other";
  },
  enterGuided: { name: "DO_SET_MODE", params: [CUSTOM_MODE_ENABLED, PX4_AUTO, PX4_HOLD] },
  // A latitude and longitude of zero would be flown to.
  takeOff: (heightM) => ({ name: "NAV_TAKEOFF", params: [0, 0, 0, UNCHANGED, UNCHANGED, UNCHANGED, heightM] }),
  enterOffboard: { name: "DO_SET_MODE", params: [CUSTOM_MODE_ENABLED, PX4_OFFBOARD, 0] },
  parameters: PX4_PARAMETERS,
  bytewiseIntegers: true,
  review: reviewPx4,
};

const COPTER_GUIDED = 4;
/** RTL and Land. */
const COPTER_MODES: Record<number, Mode> = { [COPTER_GUIDED]: "guided", 6: "returning", 9: "returning" };

const ARDUPILOT: Firmware = {
  name: "ArduPilot",
  guidedName: "Guided",
  modeOf: (customMode) => COPTER_MODES[customMode] ?? "other",
  enterGuided: { name: "DO_SET_MODE", params: [CUSTOM_MODE_ENABLED, COPTER_GUIDED] },
  takeOff: (heightM, groundM) => ({ name: "NAV_TAKEOFF", params: [0, 0, 0, 0, 0, 0, heightM - groundM] }),
  parameters: ARDUPILOT_PARAMETERS,
  bytewiseIntegers: false,
  review: reviewArdupilot,
};

const BY_MAV_AUTOPILOT: Record<number, Firmware> = { 3: ARDUPILOT, 12: PX4 };
/** MAV_TYPE: 4, 6, 8, 3, 12 and 10 rotors, and any number. ArduPilot's other vehicles number their modes otherwise. */
const MULTIROTORS = [2, 13, 14, 15, 29, 35, 43];

/** Undefined for anything but a PX4 or ArduPilot multirotor. */
export function firmwareOf(heartbeat: { autopilot: number; type: number }): Firmware | undefined {
  return MULTIROTORS.includes(heartbeat.type) ? BY_MAV_AUTOPILOT[heartbeat.autopilot] : undefined;
}
