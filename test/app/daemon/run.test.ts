import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { distanceM } from "../../../src/foundation/geo/vector.js";
import { BASE, sail, startDaemon, writeConfig } from "../../support/daemon.js";
import { MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, freePort, runCli, scratchFolder, startProgram, until } from "../../support/programs.js";
import { getHealth, NEAR_SHIPS, playReadyDrone, readStore } from "./helpers.js";

const SUBSCRIBER = findProgram("mosquitto_sub");
const SOCAT = findProgram("socat");
const NOTIFY = findProgram("systemd-notify");

test.skipIf(!MOSQUITTO || !SUBSCRIBER).each([
  ["north and east", BASE],
  ["south and west", { lat: -33.03, lon: -71.63 }],
])("sentences by UDP become a stored order that mosquitto_sub sees, with a base in the %s", async (_name, base) => {
  const broker = await startMosquitto();
  const filter = "plumewatch/v1/test/drones/d1/order";
  const subscriber = startProgram(SUBSCRIBER, ["-h", "127.0.0.1", "-p", String(broker.port), "-t", filter]);
  const daemon = await startDaemon({
    bases: [{ id: "b1", ...base }],
    drones: [{ id: "d1", base: "b1" }],
    inspection: { shipTypes: "any", priority: "equal" },
    mqtt: { url: broker.url },
  });
  daemon.send(["not a sentence", "!AIVDM,1,1,,A,1,0*00"]);
  const { plane, placeOf } = sail(daemon, [
    { mmsi: 211000001, x: 4000, y: 3000, sogKn: 15, cogDeg: 250 },
    { mmsi: 211000002, x: -5000, y: 2000, sogKn: 11, cogDeg: 100 },
  ]);
  await playReadyDrone(daemon);

  const order = await until(() =>
    subscriber.stdout
      .match(/^.+\n/gm)
      ?.map((line) => JSON.parse(line))
      .find(({ visits }) => visits.length === 2),
  );
  for (const visit of order.visits) {
    const truth = placeOf(visit.mmsi, Date.parse(visit.eta));
    expect(distanceM(plane.toPlane(visit), plane.toPlane(truth))).toBeLessThan(150);
  }
  expect(Date.parse(order.home.eta) - Date.parse(order.launchAt)).toBeLessThanOrEqual(2100_000);
  const stored = readStore(daemon, (queries) => queries.orders(order.orderId));
  expect(stored.map((each) => each.order)).toContainEqual(order);
  expect(readStore(daemon, (queries) => queries.plan(stored[0].planId)).sorties[0].drone).toBe("d1");
  await until(() => daemon.log().some(({ level, msg }) => level === "info" && msg.includes(order.orderId)));
});

test("on its own broker it orders a drone, shows its health, and stops cleanly on SIGTERM", async () => {
  const daemon = await startDaemon();
  expect(await getHealth(daemon)).toMatchObject({ status: 200, ok: true });
  sail(daemon, NEAR_SHIPS);
  const { named } = await playReadyDrone(daemon);
  await until(() => named("order").length > 0 && named("health").length > 0);
  expect(named("health")[0]).toMatchObject({ ok: true, broker: { connected: true, embedded: true } });
  const metrics = await (await fetch(`${daemon.httpUrl}metrics`)).text();
  expect(metrics).toMatch(/^plumewatch_ships 2$/m);
  expect(metrics).toMatch(/^plumewatch_orders_total [1-9]/m);
  expect(metrics).toMatch(/^plumewatch_drone_heard\{drone="d1"\} 1$/m);

  expect(await daemon.kill("SIGTERM")).toBe(0);
  await until(() => named("connection").at(-1).online === false, "the goodbye");
  // SQLite removes its log only when it is closed in good order.
  expect(existsSync(`${daemon.databasePath}-wal`)).toBe(false);
  expect(daemon.process.stdout).toBe("");
});

test("a second daemon on the database is refused, while a backup gets in", async () => {
  const daemon = await startDaemon();
  const { configPath } = await writeConfig({ database: { path: daemon.databasePath } });
  const second = await runCli(["run", "--config", configPath]);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("already running") });

  sail(daemon, NEAR_SHIPS);
  const { named } = await playReadyDrone(daemon);
  const order = await until(() => named("order")[0]);
  const databasePath = (await runCli(["backup", scratchFolder(), "--config", configPath])).stdout.trim();
  expect(readStore({ databasePath }, (queries) => queries.orders(order.orderId))[0].order.orderId).toBe(order.orderId);
  expect(await runCli(["backup", databasePath, "--config", configPath])).toMatchObject({ code: 2 });
});

describe("a port that is taken", () => {
  async function occupy(port) {
    const server = createServer().listen(port, "127.0.0.1");
    onTestFinished(() => void server.close());
    // If something else has the port, it is taken all the same.
    await once(server, "listening").catch(() => {});
  }

  test("moves the console if the config did not choose it", async () => {
    await occupy(8080);
    const daemon = await startDaemon({ http: undefined });
    expect(daemon.httpUrl).not.toContain(":8080/");
    expect(await getHealth(daemon)).toMatchObject({ status: 200 });
  });

  test("ends the start if the config chose it", async () => {
    const { config, configPath } = await writeConfig();
    await occupy(config.http.port);
    const { code, stderr } = await runCli(["run", "--config", configPath]);
    expect(code).not.toBe(0);
    expect(stderr).toContain("http.port");
  });
});

test("it runs while its broker and its feed are down, and says so", async () => {
  const [url, port] = [`mqtt://127.0.0.1:${await freePort()}`, await freePort()];
  const daemon = await startDaemon({ mqtt: { url }, sources: [{ type: "tcp", port }] });
  await until(async () => (await getHealth(daemon)).problems.includes("No feed is delivering ships."));
  const health = await getHealth(daemon);
  expect(health.status).toBe(503);
  expect(health.problems[0]).toContain("no broker connection");
  expect(await daemon.kill("SIGTERM")).toBe(0);
});

describe("what the operator must mend gets exit 2 and one message", () => {
  async function refusal(configPath) {
    const { code, stderr } = await runCli(["run", "--config", configPath]);
    expect(code).toBe(2);
    expect(stderr).not.toMatch(/^\s+at /m);
    return stderr;
  }

  test("a missing config", async () => {
    expect(await refusal(join(scratchFolder(), "none.yaml"))).toContain("none.yaml: there is no such file");
  });

  test("a missing secret", async () => {
    const { configPath } = await writeConfig({
      mqtt: { url: "mqtt://127.0.0.1:1", password: { env: "NOT_SET_HERE" } },
    });
    expect(await refusal(configPath)).toContain("mqtt.password: set the environment variable NOT_SET_HERE");
  });

  test("a corrupt database", async () => {
    const { config, configPath } = await writeConfig();
    writeFileSync(config.database.path, "rubbish".repeat(999));
    expect(await refusal(configPath)).toContain("is corrupt");
    expect(readFileSync(config.database.path, "utf8")).toBe("rubbish".repeat(999));
  });
});

test.skipIf(!SOCAT || !NOTIFY)("it feeds systemd's watchdog only while the planning loop is alive", async () => {
  const [socket, preload] = ["notify", "no-workers.cjs"].map((name) => join(scratchFolder(), name));
  writeFileSync(preload, 'if (!require("node:worker_threads").isMainThread) process.exit(3);');
  const systemd = startProgram(SOCAT, ["-u", `UNIX-RECV:${socket}`, "-"]);
  const feeds = () => systemd.stdout.split("WATCHDOG=1").length - 1;
  await until(() => existsSync(socket));
  const env = { NOTIFY_SOCKET: socket, WATCHDOG_USEC: "2000000", NODE_OPTIONS: `--require=${preload}` };
  const daemon = await startDaemon({}, { env: { ...process.env, ...env } });
  await until(() => systemd.stdout.includes("READY=1") && feeds() >= 2);

  // The solver is first needed when there are ships and a drone.
  sail(daemon, NEAR_SHIPS);
  await playReadyDrone(daemon);
  await until(async () => !(await getHealth(daemon)).planning.alive, "the loop to count as stalled");
  const failures = () => daemon.log().filter(({ msg }) => msg.includes("gave no plan")).length;
  await until(() => failures() >= 5);
  const [feedsBefore, failuresBefore] = [feeds(), failures()];
  await until(() => failures() >= failuresBefore + 3);
  expect(feeds()).toBe(feedsBefore);
});
