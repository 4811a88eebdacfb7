import { afterAll } from "vitest";
import { openMavlink } from "../../../../src/drone/aircraft/mavlink/open.js";
import { LocalPlane } from "../../../../src/foundation/geo/plane.js";
import { freePort, until as untilLimit } from "../../../support/programs.js";
import { atTheEnd, startAutopilot } from "./mock-autopilot.js";
import { BRISK, SAFE } from "./mock-parameters.js";

// Far enough east that a float32 longitude would be wrong by metres.
export const HOME = { lat: -33.851234, lon: 171.251234 };
export const plane = new LocalPlane(HOME);
export const FIRMWARES = ["px4", "ardupilot"];
const AIRFRAME = {
  speedMps: 40,
  enduranceS: 2000,
  climbMps: 20,
  descentMps: 20,
  accelerationMps2: 10,
  cruiseHeightM: 40,
};

const LONGEST_TICK_MS = 100;

/** The limit is by the wall clock, which goes on while the flight stands still. */
export const until = (probe, what) => untilLimit(probe, what, 300_000);

/** Stops the steady clock while this process is starved, or the bridge and the mock would each think the other dead. */
export function stopTheClockWhileStarved() {
  const realNow = performance.now.bind(performance);
  let [tickedMs, lostMs] = [realNow(), 0];
  const starvedMs = () => Math.max(0, realNow() - tickedMs - LONGEST_TICK_MS);
  const timer = setInterval(() => {
    lostMs += starvedMs();
    tickedMs = realNow();
  }, 20);
  performance.now = () => Math.min(realNow(), tickedMs + LONGEST_TICK_MS) - lostMs;
  afterAll(() => {
    clearInterval(timer);
    performance.now = realNow;
  });
}

/** A bridge and a brisk, safely set mock. `bridge` has options for the first, and the rest are the second's. */
export async function startBridge({ firmware = "px4", bridge: options, parameters, listens, ...settings } = {}) {
  const port = await freePort();
  const mock = await startAutopilot({
    ...{ firmware, base: HOME, port: listens ? undefined : port, ...settings },
    parameters: { ...SAFE[firmware], ...BRISK[firmware], ...parameters },
  });
  const url = listens ? `udpout://127.0.0.1:${mock.port}` : `udp://127.0.0.1:${port}`;
  return bridgeTo(mock, { url, ...options });
}

export async function bridgeTo(mock, options) {
  const lines = [];
  const log = (_, text) => lines.push(text);
  const bridge = await openMavlink({ ...AIRFRAME, turnaroundS: 0, allowArming: true, home: HOME, log, ...options });
  const { aircraft } = bridge;
  let target;
  const timer = setInterval(() => target && aircraft.flyTo(target()), 200);
  const close = () => {
    clearInterval(timer);
    bridge.close();
  };
  atTheEnd(close);
  const abort = new AbortController();
  const shows = (test, what) =>
    until(() => aircraft.telemetry() && test(aircraft.telemetry()) && aircraft.telemetry(), what);
  return {
    ...{ ...bridge, mock, lines, abort, close, shows },
    is: (condition) => shows((telemetry) => telemetry.condition === condition, condition),
    isHeld: (pattern) =>
      shows(({ condition, reason }) => condition === "fault" && pattern.test(reason), String(pattern)),
    logged: (pattern) => until(() => lines.find((line) => pattern.test(line)), `${pattern} in the log`),
    takeOff: (heightM = 40) => aircraft.takeOff(heightM, abort.signal),
    /** Keeps asking for a point, as the controller does. With none, it stops asking. */
    steerTo(point, motion = {}) {
      const rest = { heightM: 40, sogKn: 0, cogDeg: 0, groundSpeedMps: 40, ...motion };
      target = point && (() => ({ ...plane.toLatLon(point()), ...rest }));
    },
    /** Waits for that much of the autopilot's time. */
    pass(seconds) {
      const endS = mock.timeS + seconds;
      return until(() => mock.timeS >= endS);
    },
  };
}

/** In the air, and being steered to a far point to the east. */
export async function startFlying(settings) {
  const bridge = await startBridge(settings);
  await bridge.is("ready");
  await bridge.takeOff();
  bridge.steerTo(() => ({ x: 5000, y: 0 }), { groundSpeedMps: 5 });
  await until(() => bridge.mock.position.x > 8, "it to move off");
  return bridge;
}

export const flightCommands = (mock) => mock.commands.filter(({ name }) => name !== "SET_MESSAGE_INTERVAL");
