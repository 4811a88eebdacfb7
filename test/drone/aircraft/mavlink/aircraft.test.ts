import { createSocket } from "node:dgram";
import mavlink from "node-mavlink";
import { describe, expect, test } from "vitest";
import { openMavlink } from "../../../../src/drone/aircraft/mavlink/open.js";
import { LocalPlane } from "../../../../src/foundation/geo/plane.js";
import { distanceM, magnitude } from "../../../../src/foundation/geo/vector.js";
import { freePort, until } from "../../../support/programs.js";
import { atTheEnd, startAutopilot } from "./mock-autopilot.js";

// Far enough east that a float32 longitude would be wrong by metres.
const HOME = { lat: -33.851234, lon: 171.251234 };
const plane = new LocalPlane(HOME);
const { common, minimal } = mavlink;
const FIRMWARES = ["px4", "ardupilot"];

async function startBridge({ allowArming = true, scheme = "udp", sensorUrl, turnaroundS = 0, ...settings } = {}) {
  const port = await freePort();
  const listens = settings.listens ?? false;
  const mock = await startAutopilot({ base: HOME, port: listens ? undefined : port, ...settings });
  const lines = [];
  const url = `${scheme}://127.0.0.1:${listens ? mock.port : port}`;
  const drone = { enduranceS: 2000, turnaroundS };
  const bridge = await openMavlink({
    url,
    allowArming,
    sensorUrl,
    drone,
    home: HOME,
    log: (_, text) => lines.push(text),
  });
  const { aircraft } = bridge;
  let target;
  const timer = setInterval(() => target && aircraft.flyTo(target()), 50);
  atTheEnd(() => {
    clearInterval(timer);
    bridge.close();
  });
  const abort = new AbortController();
  return {
    ...bridge,
    mock,
    lines,
    abort,
    is: (condition) => until(() => aircraft.telemetry()?.condition === condition && aircraft.telemetry(), condition),
    takeOff: (heightM = 70) => aircraft.takeOff(heightM, abort.signal),
    /** Keeps asking for a point, as the controller does. */
    steerTo(point, motion = {}) {
      target = () => ({ ...plane.toLatLon(point()), heightM: 50, sogKn: 0, cogDeg: 0, groundSpeedMps: 60, ...motion });
    },
    /** Waits for that many of the autopilot's ticks. */
    pass(ticks) {
      const end = mock.ticks + ticks;
      return until(() => mock.ticks >= end);
    },
  };
}

async function startFlying(settings) {
  const bridge = await startBridge(settings);
  await bridge.is("ready");
  await bridge.takeOff();
  return bridge;
}

const flightCommands = (mock) => mock.commands.filter(({ name }) => name !== "SET_MESSAGE_INTERVAL");

describe.concurrent.each(FIRMWARES)("%s", (firmware) => {
  test("flies out and back although every command, and then its answer, is lost once", async () => {
    const fates = ["drop", "drop ack"];
    const interfere = ({ name }) => name !== "SET_MESSAGE_INTERVAL" && fates[bridge.mock.named(name).length - 1];
    const bridge = await startBridge({ firmware, interfere, turnaroundS: 600 });
    const { mock, aircraft } = bridge;
    await bridge.is("ready");
    await bridge.takeOff();
    expect(mock.heightM).toBeGreaterThanOrEqual(67);
    expect(mock.goal.heightM).toBe(70);
    expect(
      mock
        .named("NAV_TAKEOFF")
        .map(({ confirmation }) => confirmation)
        .slice(0, 2),
    ).toEqual([0, 1]);

    bridge.steerTo(() => ({ x: 60, y: -30 }));
    await until(
      () => distanceM(mock.position, { x: 60, y: -30 }) < 0.05 && mock.heightM === 50 && mock.speedMps === 60,
    );
    await aircraft.land(HOME);
    expect(await bridge.is("servicing")).toMatchObject({ airborne: false });
    expect(magnitude(mock.position)).toBeLessThan(1);
  });

  test("gives way to a pilot for the rest of the flight, and until it is handed back on the ground", async () => {
    const bridge = await startFlying({ firmware });
    const { mock, aircraft } = bridge;
    bridge.steerTo(() => ({ x: mock.ticks, y: 0 }));
    await until(() => mock.position.x > 0);
    // The switch comes just after a reposition, so that none is on its way.
    mock.interfere = () => {
      mock.mode = "pilot";
      return "drop";
    };
    await until(() => mock.mode === "pilot");
    const count = flightCommands(mock).length;
    await bridge.is("manual");
    await expect(aircraft.land(HOME)).rejects.toThrow("not flying it");
    mock.mode = "guided";
    await bridge.pass(10);
    Object.assign(mock, { mode: "pilot", armed: false, heightM: 12 });
    await bridge.pass(5);
    expect(aircraft.telemetry()).toMatchObject({ condition: "manual", airborne: false });
    expect(flightCommands(mock)).toHaveLength(count);
    mock.mode = "guided";
    await bridge.is("ready");
  });

  test("never arms unless allowed, and takes off once the crew has", async () => {
    const bridge = await startBridge({ firmware, allowArming: false });
    await bridge.is("ready");
    const takeOff = bridge.takeOff();
    await until(() => bridge.lines.some((line) => line.startsWith("Arm the aircraft")));
    await bridge.pass(5);
    expect(flightCommands(bridge.mock).map(({ name }) => name)).toEqual(["DO_SET_MODE"]);
    bridge.mock.armed = true;
    await takeOff;
    expect(bridge.mock.named("COMPONENT_ARM_DISARM")).toEqual([]);
  });
});

describe.concurrent("launch", () => {
  test("one that is called off does not fly when the crew arms later", async () => {
    const bridge = await startBridge({ allowArming: false });
    await bridge.is("ready");
    const takeOff = bridge.takeOff();
    await until(() => bridge.mock.mode === "guided");
    bridge.abort.abort();
    await expect(takeOff).rejects.toThrow("called off");
    bridge.mock.armed = true;
    await bridge.pass(10);
    expect(bridge.mock.named("NAV_TAKEOFF")).toEqual([]);
  });

  test("a passing refusal is tried again, and a firm one disarms", async () => {
    const refusals = { COMPONENT_ARM_DISARM: ["TEMPORARILY_REJECTED"], NAV_TAKEOFF: ["DENIED"] };
    const bridge = await startBridge({ interfere: ({ name }) => refusals[name]?.shift() });
    await bridge.is("ready");
    await expect(bridge.takeOff()).rejects.toThrow("answered NAV_TAKEOFF with DENIED");
    await until(() => !bridge.mock.armed);
    expect(bridge.mock.named("COMPONENT_ARM_DISARM").map(({ params }) => params[0])).toEqual([1, 1, 0]);
  });

  test("a cruise height that is below the base is refused before anything is sent", async () => {
    const bridge = await startBridge({ groundM: 90 });
    await bridge.is("ready");
    await expect(bridge.takeOff(70)).rejects.toThrow("the ground is at 90 m");
    expect(flightCommands(bridge.mock)).toEqual([]);
  });

  test.each([
    [{ type: minimal.MavType.FIXED_WING }, "fault", /multirotor/],
    [{ state: minimal.MavState.CALIBRATING }, "fault", /CALIBRATING/],
    [{ batteryPercent: -1 }, "fault", /battery/],
    [{ position: { x: 900, y: 0 } }, "fault", /from its base/],
    [{ armed: true }, "manual", /pilot/],
    [{ armed: true, heightM: 40 }, "manual", /pilot/],
  ])("an aircraft with %o is not launched", async (settings, condition, reason) => {
    const bridge = await startBridge(settings);
    await bridge.is(condition);
    await bridge.pass(3);
    await expect(bridge.takeOff()).rejects.toThrow(reason);
    expect(flightCommands(bridge.mock)).toEqual([]);
  });
});

describe.concurrent("in flight", () => {
  test("keeps up with a ship, with one heartbeat a second and a real aircraft's braking", async () => {
    const bridge = await startBridge({
      armed: true,
      mode: "guided",
      heightM: 50,
      ticksPerHeartbeat: 10,
      brakingMps2: 2.5,
    });
    const ship = () => ({ x: bridge.mock.ticks, y: 0 });
    bridge.steerTo(ship, { sogKn: 19.4, cogDeg: 90 });
    await bridge.pass(70);
    await until(() => distanceM(bridge.mock.position, ship()) < 8, "it to be with the ship", 20_000);
  });

  test("an aircraft whose repositions are all refused drops its visits, then returns", async () => {
    const bridge = await startFlying({ interfere: ({ name }) => name === "DO_REPOSITION" && "DENIED" });
    bridge.steerTo(() => ({ x: 500, y: 0 }));
    expect((await bridge.is("fault")).reason).toBe("the autopilot answered DO_REPOSITION with DENIED");
    await bridge.is("ready");
    await until(() => bridge.mock.mode === "return");
  });

  test("a failsafe is left alone", async () => {
    const bridge = await startFlying();
    bridge.mock.state = minimal.MavState.CRITICAL;
    await bridge.is("fault");
    bridge.steerTo(() => ({ x: 500, y: 0 }));
    await bridge.pass(6);
    Object.assign(bridge.mock, { mode: "return", state: minimal.MavState.ACTIVE });
    await bridge.is("manual");
    expect(bridge.mock.named("DO_REPOSITION")).toEqual([]);
  });

  test("when the autopilot goes unheard, telemetry and heartbeats stop, and come back with it", async () => {
    const bridge = await startFlying({ listens: true });
    bridge.mock.silent = true;
    await until(() => bridge.aircraft.telemetry() === undefined);
    await bridge.pass(10);
    const { heartbeats } = bridge.mock;
    await bridge.pass(15);
    expect(bridge.mock.heartbeats).toBe(heartbeats);
    bridge.mock.silent = false;
    await bridge.is("ready");
    await until(() => bridge.mock.heartbeats > heartbeats);
  });

  test("flight time follows the gauge, and the clock when that sticks", async () => {
    const { mock, aircraft } = await startFlying({ batteryPercent: 80 });
    await until(() => aircraft.telemetry().enduranceS < 1599);
    mock.batteryPercent = 25;
    await until(() => aircraft.telemetry().enduranceS === 500);
  });
});

describe.concurrent("the link", () => {
  test("other systems, garbage and over 256 messages don't upset it", async () => {
    const bridge = await startBridge({ scheme: "udpout", listens: true });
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

  test.each(["", "127.0.0.1:14540", "udp://:14540", "udp://127.0.0.1", "tcp://127.0.0.1:5760"])(
    "%j is refused",
    (url) => expect(openMavlink({ url })).rejects.toMatchObject({ name: "InputError", message: /udp:\/\/HOST:PORT/ }),
  );
});

test("a reading is the mean of the sensor's valid samples during the dwell", async () => {
  const port = await freePort();
  const { sensor, lines } = await startBridge({ sensorUrl: `udp://127.0.0.1:${port}` });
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
