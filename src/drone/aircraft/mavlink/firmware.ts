import type { Command } from "./command-delivery.js";

/** `guided` is the mode that takes repositions. `returning` includes landing. */
export type Mode = "guided" | "takeoff" | "returning" | "other";

/** Where PX4 and ArduPilot differ. */
export interface Firmware {
  name: string;
  guidedName: string;
  modeOf(customMode: number): Mode;
  enterGuided: Command;
  takeOff(heightM: number, groundM: number): Command;
  /** Whether a reposition's own speed is obeyed. */
  repositionSetsSpeed: boolean;
}

const CUSTOM_MODE_ENABLED = 1;
const UNCHANGED = Number.NaN;

const PX4_AUTO = 4;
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
  // The main mode is the third byte, and the sub-mode the fourth.
  modeOf: (customMode) => (((customMode >>> 16) & 0xff) === PX4_AUTO && PX4_AUTO_MODES[customMode >>> 24]) || "other",
  enterGuided: { name: "DO_SET_MODE", params: [CUSTOM_MODE_ENABLED, PX4_AUTO, PX4_HOLD] },
  // A latitude and longitude of zero would be flown to.
  takeOff: (heightM) => ({ name: "NAV_TAKEOFF", params: [0, 0, 0, UNCHANGED, UNCHANGED, UNCHANGED, heightM] }),
  repositionSetsSpeed: true,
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
  repositionSetsSpeed: false,
};

const BY_MAV_AUTOPILOT: Record<number, Firmware> = { 3: ARDUPILOT, 12: PX4 };
/** MAV_TYPE: 4, 6, 8, 3, 12 and 10 rotors, and any number. ArduPilot's other vehicles number their modes otherwise. */
const MULTIROTORS = [2, 13, 14, 15, 29, 35, 43];

/** Undefined for anything but a PX4 or ArduPilot multirotor. */
export function firmwareOf(heartbeat: { autopilot: number; type: number }): Firmware | undefined {
  return MULTIROTORS.includes(heartbeat.type) ? BY_MAV_AUTOPILOT[heartbeat.autopilot] : undefined;
}
