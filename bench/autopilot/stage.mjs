import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import mqtt from "mqtt";
import { encodeReport } from "../../dist/foundation/ais/encoder.js";
import { advance } from "../../dist/foundation/geo/vector.js";
import { freePort } from "../free-port.mjs";
import { until } from "./simulator.mjs";

const CLI = fileURLToPath(new URL("../../dist/app/cli/main.js", import.meta.url));
const STATIC = {
  name: "EXAMPLE",
  imo: null,
  callSign: null,
  shipType: 70,
  lengthM: 100,
  beamM: 16,
  toSternM: 15,
  toPortM: 8,
};

/** The built station and the built bridge, on loopback and in a folder of their own. */
export class Stage {
  /** Every message to and from the drone, by the last word of its topic. */
  messages = { state: [], order: [], result: [] };
  #programs = [];
  #ships = [];

  constructor(simulator, log) {
    Object.assign(this, { simulator, log, folder: mkdtempSync(join(tmpdir(), "plumewatch-autopilot-")) });
    this.configPath = join(this.folder, "plumewatch.yaml");
  }

  get state() {
    return this.messages.state.at(-1);
  }

  async start(drone, more = {}) {
    const [aisPort, mqttPort, httpPort] = [await freePort(), await freePort(), await freePort()];
    Object.assign(this, { aisPort, httpPort });
    const config = {
      bases: [{ id: "b1", ...this.simulator.base }],
      drones: [{ id: "d1", base: "b1", turnaroundS: 5, ...drone }],
      inspection: { dwellS: 30, shipTypes: "any", priority: "equal" },
      planning: { schedule: "*/2 * * * * *", timeLimitMs: 20 },
      sources: [{ type: "udp", host: "127.0.0.1", port: aisPort }],
      mqtt: { embedded: { port: mqttPort } },
      database: { path: join(this.folder, "plumewatch.db") },
      http: { port: httpPort },
      ...more,
    };
    writeFileSync(this.configPath, JSON.stringify(config));
    this.run("run");
    await until(() => this.problems().catch(() => null), "the station to start", 60);
    this.client = await mqtt.connectAsync(`mqtt://127.0.0.1:${mqttPort}`);
    this.client.on("message", (topic, text) => this.messages[topic.split("/").at(-1)]?.push(JSON.parse(text)));
    await this.client.subscribeAsync("plumewatch/v1/+/drones/d1/+");
  }

  /** Runs a command of the product with this config. `done` gives its exit code. */
  run(...args) {
    const child = spawn(process.execPath, [CLI, ...args, "--config", this.configPath]);
    const program = { child, stdout: "", done: once(child, "close").then(([code]) => code) };
    child.stdout.on("data", (text) => (program.stdout += text));
    child.stderr.on("data", (text) => this.log(String(text).trimEnd()));
    this.#programs.push(program);
    return program;
  }

  startBridge() {
    this.bridge = this.run("drone", "--id", "d1", "--mavlink", this.simulator.url, "--allow-arming");
  }

  async killBridge() {
    this.bridge.child.kill("SIGKILL");
    await this.bridge.done;
  }

  async problems() {
    return (await (await fetch(`http://127.0.0.1:${this.httpPort}/healthz`)).json()).problems;
  }

  /** Reports a 100 m cargo ship every 2 s. It starts `x` metres east and `y` north of the base. */
  sail({ x, y, sogKn, cogDeg }) {
    const mmsi = 211_000_001 + this.#ships.length;
    const { plane } = this.simulator;
    const velocity = plane.toVelocity(plane.toLatLon({ x, y }), sogKn, cogDeg);
    const startMs = Date.now();
    const socket = createSocket("udp4");
    const send = (report) => {
      for (const line of encodeReport(report)) socket.send(`${line}\r\n`, this.aisPort, "127.0.0.1");
    };
    const report = () => {
      const timeMs = Math.floor(Date.now() / 1000) * 1000;
      const place = plane.toLatLon(advance({ x, y }, velocity, (timeMs - startMs) / 1000));
      const motion = { sogKn, cogDeg, headingDeg: cogDeg, turnDegPerMin: 0, navStatus: 0 };
      const second = new Date(timeMs).getUTCSeconds();
      send({ kind: "position", timeMs, mmsi, aisClass: "A", ...motion, ...place, second, coarse: false });
      send({ kind: "static", timeMs, mmsi, ...STATIC });
    };
    report();
    this.#ships.push({ socket, timer: setInterval(report, 2000) });
  }

  async close() {
    for (const { socket, timer } of this.#ships.splice(0)) {
      clearInterval(timer);
      socket.close();
    }
    await this.client?.endAsync(true);
    for (const { child } of this.#programs) child.kill("SIGKILL");
    await Promise.all(this.#programs.map(({ done }) => done));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
