import { createSocket } from "node:dgram";
import { once } from "node:events";
import mavlink from "node-mavlink";
import { afterAll } from "vitest";
import { positionMessageOf } from "../../../../src/drone/aircraft/mavlink/library.js";
import { LocalPlane } from "../../../../src/foundation/geo/plane.js";
import { advance, magnitude, subtract, ZERO } from "../../../../src/foundation/geo/vector.js";

const { common, minimal, MavLinkPacketParser, MavLinkPacketSplitter, MavLinkProtocolV2 } = mavlink;
const px4 = (main, sub = 0) => main * 2 ** 16 + sub * 2 ** 24;
const MODES = {
  px4: { pilot: px4(3), guided: px4(4, 3), takeoff: px4(4, 2), return: px4(4, 5) },
  ardupilot: { pilot: 5, guided: 4, takeoff: 4, return: 6 },
};
const TICK_S = 0.1;
/** Far brisker than a real aircraft, to keep tests short. */
const CLIMB_MPS = 60;
const BRAKING_MPS2 = 40;

const cleanups = [];
afterAll(() => {
  for (const cleanup of cleanups) cleanup();
});

/** These tests mostly wait, so they run side by side, where `onTestFinished` can't tell them apart. */
export const atTheEnd = (cleanup) => cleanups.push(cleanup);

/**
 * A multirotor on loopback that takes commands as PX4 1.15 or ArduCopter does. It calls `port`, or with none
 * listens on its own `port`. `interfere(command)` may give "drop", "drop ack", or a result to refuse with.
 */
export async function startAutopilot({ firmware = "px4", base, port, groundM = 12, interfere = () => {}, ...rest }) {
  const plane = new LocalPlane(base);
  const socket = createSocket("udp4").on("error", () => {});
  await once(socket.bind(0, "127.0.0.1"), "listening");
  let peerPort = port;
  let sequence = 0;
  const isPx4 = firmware === "px4";
  const mock = {
    port: socket.address().port,
    mode: "pilot",
    armed: false,
    type: minimal.MavType.QUADROTOR,
    state: minimal.MavState.ACTIVE,
    batteryPercent: 100,
    position: ZERO,
    heightM: groundM,
    speedMps: 10,
    goal: null,
    silent: false,
    /** ArduPilot sends only what it has been asked for. */
    streams: new Set(isPx4 ? [1, 33, 245] : []),
    /** Every command that arrived, with the mode that it arrived in. */
    commands: [],
    heartbeats: 0,
    ticks: 0,
    interfere,
    named: (name) => mock.commands.filter((command) => command.name === name),
    get airborne() {
      return mock.heightM > groundM;
    },
    sendBytes: (bytes) => peerPort && socket.send(bytes, peerPort, "127.0.0.1"),
    send(Type, fields, from = [1, 1]) {
      const bytes = new MavLinkProtocolV2(...from).serialize(Object.assign(new Type(), fields), sequence++ % 256);
      if (!mock.silent) mock.sendBytes(bytes);
    },
  };
  Object.assign(mock, rest);

  const obey = {
    SET_MESSAGE_INTERVAL: ({ params }) => mock.streams.add(params[0]) && "ACCEPTED",
    DO_SET_MODE({ params: [base, main, sub] }) {
      if (base !== 1 || (isPx4 ? px4(main, sub) : main) !== MODES[firmware].guided) return "DENIED";
      mock.mode = "guided";
      return "ACCEPTED";
    },
    COMPONENT_ARM_DISARM({ params: [armed, forced] }) {
      if (forced !== 0 || mock.airborne) return "DENIED";
      mock.armed = armed === 1;
      return "ACCEPTED";
    },
    NAV_TAKEOFF({ params }) {
      if (!mock.armed || mock.airborne || (!isPx4 && mock.mode !== "guided")) return "FAILED";
      if (isPx4 && !Number.isNaN(params[4])) return "DENIED";
      mock.goal = { ...mock.position, heightM: isPx4 ? params[6] : groundM + params[6] };
      mock.mode = isPx4 ? "takeoff" : "guided";
      return "ACCEPTED";
    },
    DO_REPOSITION({ params: [speedMps, flags, , , lat, lon, heightM], frame }) {
      if (frame !== common.MavFrame.GLOBAL || (isPx4 && flags !== 1)) return "UNSUPPORTED";
      if (flags !== 1 && mock.mode !== "guided") return "DENIED";
      mock.mode = "guided";
      mock.goal = { ...plane.toPlane({ lat: lat / 1e7, lon: lon / 1e7 }), heightM };
      if (isPx4) mock.speedMps = speedMps;
      return "ACCEPTED";
    },
    DO_CHANGE_SPEED({ params }) {
      mock.speedMps = params[1];
      return "ACCEPTED";
    },
    NAV_RETURN_TO_LAUNCH() {
      mock.mode = "return";
      return "ACCEPTED";
    },
  };

  function take({ header, protocol, payload }) {
    if (header.msgid === minimal.Heartbeat.MSG_ID && header.sysid === 255) mock.heartbeats++;
    const Type = [common.CommandInt, common.CommandLong].find(({ MSG_ID }) => MSG_ID === header.msgid);
    const message = Type && header.magic === 0xfd && protocol.data(payload, Type);
    if (message?.targetSystem !== 1 || message.targetComponent !== 1) return;
    const params = [1, 2, 3, 4, 5, 6, 7].map((index) => message[`_param${index}`]);
    const { frame, confirmation } = message;
    const command = { name: common.MavCmd[message.command], params, frame, confirmation, mode: mock.mode };
    mock.commands.push(command);
    const fate = mock.interfere(command);
    if (fate === "drop") return;
    const result = fate && fate !== "drop ack" ? fate : (obey[command.name]?.(command) ?? "UNSUPPORTED");
    const to = { targetSystem: header.sysid, targetComponent: header.compid };
    if (fate !== "drop ack")
      mock.send(common.CommandAck, { command: message.command, result: common.MavResult[result], ...to });
  }

  function fly() {
    if (mock.mode === "return") mock.goal = { ...ZERO, heightM: magnitude(mock.position) < 1 ? groundM : mock.heightM };
    if (!mock.armed || !mock.goal || mock.mode === "pilot") return;
    const way = subtract(mock.goal, mock.position);
    const speedMps = Math.min(mock.speedMps, Math.sqrt(2 * (mock.brakingMps2 ?? BRAKING_MPS2) * magnitude(way)));
    mock.position = advance(mock.position, way, Math.min(1, (speedMps * TICK_S) / magnitude(way) || 0));
    const climbM = mock.goal.heightM - mock.heightM;
    mock.heightM =
      Math.abs(climbM) <= CLIMB_MPS * TICK_S
        ? mock.goal.heightM
        : mock.heightM + Math.sign(climbM) * CLIMB_MPS * TICK_S;
    if (mock.mode === "takeoff" && climbM === 0) mock.mode = "guided";
    if (mock.mode === "return" && !mock.airborne) [mock.armed, mock.goal] = [false, null];
  }

  function tell() {
    const stream = (Type, fields) => mock.streams.has(Type.MSG_ID) && mock.send(Type, fields);
    const { lat, lon } = plane.toLatLon(mock.position);
    const heights = { alt: Math.round(mock.heightM * 1000), relativeAlt: Math.round((mock.heightM - groundM) * 1000) };
    const mode = { customMode: MODES[firmware][mock.mode], baseMode: mock.armed ? 129 : 1, systemStatus: mock.state };
    if (mock.ticks++ % (mock.ticksPerHeartbeat ?? 1) === 0) {
      mock.send(minimal.Heartbeat, { type: mock.type, autopilot: isPx4 ? 12 : 3, ...mode });
    }
    stream(positionMessageOf(mavlink), { lat: Math.round(lat * 1e7), lon: Math.round(lon * 1e7), ...heights });
    stream(common.SysStatus, { batteryRemaining: mock.batteryPercent });
    stream(common.ExtendedSysState, { landedState: mock.airborne ? 2 : 1 });
  }

  const splitter = new MavLinkPacketSplitter();
  splitter.pipe(new MavLinkPacketParser()).on("data", take);
  socket.on("message", (bytes, sender) => {
    peerPort ??= sender.port;
    splitter.write(bytes);
  });
  const timer = setInterval(() => {
    fly();
    tell();
  }, TICK_S * 1000);
  atTheEnd(() => {
    clearInterval(timer);
    socket.close();
  });
  return mock;
}
