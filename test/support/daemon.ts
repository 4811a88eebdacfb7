import { createSocket } from "node:dgram";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { encodeReport } from "../../src/foundation/ais/encoder.js";
import { LocalPlane } from "../../src/foundation/geo/plane.js";
import { advance } from "../../src/foundation/geo/vector.js";
import { freePort, scratchFolder, startCli, until } from "./programs.js";

export const BASE = { lat: 54.473, lon: 12.502 };

/** So that no test waits for a climb or a landing. */
export const NIMBLE = { takeOffS: 0, climbMps: 100, descentMps: 100, accelerationMps2: 100, landingS: 0 };

/** A config on free ports in a scratch folder. Each section of `overrides` replaces the one here. */
export async function writeConfig(overrides = {}) {
  const folder = scratchFolder();
  const config = {
    station: { id: "test" },
    bases: [{ id: "b1", ...BASE }],
    drones: [{ id: "d1", base: "b1", speedMps: 50, turnaroundS: 5, ...NIMBLE }],
    inspection: { dwellS: 3, shipTypes: "any", priority: "equal" },
    planning: { schedule: "* * * * * *", timeLimitMs: 50 },
    sources: [{ type: "udp", port: await freePort() }],
    mqtt: { embedded: { port: await freePort() } },
    database: { path: join(folder, "plumewatch.db") },
    http: { port: await freePort() },
    ...overrides,
  };
  const configPath = join(folder, "plumewatch.yaml");
  writeFileSync(configPath, JSON.stringify(config));
  return { folder, config, configPath };
}

export function udpSender(port) {
  const socket = createSocket("udp4");
  onTestFinished(() => socket.close());
  return (lines) => {
    for (const line of lines) socket.send(`${line}\r\n`, port, "127.0.0.1");
  };
}

/** The built daemon, running. `options` go to `spawn`. After `kill`, `start` runs it again on the same files. */
export async function startDaemon(overrides = {}, options = {}) {
  const { folder, config, configPath } = await writeConfig(overrides);
  const daemon = {
    folder,
    config,
    configPath,
    databasePath: config.database.path,
    mqttUrl: config.mqtt?.url ?? `mqtt://127.0.0.1:${config.mqtt?.embedded?.port}`,
    /** With a slash at its end. */
    httpUrl: "",
    process: null,
    token: () => readFileSync(`${config.database.path}-token`, "utf8").trim(),
    /** The log of this run, as objects. */
    log: () => (daemon.process.stderr.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line)),
    /** Sends lines to the first source, by UDP. */
    send: udpSender(config.sources?.[0]?.port),
    async start() {
      daemon.process = startCli(["run", "--config", configPath], options);
      const started = await until(() => {
        if (daemon.process.child.exitCode !== null) throw new Error(`The daemon stopped: ${daemon.process.stderr}`);
        return daemon.log().find((line) => line.console);
      }, "the daemon to start");
      daemon.httpUrl = started.console;
    },
    /** Resolves with the exit code. */
    kill(signal = "SIGKILL") {
      daemon.process.child.kill(signal);
      return daemon.process.exited;
    },
  };
  await daemon.start();
  return daemon;
}

/**
 * Reports ships to the daemon once a second until the test ends. Each is `{ mmsi, x, y, sogKn, cogDeg }`, starting
 * that many metres east and north of the first base. `placeOf` is where one truly is at any time.
 */
export function sail(daemon, ships) {
  const plane = new LocalPlane(daemon.config.bases[0]);
  const startMs = Date.now();
  const placeOf = (mmsi, timeMs) => {
    const ship = ships.find((each) => each.mmsi === mmsi);
    const velocity = plane.toVelocity(plane.toLatLon(ship), ship.sogKn, ship.cogDeg);
    return plane.toLatLon(advance(ship, velocity, (timeMs - startMs) / 1000));
  };
  const report = () => {
    const timeMs = Date.now();
    for (const { mmsi, sogKn, cogDeg } of ships) {
      const motion = { sogKn, cogDeg, headingDeg: Math.round(cogDeg) % 360, turnDegPerMin: 0, navStatus: 0 };
      const fix = { ...placeOf(mmsi, timeMs), second: new Date(timeMs).getUTCSeconds(), coarse: false };
      daemon.send(encodeReport({ kind: "position", timeMs, mmsi, aisClass: "A", ...motion, ...fix }));
    }
  };
  report();
  const timer = setInterval(report, 1000);
  onTestFinished(() => clearInterval(timer));
  return { plane, placeOf };
}
