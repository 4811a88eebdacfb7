import { AsyncLocalStorage } from "node:async_hooks";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import mavlink from "node-mavlink";
import { aroundEach } from "vitest";
import { positionMessageOf } from "../../../../src/drone/aircraft/mavlink/library.js";
import { LocalPlane } from "../../../../src/foundation/geo/plane.js";
import { ZERO } from "../../../../src/foundation/geo/vector.js";
import { fly, isInsideFence } from "./mock-flight.js";
import { DEFAULTS, isPx4Integer, tuningOf } from "./mock-parameters.js";

const { common, minimal, standard, ardupilotmega, MavLinkPacketParser, MavLinkPacketSplitter, MavLinkProtocolV2 } =
  mavlink;
const px4 = (main, sub = 0) => main * 2 ** 16 + sub * 2 ** 24;
const MODES = {
  px4: { pilot: px4(3), guided: px4(4, 3), takeoff: px4(4, 2), return: px4(4, 5), offboard: px4(6) },
  ardupilot: { pilot: 5, guided: 4, return: 6 },
};
const STEP_S = 0.05;
const MOST_FENCE_ITEMS = 64;
const FENCE = { missionType: common.MavMissionType.FENCE };

const cleanups = new AsyncLocalStorage();
aroundEach(async (runTest) => {
  const own = [];
  await cleanups.run(own, runTest);
  for (const cleanup of own.reverse()) cleanup();
});

/** These tests mostly wait, so they run side by side, where `onTestFinished` can't tell them apart. */
export const atTheEnd = (cleanup) => cleanups.getStore().push(cleanup);

/**
 * A multirotor on loopback that behaves as PX4 1.16 or ArduCopter 4.7 does, in real time and with their default
 * parameters. It calls `port`, or with none listens on its own `port`. `interfere(message)` may give "drop",
 * "drop ack", or a result to refuse a command with. Any other option sets the field of that name.
 */
export async function startAutopilot({ firmware = "px4", base, port, groundM = 2, parameters, ...rest }) {
  const socket = createSocket("udp4").on("error", () => {});
  await once(socket.bind(0, "127.0.0.1"), "listening");
  let peerPort = port;
  let sequence = 0;
  let stampMs = 0;
  const isPx4 = firmware === "px4";
  const mock = {
    ...{ firmware, groundM, plane: new LocalPlane(base), port: socket.address().port, interfere: () => {} },
    parameters: { ...DEFAULTS[firmware], ...parameters },
    ...{ mode: isPx4 ? "guided" : "pilot", armed: false, type: minimal.MavType.QUADROTOR, state: undefined },
    ...{ position: ZERO, velocity: ZERO, heightM: groundM, wind: ZERO, goal: null, fence: [] },
    ...{ batteryPercent: 100, volts: 12.6, batteryLeftS: 0, estimatesWind: false },
    /** The bits of the sensors that are unhealthy. */
    failing: 0,
    ...{ gpsFix: true, sureOfPosition: true, silent: false, stuck: false, signingKey: undefined },
    /** Since it was switched on, and when things last happened. */
    ...{ timeS: 60, armedS: 60, aloftS: 0, overHomeS: 0, streamedS: -Infinity, heardS: Infinity },
    /** Intervals in seconds. ArduPilot sends only what it has been asked for. */
    streams: new Map([[0, 1], ...(isPx4 ? [1, 24, 33, 147, 230, 245].map((id) => [id, 1]) : [])]),
    /** Every command that arrived, with the mode that it arrived in. */
    commands: [],
    ...{ heartbeats: 0, setpoints: 0, fenceUploads: 0 },
    named: (name) => mock.commands.filter((command) => command.name === name),
    get airborne() {
      return mock.heightM > groundM;
    },
    get tuning() {
      return tuningOf(firmware, mock.parameters);
    },
    /** ArduPilot's own checks pass without a position, in the modes that need none. */
    get passesChecks() {
      return !mock.failing && (!isPx4 || (mock.gpsFix && mock.sureOfPosition && canEnter(mock.mode)));
    },
    setMode(mode) {
      if (mode === "return" && mock.mode !== "return") mock.modeBeforeReturn = mock.mode;
      if (mode !== mock.mode) mock.goal = null;
      mock.mode = mode;
    },
    /** As from the transmitter, which neither firmware allows in its guided mode. */
    crewArms() {
      if (mock.mode === "pilot") [mock.armed, mock.armedS] = [true, mock.timeS];
      return mock.armed;
    },
    disarm() {
      [mock.armed, mock.goal] = [false, null];
      if (isPx4 && mock.mode === "return") mock.mode = mock.modeBeforeReturn ?? "guided";
      if (mock.mode === "takeoff") mock.mode = "guided";
    },
    sendBytes: (bytes) => peerPort && socket.send(bytes, peerPort, "127.0.0.1"),
    send(Type, fields, from = [1, 1]) {
      const protocol = new MavLinkProtocolV2(...from, mock.signingKey ? MavLinkProtocolV2.IFLAG_SIGNED : 0);
      const bytes = protocol.serialize(Object.assign(new Type(), fields), sequence++ % 256);
      stampMs = Math.max(stampMs + 1, Date.now());
      mock.lastFrame = mock.signingKey ? protocol.sign(bytes, 1, mock.signingKey, stampMs) : bytes;
      if (!mock.silent) mock.sendBytes(mock.lastFrame);
    },
  };
  Object.assign(mock, rest);
  const canEnter = (mode) => mode !== "offboard" || mock.timeS - mock.streamedS < mock.parameters.COM_OF_LOSS_T;

  const obey = {
    SET_MESSAGE_INTERVAL: ({ params }) => mock.streams.set(params[0], params[1] / 1e6) && "ACCEPTED",
    REQUEST_MESSAGE() {
      mock.send(standard.AutopilotVersion ?? common.AutopilotVersion, {
        ...{ capabilities: 0n, uid: 0n, flightSwVersion: isPx4 ? 0x011001ff : 0x04070000 },
      });
      return "ACCEPTED";
    },
    DO_SET_MODE({ params: [base, main, sub] }) {
      const [mode] = Object.entries(MODES[firmware]).find(([, id]) => id === (isPx4 ? px4(main, sub) : main)) ?? [];
      if (base !== 1 || !mode) return "DENIED";
      if (mock.armed && !canEnter(mode)) return "TEMPORARILY_REJECTED";
      mock.setMode(mode);
      return "ACCEPTED";
    },
    COMPONENT_ARM_DISARM({ params: [armed, forced] }) {
      if (forced !== 0 || mock.airborne) return "DENIED";
      const fit = mock.passesChecks && mock.gpsFix && mock.sureOfPosition && mock.mode !== "return";
      if (armed === 1 && !fit) return isPx4 ? "TEMPORARILY_REJECTED" : "FAILED";
      if (armed === 1) [mock.armed, mock.armedS] = [true, mock.timeS];
      else mock.disarm();
      return "ACCEPTED";
    },
    NAV_TAKEOFF({ params }) {
      if (!mock.armed || mock.airborne || (!isPx4 && mock.mode !== "guided")) return "FAILED";
      if (isPx4 && !Number.isNaN(params[4])) return "DENIED";
      if (isPx4) mock.setMode("takeoff");
      const heightM = isPx4 ? params[6] : groundM + params[6];
      mock.goal = { at: mock.position, velocity: ZERO, heightM, climbMps: 0, timeS: mock.timeS, takingOff: true };
      return "ACCEPTED";
    },
    NAV_RETURN_TO_LAUNCH() {
      mock.setMode("return");
      return "ACCEPTED";
    },
  };

  function takeCommand(message, { sysid, compid }) {
    const params = [1, 2, 3, 4, 5, 6, 7].map((index) => message[`_param${index}`]);
    const command = {
      name: common.MavCmd[message.command],
      params,
      confirmation: message.confirmation,
      mode: mock.mode,
    };
    mock.commands.push(command);
    const fate = mock.interfere(command);
    if (fate === "drop") return;
    const result = fate && fate !== "drop ack" ? fate : (obey[command.name]?.(command) ?? "UNSUPPORTED");
    const to = { targetSystem: sysid, targetComponent: compid };
    if (fate !== "drop ack")
      mock.send(common.CommandAck, { command: message.command, result: common.MavResult[result], ...to });
  }

  /** Neither says a word about a point that it drops. PX4 does not hold one against its fence. */
  function takeSetpoint({ latInt, lonInt, alt, vx, vy, vz, coordinateFrame, typeMask }) {
    if (coordinateFrame !== common.MavFrame.GLOBAL_INT || typeMask & 0b111111) return;
    mock.setpoints++;
    mock.streamedS = mock.timeS;
    const at = mock.plane.toPlane({ lat: latInt / 1e7, lon: lonInt / 1e7 });
    if (isPx4 ? mock.mode !== "offboard" : mock.mode !== "guided" || !isInsideFence(mock, at)) return;
    mock.goal = { at, velocity: { x: vy, y: vx }, heightM: alt, climbMps: -vz, timeS: mock.timeS };
  }

  const bytes = Buffer.alloc(4);
  function tellParameter({ paramId }) {
    const value = mock.parameters[paramId];
    if (value === undefined) return;
    const bytewise = isPx4 && isPx4Integer(paramId);
    const paramValue = bytewise ? bytes.writeInt32LE(value) && bytes.readFloatLE() : value;
    mock.send(common.ParamValue, { paramId, paramValue, paramType: bytewise || !isPx4 ? 6 : 9 });
  }

  function setParameter({ paramId, paramValue }) {
    const bytewise = isPx4 && isPx4Integer(paramId);
    if (paramId in mock.parameters)
      mock.parameters[paramId] = bytewise ? bytes.writeFloatLE(paramValue) && bytes.readInt32LE() : paramValue;
    tellParameter({ paramId });
  }

  let upload;
  function continueUpload() {
    if (upload.items.length < upload.count)
      return mock.send(isPx4 ? common.MissionRequestInt : common.MissionRequest, {
        ...FENCE,
        seq: upload.items.length,
      });
    if (mock.fence !== upload.items) mock.fenceUploads++;
    mock.fence = upload.items;
    mock.send(common.MissionAck, { ...FENCE, type: common.MavMissionResult.ACCEPTED });
  }

  const handlers = new Map([
    [common.CommandLong, takeCommand],
    [common.SetPositionTargetGlobalInt, takeSetpoint],
    [common.ParamRequestRead, tellParameter],
    [common.ParamSet, setParameter],
    [common.MissionRequestList, () => mock.send(common.MissionCount, { ...FENCE, count: mock.fence.length })],
    [common.MissionRequestInt, ({ seq }) => mock.send(common.MissionItemInt, { ...mock.fence[seq], ...FENCE, seq })],
    [
      common.MissionCount,
      ({ count }) => {
        if (count > (mock.fenceRoom ?? MOST_FENCE_ITEMS))
          return mock.send(common.MissionAck, { ...FENCE, type: common.MavMissionResult.NO_SPACE });
        upload = { count, items: [] };
        continueUpload();
      },
    ],
    [
      common.MissionItemInt,
      ({ seq, command, frame, param1, x, y }) => {
        if (seq === upload.items.length) upload.items.push({ command, frame, param1, x, y });
        continueUpload();
      },
    ],
  ]);

  let lastStamp = 0;
  function take({ header, protocol, payload, signature }) {
    if (mock.signingKey && !(signature?.matches(mock.signingKey) && signature.timestamp > lastStamp)) return;
    lastStamp = signature?.timestamp ?? 0;
    if (header.msgid === minimal.Heartbeat.MSG_ID && header.sysid === 255) {
      mock.heartbeats++;
      mock.heardS = mock.timeS;
    }
    const Type = [...handlers.keys()].find(({ MSG_ID }) => MSG_ID === header.msgid);
    const message = Type && header.magic === 0xfd && protocol.data(payload, Type);
    if (message?.targetSystem !== 1 || message.targetComponent !== 1) return;
    if (Type === common.CommandLong || mock.interfere({ name: Type.MSG_NAME }) !== "drop")
      handlers.get(Type)(message, header);
  }

  const { STANDBY, ACTIVE, UNINIT } = minimal.MavState;
  const { PREARM_CHECK } = common.MavSysStatusSensor;
  const sureness = () => ({ timeUsec: 0n, flags: mock.sureOfPosition ? 831 : 167 });
  const windFromDeg = () => (Math.atan2(-mock.wind.x, -mock.wind.y) * 180) / Math.PI;
  const reports = new Map([
    [
      minimal.Heartbeat,
      () => ({
        ...{ type: mock.type, autopilot: isPx4 ? 12 : 3, customMode: MODES[firmware][mock.mode] },
        baseMode: mock.armed ? 129 : 1,
        systemStatus: mock.state ?? (mock.armed ? ACTIVE : isPx4 && !mock.passesChecks ? UNINIT : STANDBY),
      }),
    ],
    [
      positionMessageOf(mavlink),
      () => {
        const { lat, lon } = mock.plane.toLatLon(mock.position);
        const fields = { lat: lat * 1e7, lon: lon * 1e7, vx: mock.velocity.y * 100, vy: mock.velocity.x * 100 };
        const more = {
          alt: mock.heightM * 1e3,
          relativeAlt: (mock.heightM - groundM) * 1e3,
          timeBootMs: mock.timeS * 1e3,
        };
        return Object.fromEntries(
          Object.entries({ ...fields, ...more }).map(([key, value]) => [key, Math.round(value)]),
        );
      },
    ],
    [
      common.SysStatus,
      () => ({
        ...{ batteryRemaining: Math.ceil(mock.batteryPercent), voltageBattery: Math.round(mock.volts * 1000) },
        onboardControlSensorsPresent: mock.failing | (isPx4 ? 0 : PREARM_CHECK),
        onboardControlSensorsEnabled: mock.failing | (isPx4 ? 0 : PREARM_CHECK),
        onboardControlSensorsHealth: mock.passesChecks ? PREARM_CHECK : 0,
      }),
    ],
    [
      common.ExtendedSysState,
      () => ({ landedState: mock.goal?.takingOff && isPx4 && mock.mode === "takeoff" ? 3 : mock.airborne ? 2 : 1 }),
    ],
    [common.GpsRawInt, () => ({ timeUsec: 0n, fixType: mock.gpsFix ? 3 : 1 })],
    [isPx4 ? common.EstimatorStatus : ardupilotmega.EkfStatusReport, sureness],
    [common.BatteryStatus, () => ({ timeRemaining: mock.batteryLeftS })],
    isPx4
      ? [common.WindCov, () => mock.estimatesWind && { timeUsec: 0n, windX: mock.wind.y, windY: mock.wind.x }]
      : [
          ardupilotmega.Wind,
          () => mock.estimatesWind && { direction: windFromDeg(), speed: Math.hypot(mock.wind.x, mock.wind.y) },
        ],
  ]);

  const sentS = new Map();
  function tell() {
    for (const [Type, report] of reports) {
      const intervalS = mock.streams.get(Type.MSG_ID);
      if (!intervalS || Math.abs(mock.timeS - (sentS.get(Type) ?? -Infinity)) < intervalS - STEP_S / 2) continue;
      sentS.set(Type, mock.timeS);
      const fields = report();
      if (fields) mock.send(Type, fields);
    }
  }

  const splitter = new MavLinkPacketSplitter();
  splitter.pipe(new MavLinkPacketParser()).on("data", take);
  socket.on("message", (datagram, sender) => {
    if (port === undefined) peerPort = sender.port;
    splitter.write(datagram);
  });
  let flownMs = performance.now();
  const timer = setInterval(() => {
    for (; flownMs < performance.now(); flownMs += STEP_S * 1000) fly(mock, STEP_S);
    tell();
  }, STEP_S * 1000);
  atTheEnd(() => {
    clearInterval(timer);
    socket.close();
  });
  return mock;
}
