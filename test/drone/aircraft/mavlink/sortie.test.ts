import { createSocket } from "node:dgram";
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { distanceM, magnitude } from "../../../../src/foundation/geo/vector.js";
import { Queries } from "../../../../src/io/store/queries.js";
import { BASE, sail, startDaemon, writeConfig } from "../../../support/daemon.js";
import { freePort, ROOT, runCli, scratchFolder, startCli, startProgram, until } from "../../../support/programs.js";
import { startAutopilot } from "./mock-autopilot.js";
import { BRISK, DEFAULTS, SAFE } from "./mock-parameters.js";

const MMSI = 211_000_001;
const FLIGHT_LIMIT_MS = 170_000;
/** The longest waits that are safe, since the bridge shares this machine with other tests. */
const PATIENT = { px4: { COM_OF_LOSS_T: 10, COM_DL_LOSS_T: 30 }, ardupilot: { FS_GCS_TIMEOUT: 30 } };
const HANDLING = { takeOffS: 5, climbMps: 20, descentMps: 20, accelerationMps2: 10, landingS: 3 };
const DRONES = [{ id: "d1", base: "b1", speedMps: 40, turnaroundS: 5, ...HANDLING }];

/** The built daemon and the built bridge, with a mock autopilot that loses every fifth command. */
async function startStation(firmware, ship, flags = [], settings = {}) {
  const daemon = await startDaemon({ drones: DRONES });
  const port = await freePort();
  const link = ["--mavlink", `udp://127.0.0.1:${port}`, "--allow-arming", ...flags];
  const bridge = startCli(["drone", "--config", daemon.configPath, "--id", "d1", ...link]);
  const interfere = ({ params }) => params && mock.commands.length % 5 === 0 && "drop";
  const parameters = { ...SAFE[firmware], ...BRISK[firmware], ...PATIENT[firmware] };
  const mock = await startAutopilot({ firmware, base: BASE, port, interfere, parameters, ...settings });
  return { daemon, bridge, mock, ...sail(daemon, [{ mmsi: MMSI, ...ship }]) };
}

async function expectHome(mock) {
  await until(() => mock.named("NAV_RETURN_TO_LAUNCH").length > 0 && !mock.armed, "the landing", FLIGHT_LIMIT_MS);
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

  const result = await until(() => [...queries.inspections()][0], "a stored result", FLIGHT_LIMIT_MS);
  expect(result).toMatchObject({ mmsi: MMSI, outcome: "sampled", so2Ppb: 10, verdict: "compliant", simulated: false });
  // A ship that has not given its size is sampled from beyond the largest hull.
  expect(distanceM(plane.toPlane(result), plane.toPlane(placeOf(MMSI, Date.parse(result.time))))).toBeLessThan(400);
  await expectHome(mock);
  await until(() => queries.sortie(result.orderId).closedAt, "the sortie to close");
}

const FAR_SHIP = { x: 9000, y: 0, sogKn: 8, cogDeg: 0 };

async function cutTheLink() {
  const { daemon, bridge, mock } = await startStation("px4", FAR_SHIP, ["--link-loss", "1"]);
  await until(() => mock.position.x > 20, "the aircraft to set out", FLIGHT_LIMIT_MS);
  await daemon.kill();
  await expectHome(mock);
  expect(bridge.stderr).toContain("the link is lost");
}

async function stopTheBridge() {
  const { bridge, mock } = await startStation("ardupilot", FAR_SHIP);
  await until(() => mock.position.x > 20, "the aircraft to set out", FLIGHT_LIMIT_MS);
  bridge.child.kill("SIGTERM");
  expect(await bridge.exited).toBe(0);
  await expectHome(mock);
}

async function meetAFence() {
  const fence = [{ command: 5003, frame: 0, param1: 300, x: BASE.lat * 1e7, y: BASE.lon * 1e7 }];
  const { daemon, mock } = await startStation("px4", FAR_SHIP, [], { fence });
  const queries = new Queries(daemon.databasePath);
  onTestFinished(() => queries.close());
  const result = await until(() => [...queries.inspections()][0], "a stored result", FLIGHT_LIMIT_MS);
  expect(result).toMatchObject({ outcome: "missed", cause: "unreachable" });
  await expectHome(mock);
}

// Each flies in real time, so they fly side by side.
test("the aircraft comes home after a whole sortie on each firmware, a cut link, a stopped bridge and a fence", () =>
  Promise.all([flySortie("px4"), flySortie("ardupilot"), cutTheLink(), stopTheBridge(), meetAFence()]));

async function check(settings, ...flags) {
  const { configPath } = await writeConfig({ drones: [{ id: "d1", base: "b1" }] });
  const mock = await startAutopilot({ base: BASE, ...settings });
  const link = ["--mavlink", `udpout://127.0.0.1:${mock.port}`, "--check"];
  return { mock, ...(await runCli(["drone", "--config", configPath, "--id", "d1", ...link, ...flags])) };
}

test("drone --check shows the setup, changes nothing, and fails while launches would be held", async () => {
  const keyPath = join(scratchFolder(), "key");
  writeFileSync(keyPath, `${"0f".repeat(32)}\n`);
  const signed = { firmware: "ardupilot", parameters: SAFE.ardupilot, signingKey: Buffer.alloc(32, 15) };
  const [unsafe, safe, keyless] = await Promise.all([
    check({}),
    check(signed, "--signing-key", keyPath, "--json"),
    check(signed),
  ]);
  expect([unsafe.code, safe.code, keyless.code]).toEqual([1, 0, 1]);
  expect(unsafe.stdout).toMatch(/^PX4 1.16.1\n\nUNSAFE +NAV_DLL_ACT +0 .*Set it to 2\n/);
  expect(unsafe.stdout).toMatch(/warning +MPC_XY_CRUISE +5 .*\n.*Launches would be held: NAV_DLL_ACT is unsafe;/s);
  expect(new Set(unsafe.mock.commands.map(({ name }) => name))).toEqual(
    new Set(["SET_MESSAGE_INTERVAL", "REQUEST_MESSAGE"]),
  );
  expect(JSON.parse(safe.stdout)).toMatchObject({ firmware: "ArduPilot", holds: [], fence: { zones: 0, others: 0 } });
  expect(keyless.stderr).toContain("--signing-key");
});

test("the simulator's sorties run against the mock, put its parameters back, and refuse a real aircraft", async () => {
  const fly = async (parameters) => {
    const mock = await startAutopilot({ base: BASE, parameters });
    const args = ["--mavlink", `udpout://127.0.0.1:${mock.port}`, "--only", "unsafe"];
    const program = startProgram(process.execPath, [join(ROOT, "bench/autopilot.mjs"), ...args]);
    return { code: await program.exited, program, mock };
  };
  const [simulator, real] = await Promise.all([fly({}), fly({ SIM_BAT_DRAIN: undefined })]);
  expect([simulator.program.stdout, simulator.code]).toEqual([expect.stringMatching(/^PX4 unsafe: passed/), 0]);
  expect(simulator.mock.parameters).toEqual(
    Object.fromEntries(Object.entries(DEFAULTS.px4).map(([name, value]) => [name, expect.closeTo(value)])),
  );
  expect([real.program.stderr, real.code]).toEqual([expect.stringContaining("not a simulator"), 1]);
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
