import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import mavlink from "node-mavlink";
import { describe, expect, test, vi } from "vitest";
import { countShapes } from "../../../../src/drone/aircraft/mavlink/fence-shapes.js";
import { openMavlink } from "../../../../src/drone/aircraft/mavlink/open.js";
import { distanceM, KNOT_MPS, magnitude } from "../../../../src/foundation/geo/vector.js";
import { findProgram, freePort } from "../../../support/programs.js";
import {
  bridgeTo,
  FIRMWARES,
  flightCommands,
  HOME,
  plane,
  startBridge,
  startFlying,
  stopTheClockWhileStarved,
  until,
} from "./bridge-rig.js";
import { atTheEnd, startAutopilot } from "./mock-autopilot.js";
import { BRISK, DEFAULTS, SAFE } from "./mock-parameters.js";

// Each flies in real time, so they fly side by side.
vi.setConfig({ maxConcurrency: 60, testTimeout: 600_000 });
stopTheClockWhileStarved();

const { common, minimal } = mavlink;
const { SENSOR_RC_RECEIVER, SENSOR_BATTERY } = common.MavSysStatusSensor;
const SOCAT = findProgram("socat");

function folder() {
  const path = mkdtempSync(join(tmpdir(), "plumewatch-bridge-"));
  atTheEnd(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

const square = (x, y, halfM) =>
  [-1, 1, 1, -1].map((side, index) => plane.toLatLon({ x: x + side * halfM, y: y + (index < 2 ? -halfM : halfM) }));

describe.concurrent("the bridge", () => {
  describe.each(FIRMWARES)("on %s", (firmware) => {
    test("flies out and back although every command, and then its answer, is lost once", async () => {
      const fates = ["drop", "drop ack"];
      const interfere = ({ name }) => name !== "SET_MESSAGE_INTERVAL" && fates[bridge.mock.named(name).length - 1];
      const bridge = await startBridge({ firmware, interfere });
      const { mock, aircraft } = bridge;
      await bridge.is("ready");
      await bridge.takeOff();
      expect(mock.heightM).toBeGreaterThanOrEqual(37);
      expect(mock.named("NAV_TAKEOFF").map(({ confirmation }) => confirmation)).toEqual([0, 1]);

      bridge.steerTo(() => ({ x: 30, y: -20 }), { heightM: 35 });
      await until(() => distanceM(mock.position, { x: 30, y: -20 }) < 0.3 && Math.abs(mock.heightM - 35) < 0.3);
      await aircraft.land(HOME);
      await until(() => !mock.armed);
      expect(magnitude(mock.position)).toBeLessThan(1);
      // PX4 has gone back to Offboard, in which it can't arm.
      await bridge.shows(({ condition, airborne }) => condition === "ready" && !airborne);
    });

    test("stays with a point at 20 knots, on an ordinary airframe", async () => {
      const airframe = { px4: { SIH_KDV: 0.5, MPC_XY_VEL_MAX: 16 }, ardupilot: { ANGLE_MAX: 4500 } }[firmware];
      const parameters = { ...DEFAULTS[firmware], ...SAFE[firmware], ...airframe };
      const bridge = await startBridge({
        firmware,
        parameters,
        armed: true,
        mode: "guided",
        heightM: 40,
        velocity: { x: 8, y: 0 },
      });
      const { mock } = bridge;
      const ship = () => ({ x: 20 * KNOT_MPS * (mock.timeS - 60) - 20, y: 10 });
      bridge.steerTo(ship, { sogKn: 20, cogDeg: 90, groundSpeedMps: 16 });
      await until(() => distanceM(mock.position, ship()) < 2 && Math.abs(mock.velocity.x - 20 * KNOT_MPS) < 0.5);
      const [setpoints, errorsM] = [mock.setpoints, []];
      while (errorsM.length < 10) errorsM.push(await bridge.pass(0.5).then(() => distanceM(mock.position, ship())));
      expect(errorsM.reduce((sum, each) => sum + each) / 10).toBeLessThan(5);
      expect(mock.setpoints - setpoints).toBeGreaterThanOrEqual(25);
    });

    test("does not spread a climb over a long leg", async () => {
      const bridge = await startBridge({ firmware, armed: true, mode: "guided", heightM: 40 });
      bridge.steerTo(() => ({ x: 3000, y: 0 }), { heightM: 70 });
      await until(() => bridge.mock.heightM > 67);
      expect(bridge.mock.position.x).toBeLessThan(500);
    });

    test("after a pilot's return, launches only when a person has switched it back, even after a restart", async () => {
      const options = { stateFolder: folder() };
      const first = await startFlying({ firmware, listens: true, bridge: options });
      const { mock } = first;
      mock.setMode("return");
      // As if the pilot had flown in the guided mode, to which PX4 goes back by itself when it disarms.
      mock.modeBeforeReturn = "guided";
      await first.is("manual");
      const [commands, setpoints] = [flightCommands(mock).length, await first.pass(0.5).then(() => mock.setpoints)];
      await expect(first.aircraft.land(HOME)).rejects.toThrow("not flying it");
      await until(() => !mock.armed);
      await first.pass(3);
      expect(first.aircraft.telemetry()).toMatchObject({ condition: "manual", airborne: false });
      first.close();

      mock.setMode("guided");
      const second = await bridgeTo(mock, { url: `udpout://127.0.0.1:${mock.port}`, ...options });
      await second.is("manual");
      await expect(second.takeOff()).rejects.toThrow("to hand it back");
      expect([flightCommands(mock).length, mock.setpoints]).toEqual([commands, setpoints]);
      mock.setMode("pilot");
      await second.pass(5);
      mock.setMode("guided");
      await second.is("ready");
      expect(existsSync(join(options.stateFolder, "taken-over"))).toBe(false);
    });

    test("never arms unless allowed, and leaves the crew in a mode that their transmitter can arm in", async () => {
      const bridge = await startBridge({ firmware, bridge: { allowArming: false } });
      const { mock } = bridge;
      await bridge.is("ready");
      const takeOff = bridge.takeOff();
      await bridge.logged(/^Arm the aircraft/);
      mock.setMode("pilot");
      await bridge.pass(2.5);
      expect(flightCommands(mock)).toEqual([]);
      expect(mock.crewArms()).toBe(true);
      await takeOff;
      expect(flightCommands(mock).map(({ name }) => name)).not.toContain("COMPONENT_ARM_DISARM");
    });

    test("holds launches on the firmware's defaults, until they are put right", async () => {
      const bridge = await startBridge({ firmware, parameters: DEFAULTS[firmware] });
      await bridge.isHeld(/is 0: it would not return if the bridge died.*Also unsafe: .*RTL_/);
      await expect(bridge.takeOff()).rejects.toThrow("would not return");
      Object.assign(bridge.mock.parameters, SAFE[firmware]);
      const returnSpeedMps = { px4: 5, ardupilot: 10 }[firmware];
      expect(await bridge.is("ready")).toMatchObject({
        returnSpeedMps,
        topSpeedMps: firmware === "px4" ? 12 : undefined,
      });
      expect(flightCommands(bridge.mock)).toEqual([]);
    });

    test("is ready only when it could arm", async () => {
      const bridge = await startBridge({ firmware, gpsFix: false, sureOfPosition: false, failing: SENSOR_BATTERY });
      const { mock } = bridge;
      await bridge.isHeld(/no GPS fix/);
      mock.gpsFix = true;
      await bridge.isHeld(/not yet sure of its position/);
      mock.sureOfPosition = true;
      mock.send(common.StatusText, { severity: 2, text: "PreArm: Battery 1 unhealthy" });
      await bridge.isHeld(/arming checks fail \(PreArm: Battery 1 unhealthy\)/);
      mock.failing = 0;
      await bridge.is("ready");
    });

    test("puts the zones in the fence beside someone else's shape, over a lossy link, and stops short of both", async () => {
      const circle = {
        command: 5003,
        frame: 0,
        param1: 150,
        x: Math.round(HOME.lat * 1e7),
        y: Math.round(HOME.lon * 1e7),
      };
      let count = 0;
      const interfere = ({ name }) => name.startsWith("MISSION") && count++ % 5 === 3 && "drop";
      const parameters = firmware === "px4" ? {} : { FENCE_ENABLE: 1, FENCE_TYPE: 4 };
      const bridge = await startBridge({ firmware, fence: [circle], interfere, parameters });
      const { mock, aircraft } = bridge;
      aircraft.setKeepOut({ outlines: [square(0, 100, 20)], clearanceM: 20 });
      await bridge.is("ready");
      expect(countShapes(mock.fence)).toEqual({ zones: 1, others: 1 });
      await bridge.takeOff();
      for (const point of [
        { x: 0, y: 140 },
        { x: 400, y: 0 },
      ]) {
        bridge.steerTo(() => point);
        await bridge.pass(3);
        expect(magnitude(mock.position)).toBeLessThan(2);
      }
      expect(bridge.lines).toContain("Stopping short of the autopilot's fence.");
      bridge.steerTo(() => ({ x: 100, y: 0 }));
      await until(() => mock.position.x > 20);
      expect(mock.fenceUploads).toBe(1);
    });

    test("passes on the autopilot's wind and its time remaining", async () => {
      const flying = { armed: true, mode: "guided", heightM: 40 };
      const bridge = await startBridge({
        firmware,
        ...flying,
        wind: { x: 4, y: 0 },
        estimatesWind: true,
        batteryLeftS: 321,
      });
      bridge.steerTo(() => ({ x: 0, y: 0 }));
      const { wind } = await bridge.shows(({ wind, enduranceS }) => wind && enduranceS === 321);
      expect(wind).toEqual({ speedMps: 4, fromDeg: expect.closeTo(270) });
    });
  });

  describe("at launch", () => {
    test("one that is called off does not fly when the crew arms later", async () => {
      const bridge = await startBridge({ mode: "pilot", bridge: { allowArming: false } });
      await bridge.is("ready");
      const takeOff = bridge.takeOff();
      bridge.abort.abort();
      await expect(takeOff).rejects.toThrow("called off");
      bridge.mock.crewArms();
      await bridge.is("manual");
      expect(flightCommands(bridge.mock)).toEqual([]);
    });

    test("a passing refusal is tried again, and a firm one disarms and starts no turnaround", async () => {
      const refusals = { COMPONENT_ARM_DISARM: ["TEMPORARILY_REJECTED"], NAV_TAKEOFF: ["DENIED"] };
      const bridge = await startBridge({
        interfere: ({ name }) => refusals[name]?.shift(),
        bridge: { turnaroundS: 600 },
      });
      await bridge.is("ready");
      await expect(bridge.takeOff()).rejects.toThrow("answered NAV_TAKEOFF with DENIED");
      await until(() => !bridge.mock.armed);
      expect(bridge.mock.named("COMPONENT_ARM_DISARM").map(({ params }) => params[0])).toEqual([1, 1, 0]);
      await bridge.pass(2);
      expect(bridge.aircraft.telemetry().condition).toBe("ready");
    });

    test("PX4 that says it is taking off, and stays down, has not flown", async () => {
      const bridge = await startBridge({ stuck: true, bridge: { turnaroundS: 600 } });
      await bridge.is("ready");
      await expect(bridge.takeOff()).rejects.toThrow("did not leave the ground");
      await until(() => !bridge.mock.armed);
      await bridge.pass(2);
      expect(bridge.aircraft.telemetry().condition).toBe("ready");
    });

    test("PX4's Pause during the climb takes over", async () => {
      const bridge = await startBridge({ parameters: { MPC_Z_VEL_MAX_UP: 3 } });
      await bridge.is("ready");
      const takeOff = bridge.takeOff();
      await until(() => bridge.mock.heightM > 8);
      bridge.mock.setMode("guided");
      await expect(takeOff).rejects.toThrow("a pilot or a failsafe");
      expect(bridge.mock.setpoints).toBe(0);
    });

    test("a height above the fence's ceiling is refused before anything is sent", async () => {
      const bridge = await startBridge({ parameters: { GF_MAX_VER_DIST: 60 } });
      await bridge.is("ready");
      await expect(bridge.takeOff(80)).rejects.toThrow("ceiling");
      expect(flightCommands(bridge.mock)).toEqual([]);
    });

    test.each([
      [{ state: minimal.MavState.CALIBRATING }, "fault", /CALIBRATING/],
      [{ batteryPercent: -1 }, "fault", /battery/],
      [{ position: { x: 900, y: 0 } }, "fault", /from its base/],
      [{ groundM: 90 }, "fault", /the ground is at 90 m/],
      [{ type: minimal.MavType.FIXED_WING }, "fault", /multirotor/],
      [{ interfere: ({ name }) => name === "PARAM_REQUEST_READ" && "drop" }, "fault", /did not give it/],
      [{ armed: true, mode: "pilot" }, "manual", /pilot/],
      [{ armed: true, mode: "pilot", heightM: 40 }, "manual", /pilot/],
    ])("an aircraft with %o is not launched", async (settings, condition, reason) => {
      const bridge = await startBridge(settings);
      await bridge.shows((telemetry) => telemetry.condition === condition && reason.test(telemetry.reason));
      await expect(bridge.takeOff()).rejects.toThrow();
      expect(flightCommands(bridge.mock)).toEqual([]);
    });

    test("zones that the autopilot won't take hold launches, unless its fence is to be kept", async () => {
      const [held, kept] = await Promise.all(
        [false, true].map((keepFence) => startBridge({ fenceRoom: 3, bridge: { keepFence } })),
      );
      for (const { aircraft } of [held, kept]) aircraft.setKeepOut({ outlines: [square(0, 500, 50)], clearanceM: 100 });
      await held.isHeld(/can't be put in its fence: the autopilot answered NO_SPACE/);
      await kept.is("ready");
    });

    test("an autopilot that restarts into its guided mode has not been handed back", async () => {
      const bridge = await startBridge({ armed: true, mode: "pilot" });
      const { mock } = bridge;
      await bridge.is("manual");
      Object.assign(mock, { armed: false, timeS: 1 });
      await bridge.pass(5);
      mock.setMode("guided");
      await bridge.pass(3);
      expect(bridge.aircraft.telemetry().condition).toBe("manual");
    });
  });

  describe("in flight", () => {
    test("PX4's Pause takes over", async () => {
      const bridge = await startFlying();
      await bridge.pass(1.5);
      bridge.mock.setMode("guided");
      await bridge.is("manual");
      await bridge.pass(2);
      expect(bridge.mock.mode).toBe("guided");
    });

    test("a failsafe that leaves the mode alone sends it home at once, unless only the transmitter is lost", async () => {
      const bridge = await startFlying({ firmware: "ardupilot" });
      Object.assign(bridge.mock, { state: minimal.MavState.CRITICAL, failing: SENSOR_RC_RECEIVER });
      await bridge.pass(4);
      expect(bridge.aircraft.telemetry()).toMatchObject({ condition: "ready", mustReturn: undefined });
      bridge.mock.failing |= SENSOR_BATTERY;
      expect(await bridge.shows(({ mustReturn }) => mustReturn)).toMatchObject({ condition: "ready" });
      bridge.steerTo(() => ({ x: -500, y: 0 }));
      await until(() => bridge.mock.velocity.x < -1);
    });

    test("an aircraft that is given no more targets stops, and is told to return", async () => {
      const bridge = await startFlying();
      bridge.steerTo(undefined);
      await until(() => magnitude(bridge.mock.velocity) < 0.5 && bridge.mock.mode === "offboard");
      await until(() => bridge.mock.named("NAV_RETURN_TO_LAUNCH").length > 0);
    });

    test("when only the downlink fails, the bridge falls silent so that the autopilot's failsafe acts", async () => {
      const bridge = await startFlying({ firmware: "ardupilot", listens: true, parameters: { FS_GCS_TIMEOUT: 3 } });
      bridge.mock.silent = true;
      await until(() => bridge.mock.mode === "return");
      expect([bridge.aircraft.telemetry(), bridge.mock.named("NAV_RETURN_TO_LAUNCH")]).toEqual([undefined, []]);
      bridge.mock.silent = false;
      await bridge.is("manual");
    });
  });

  describe("its link", () => {
    test("other systems, garbage and over 256 messages don't upset it", async () => {
      const bridge = await startBridge({ listens: true });
      const { mock } = bridge;
      await bridge.is("ready");
      mock.send(minimal.Heartbeat, { type: 2, autopilot: 12, baseMode: 129 }, [2, 1]);
      mock.send(minimal.Heartbeat, { type: 26, autopilot: 8, baseMode: 129 }, [1, 154]);
      for (const fill of [0, 0xfd, 0xfe]) mock.sendBytes(Buffer.alloc(1400, fill));
      await until(() => {
        mock.send(common.StatusText, { severity: 2, text: "PreArm: \u001b[2J" });
        return bridge.lines.includes("The autopilot says: PreArm: ?[2J");
      });
      for (let count = 0; count < 300; count++) bridge.aircraft.link.send(new minimal.Heartbeat());
      await bridge.takeOff();
      expect(mock.airborne).toBe(true);
    });

    test("signed, it flies, and hears nothing unsigned, signed otherwise or repeated", async () => {
      const signingKey = createHash("sha256").update("a passphrase").digest();
      const bridge = await startBridge({
        firmware: "ardupilot",
        signingKey,
        bridge: { signingSecret: "a passphrase" },
      });
      const { mock } = bridge;
      await bridge.is("ready");
      const say = (text, key) => {
        mock.signingKey = key;
        mock.send(common.StatusText, { severity: 2, text });
        mock.signingKey = signingKey;
      };
      say("unsigned", undefined);
      say("other key", Buffer.alloc(32, 1));
      say("once", signingKey);
      mock.sendBytes(mock.lastFrame);
      say("last", signingKey);
      await bridge.logged(/last/);
      expect(bridge.lines.filter((line) => line.startsWith("The autopilot says"))).toEqual([
        "The autopilot says: once",
        "The autopilot says: last",
      ]);
      await bridge.takeOff();
    });

    test("with a key, an autopilot that doesn't sign is ignored, and the log says why", async () => {
      const bridge = await startBridge({ bridge: { signingSecret: "ab".repeat(32) } });
      await bridge.logged(/ignored, since its heartbeat is unsigned/);
      expect(bridge.aircraft.telemetry()).toBeUndefined();
    });

    test.skipIf(!SOCAT)("a serial port carries a launch, after being unplugged and plugged in again", async () => {
      const parameters = { ...SAFE.ardupilot, ...BRISK.ardupilot };
      const mock = await startAutopilot({ firmware: "ardupilot", base: HOME, parameters });
      const path = join(folder(), "tty:1.0-port0");
      const plugIn = async () => {
        const cable = spawn(SOCAT, [`pty,raw,echo=0,link="${path}"`, `udp:127.0.0.1:${mock.port}`]);
        atTheEnd(() => cable.kill());
        await until(() => existsSync(path));
        return cable;
      };
      const cable = await plugIn();
      const bridge = await bridgeTo(mock, { url: `serial://${path}:921600` });
      await bridge.is("ready");
      cable.kill();
      await Promise.all([once(cable, "exit"), bridge.logged(/has gone away/)]);
      await plugIn();
      const { heartbeats } = mock;
      await until(() => mock.heartbeats > heartbeats + 1);
      await bridge.is("ready");
      await bridge.takeOff();
      expect(mock.airborne).toBe(true);
    });

    test.each([
      ...["", "127.0.0.1:14540", "udp://:14540", "udp://127.0.0.1", "tcp://127.0.0.1:5760"].map((url) => [
        url,
        "udp://HOST:PORT",
      ]),
      ...["serial:", "serial://no-slash", "serial:///no-such-port:300"].map((url) => [
        url,
        "serial:///dev/DEVICE:BAUD",
      ]),
      [`serial://${join(tmpdir(), "no-such-folder", "tty")}`, "cannot use"],
    ])("%j is refused", (url, text) =>
      expect(openMavlink({ url })).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringContaining(text),
      }),
    );
  });

  test("a reading is the mean of the sensor's valid samples during the dwell", async () => {
    const port = await freePort();
    const { sensor, lines } = await startBridge({ bridge: { sensorUrl: `udp://127.0.0.1:${port}` } });
    const socket = createSocket("udp4");
    atTheEnd(() => socket.close());
    const warnings = () => lines.filter((line) => line.startsWith("Ignored a sensor")).length;
    // The warning for the bad datagram shows that those before it have been read.
    const send = (...samples) => {
      const before = warnings();
      for (const sample of [...samples, { so2Ppb: "9" }]) socket.send(JSON.stringify(sample), port, "127.0.0.1");
      return until(() => warnings() > before);
    };
    await send({ so2Ppb: 900, co2Ppm: 900 });
    sensor.start(1);
    expect(sensor.stop(1)).toBeNull();
    sensor.start(2);
    await send({ so2Ppb: 2, co2Ppm: 10 }, { so2Ppb: 6, co2Ppm: 30, serial: "x" });
    expect(sensor.stop(2)).toEqual({ so2Ppb: 4, co2Ppm: 20 });
  });
});
