import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { openLine, parseLineUrl } from "../../dist/drone/aircraft/mavlink/autopilot-line.js";
import { downloadFence, uploadFence } from "../../dist/drone/aircraft/mavlink/fence-transfer.js";
import { firmwareOf } from "../../dist/drone/aircraft/mavlink/firmware.js";
import { loadLibrary, positionMessageOf } from "../../dist/drone/aircraft/mavlink/library.js";
import { LocalPlane } from "../../dist/foundation/geo/plane.js";

/** Not the bridge's system id, and it sends no heartbeats: either would keep the link's failsafe from acting. */
const OWN_ID = [254, 190];
/** A parameter that only a simulator has. */
const SIMULATOR_ONLY = { PX4: "SIM_BAT_DRAIN", ArduPilot: "SIM_SPEEDUP" };
const ARDUPILOT_BATTERY_RESET = 42_651;

export async function until(probe, what, limitS) {
  for (const endMs = performance.now() + limitS * 1000; performance.now() < endMs; await sleep(50)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`waited ${limitS} s for ${what}`);
}

/** Stands between a simulator and the bridge. It passes everything on, watches the flight, and plays the pilot. */
export class Simulator {
  armed = false;
  /** How often it has been armed. */
  armings = 0;
  /** Every position since `track` was last emptied. */
  track = [];
  /** The first value of each parameter that was changed. */
  #original = new Map();
  #listeners = new Set();
  #sequence = 0;

  static async open(url) {
    const simulator = new Simulator(await loadLibrary(), await openLine(parseLineUrl(url), () => {}));
    try {
      await simulator.#meet(url);
    } catch (error) {
      simulator.close();
      throw error;
    }
    return simulator;
  }

  constructor(library, line) {
    Object.assign(this, { library, line, relay: createSocket("udp4").on("error", () => {}) });
    const splitter = new library.MavLinkPacketSplitter();
    splitter.pipe(new library.MavLinkPacketParser()).on("data", (packet) => {
      for (const listener of this.#listeners) listener(packet);
    });
    line.read((bytes, source) => {
      this.source = source;
      if (this.bridge) this.relay.send(bytes, this.bridge.port, this.bridge.address);
      splitter.write(bytes);
    });
    this.relay.on("message", (bytes, sender) => {
      this.bridge = sender;
      line.write(bytes, this.source);
    });
    this.#watch();
  }

  /** Where a bridge finds the simulator. */
  get url() {
    return `udpout://127.0.0.1:${this.relay.address().port}`;
  }

  get now() {
    return this.track.at(-1) ?? this.lastFix;
  }

  on(Type, listener) {
    const filter = ({ header, protocol, payload }) =>
      header.msgid === Type.MSG_ID && listener(protocol.data(payload, Type), payload, header);
    this.#listeners.add(filter);
    return () => this.#listeners.delete(filter);
  }

  tell(Type, fields) {
    const message = Object.assign(new Type(), { targetSystem: 1, targetComponent: 1 }, this.target, fields);
    const frame = new this.library.MavLinkProtocolV2(...OWN_ID).serialize(message, this.#sequence++ % 256);
    this.line.write(frame, this.source);
  }

  command(command, ...params) {
    const fields = Object.fromEntries(params.map((value, index) => [`_param${index + 1}`, value]));
    this.tell(this.library.common.CommandLong, { command: this.library.common.MavCmd[command] ?? command, ...fields });
  }

  /** As a pilot's switch would. */
  async switchTo(mode) {
    const custom = {
      PX4: { other: [3, 0], guided: [4, 3], returning: [4, 5] },
      ArduPilot: { other: [5], guided: [4], returning: [6] },
    };
    const isIn = async () => {
      if (this.mode !== mode) this.command("DO_SET_MODE", 1, ...custom[this.firmware.name][mode]);
      await sleep(500);
      return this.mode === mode;
    };
    await until(isIn, `the mode ${mode}`, 10);
  }

  async setParameters(values) {
    for (const [paramId, value] of Object.entries(values)) {
      const before = await this.#parameter(paramId);
      if (!before) throw new Error(`the simulator has no parameter ${paramId}`);
      if (!this.#original.has(paramId)) this.#original.set(paramId, before.value);
      const bytes = Buffer.alloc(4);
      bytes[before.bytewise ? "writeInt32LE" : "writeFloatLE"](value);
      const isSet = async () => {
        this.tell(this.library.common.ParamSet, {
          paramId,
          paramValue: bytes.readFloatLE(),
          paramType: before.paramType,
        });
        return Math.abs((await this.#parameter(paramId))?.value - value) < 1e-3;
      };
      if (before.value !== value) await until(isSet, `${paramId} to be set`, 10);
    }
  }

  /** PX4's simulator does so whenever it disarms. */
  changeBattery() {
    if (this.firmware.name === "ArduPilot") this.command(ARDUPILOT_BATTERY_RESET, 1, 100);
  }

  restoreParameters() {
    return this.setParameters(Object.fromEntries(this.#original));
  }

  readFence() {
    return downloadFence(this);
  }

  writeFence(items) {
    return uploadFence(this, items);
  }

  close() {
    this.line.close();
    this.relay.close();
  }

  async #meet(url) {
    await once(this.relay.bind(0, "127.0.0.1"), "listening");
    const ask = (Type, perS) => this.command("SET_MESSAGE_INTERVAL", Type.MSG_ID, 1e6 / perS);
    const isPlaced = async () => {
      ask(positionMessageOf(this.library), 5);
      ask(this.library.common.SysStatus, 2);
      await sleep(500);
      return this.firmware && this.lastFix;
    };
    await until(isPlaced, `a PX4 or ArduPilot multirotor with a position at ${url}`, 90);
    if (!(await this.#parameter(SIMULATOR_ONLY[this.firmware.name])))
      throw new Error("this is not a simulator, and these sorties would change its parameters and fly it");
    if (this.armed) throw new Error("the simulator is armed: land it first");
    this.base = { lat: this.lastFix.lat, lon: this.lastFix.lon };
    this.groundM = this.lastFix.heightM;
    this.plane = new LocalPlane(this.base);
  }

  #watch() {
    const { minimal, common } = this.library;
    this.on(minimal.Heartbeat, (heartbeat, _, { sysid, compid }) => {
      if (!firmwareOf(heartbeat)) return;
      this.firmware = firmwareOf(heartbeat);
      this.target = { targetSystem: sysid, targetComponent: compid };
      this.mode = this.firmware.modeOf(heartbeat.customMode);
      const armed = (heartbeat.baseMode & minimal.MavModeFlag.SAFETY_ARMED) !== 0;
      if (armed && !this.armed) this.armings++;
      this.armed = armed;
    });
    this.on(common.SysStatus, ({ batteryRemaining }) => {
      this.batteryPercent = batteryRemaining;
    });
    this.on(positionMessageOf(this.library), ({ lat, lon, alt, vx, vy, timeBootMs }) => {
      if (!lat && !lon) return;
      const place = { lat: lat / 1e7, lon: lon / 1e7, heightM: alt / 1000, speedMps: Math.hypot(vx, vy) / 100 };
      this.lastFix = { ...place, ...this.plane?.toPlane(place), timeMs: Date.now(), timeBootMs };
      if (this.armed) this.track.push({ ...this.lastFix, batteryPercent: this.batteryPercent });
    });
  }

  async #parameter(name) {
    const { ParamValue, ParamRequestRead, MavParamType } = this.library.common;
    let found;
    const stop = this.on(ParamValue, ({ paramId, paramValue, paramType }, payload) => {
      const bytewise = this.firmware.bytewiseIntegers && paramType === MavParamType.INT32;
      if (paramId === name) found = { value: bytewise ? payload.readInt32LE(0) : paramValue, paramType, bytewise };
    });
    for (let tries = 0; tries < 100 && !found; tries++) {
      if (tries % 25 === 0) this.tell(ParamRequestRead, { paramId: name, paramIndex: -1 });
      await sleep(20);
    }
    stop();
    return found;
  }
}
