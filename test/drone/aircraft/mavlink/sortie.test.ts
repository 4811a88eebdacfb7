import { createSocket } from "node:dgram";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { distanceM, magnitude } from "../../../../src/foundation/geo/vector.js";
import { Queries } from "../../../../src/io/store/queries.js";
import { BASE, sail, startDaemon, writeConfig } from "../../../support/daemon.js";
import { freePort, ROOT, scratchFolder, startCli, startProgram, until } from "../../../support/programs.js";
import { startAutopilot } from "./mock-autopilot.js";

const MMSI = 211_000_001;

/** The built daemon and the built bridge, with a mock autopilot that loses every fifth command. */
async function startStation(firmware, ship, flags = []) {
  const daemon = await startDaemon();
  const port = await freePort();
  const link = ["--mavlink", `udp://127.0.0.1:${port}`, "--allow-arming", ...flags];
  const bridge = startCli(["drone", "--config", daemon.configPath, "--id", "d1", ...link]);
  const interfere = () => mock.commands.length % 5 === 0 && "drop";
  const mock = await startAutopilot({ firmware, base: BASE, port, interfere });
  return { daemon, bridge, mock, ...sail(daemon, [{ mmsi: MMSI, ...ship }]) };
}

async function expectHome(mock) {
  await until(() => mock.mode === "return" && !mock.armed, "the landing");
  expect(magnitude(mock.position)).toBeLessThan(1);
}

async function flySortie(firmware) {
  const sensorPort = await freePort();
  const socket = createSocket("udp4");
  const timer = setInterval(() => socket.send('{"so2Ppb":10,"co2Ppm":40}', sensorPort, "127.0.0.1"), 200);
  onTestFinished(() => {
    clearInterval(timer);
    socket.close();
  });
  const ship = { x: -60, y: 200, sogKn: 8, cogDeg: 90 };
  const { daemon, mock, plane, placeOf } = await startStation(firmware, ship, [
    "--sensor",
    `udp://127.0.0.1:${sensorPort}`,
  ]);
  const queries = new Queries(daemon.databasePath);
  onTestFinished(() => queries.close());

  const result = await until(() => [...queries.inspections()][0], "a stored result");
  expect(result).toMatchObject({ mmsi: MMSI, outcome: "sampled", so2Ppb: 10, verdict: "compliant", simulated: false });
  expect(distanceM(plane.toPlane(result), plane.toPlane(placeOf(MMSI, Date.parse(result.time))))).toBeLessThan(150);
  await expectHome(mock);
  await until(() => queries.sortie(result.orderId).closedAt, "the sortie to close");
}

test("PX4 and ArduPilot each fly a whole sortie to a stored result", () =>
  Promise.all(["px4", "ardupilot"].map(flySortie)));

test("the aircraft comes home when the link to the station is cut", async () => {
  const { daemon, bridge, mock } = await startStation("px4", { x: 9000, y: 0, sogKn: 8, cogDeg: 0 }, [
    "--link-loss",
    "1",
  ]);
  await until(() => mock.position.x > 50, "the aircraft to set out");
  await daemon.kill();
  await expectHome(mock);
  expect(bridge.stderr).toContain("the link is lost");
});

test("the aircraft is told to return when the bridge is stopped", async () => {
  const { bridge, mock } = await startStation("ardupilot", { x: 9000, y: 0, sogKn: 8, cogDeg: 0 });
  await until(() => mock.position.x > 50, "the aircraft to set out");
  bridge.child.kill("SIGTERM");
  expect(await bridge.exited).toBe(0);
  await expectHome(mock);
});

test("without node-mavlink, the command says how to install it", async () => {
  const folder = scratchFolder();
  for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync(join(ROOT, "node_modules")).filter((each) => each !== "node-mavlink")) {
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  const { configPath } = await writeConfig();
  const args = ["drone", "--config", configPath, "--id", "d1", "--mavlink", `udp://127.0.0.1:${await freePort()}`];
  const running = startProgram(process.execPath, [join(folder, "dist/app/cli/main.js"), ...args]);
  expect(await running.exited).toBe(2);
  expect(running.stderr).toContain("npm install node-mavlink");
});
