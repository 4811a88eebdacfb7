import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAY_MS, HOUR_MS } from "../../../src/foundation/common/time.js";
import { BASE, NIMBLE, sail, startDaemon } from "../../support/daemon.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, scratchFolder, startCli, until } from "../../support/programs.js";
import { getHealth, NEAR_SHIPS, playReadyDrone, readStore } from "./helpers.js";

const PRLIMIT = findProgram("prlimit");
const results = (daemon) => readStore(daemon, (queries) => [...queries.inspections()]);
const result = (resultId) => ({ resultId, orderId: "o1", mmsi: 211000009, time: new Date(), outcome: "sampled" });

test.skipIf(!MOSQUITTO)("a sortie finishes through kill -9 of the daemon and a restart of Mosquitto", async () => {
  const broker = await startMosquitto();
  const { named } = await listen(broker.url);
  // The long turnaround keeps both ships in one sortie.
  const drones = [{ id: "d1", base: "b1", speedMps: 50, turnaroundS: 1800, ...NIMBLE }];
  const daemon = await startDaemon({ mqtt: { url: broker.url }, drones });
  startCli(["drone", "--config", daemon.configPath, "--id", "d1"]);
  await until(() => named("state").length > 0);
  // A ship of unknown size gets a wide berth, so these keep clear of the base and of each other.
  sail(
    daemon,
    NEAR_SHIPS.map((ship, index) => ({ ...ship, x: 450, y: index === 0 ? 250 : -250, sogKn: 4 })),
  );
  await until(
    () => named("order").at(-1)?.visits.length === 2 && named("state").at(-1).status !== "ready",
    "the launch",
  );
  const { orderId } = named("order").at(-1);

  await daemon.kill();
  await until(() => named("connection").at(-1).online === false, "the last will");
  const storedRevision = readStore(daemon, (queries) => queries.orders(orderId)).at(-1).order.revision;
  await daemon.start();
  await until(() => named("order").some((order) => order.orderId === orderId && order.revision > storedRevision));

  await broker.stop();
  await until(async () => (await getHealth(daemon)).status === 503, "the daemon to miss its broker");
  await broker.start();
  await until(() => readStore(daemon, (queries) => queries.sortie(orderId)).closedAt, "the landing");
  await until(() => results(daemon).length >= 2, "both results");

  expect(
    results(daemon)
      .map((each) => [each.orderId, each.mmsi, each.outcome])
      .sort(),
  ).toEqual(NEAR_SHIPS.map(({ mmsi }) => [orderId, mmsi, "sampled"]));
  const stored = readStore(daemon, (queries) => queries.orders(orderId)).map(({ order }) => order);
  for (const order of named("order")) expect(stored).toContainEqual(order);
});

test("a confirmed result outlives kill -9, and is stored once however often it comes", async () => {
  const daemon = await startDaemon();
  const { send, named } = await playReadyDrone(daemon);
  const sent = [];
  const deliver = (resultId) =>
    until(() => {
      send("result", result(resultId));
      return named("receipt").some((receipt) => receipt.resultId === resultId);
    }, `a receipt for ${resultId}`);
  for (const resultId of ["r1", "r2"]) {
    sent.push(resultId);
    for (const earlier of sent) await deliver(earlier);
    await daemon.kill();
    expect(results(daemon).map((each) => each.resultId)).toEqual(sent);
    await daemon.start();
  }
  const receipts = named("receipt").length;
  await until(() => send("result", result("r1")) && named("receipt").length > receipts, "a repeat to be confirmed");
  expect(results(daemon)).toHaveLength(2);
});

test.skipIf(!MOSQUITTO).each(["3.1.1", 5])(
  "on MQTT %s, a result that is sent only once while the daemon is down waits for it, but a state does not",
  async (version) => {
    const { url } = await startMosquitto();
    const { client, named } = await listen(url);
    const daemon = await startDaemon({ mqtt: { url, version } });
    await until(() => named("connection").length === 1);
    await daemon.kill();
    await until(() => named("connection").length === 2, "the last will");
    const state = { time: new Date(), status: "ready", ...BASE, enduranceS: 2400 };
    for (const [name, payload] of Object.entries({ state, result: result("r1") })) {
      await client.publishAsync(`plumewatch/v1/test/drones/d1/${name}`, JSON.stringify(payload), { qos: 1 });
    }
    await daemon.start();
    await until(() => results(daemon).length === 1);
    expect(await (await fetch(`${daemon.httpUrl}metrics`)).text()).toContain('messages_total{outcome="accepted"} 1\n');
  },
);

test.skipIf(!PRLIMIT)("while the disk takes no writes nothing is published, and nothing is lost after it", async () => {
  const daemon = await startDaemon();
  const limitFileSize = (bytes) => execFileSync(PRLIMIT, [`--pid=${daemon.process.child.pid}`, `--fsize=${bytes}:`]);
  limitFileSize(1);
  const { send, named } = await playReadyDrone(daemon);
  sail(daemon, NEAR_SHIPS);
  send("result", result("r1"));
  await until(async () => (await getHealth(daemon)).storage.error, "the fault to show");
  const states = named("state").length;
  await until(() => named("state").length > states + 6, "a few ticks");
  expect((await getHealth(daemon)).status).toBe(503);
  expect(named("health").at(-1).problems[0]).toContain("The database cannot be written");
  expect([...named("order"), ...named("receipt")]).toEqual([]);

  limitFileSize("unlimited");
  await until(() => named("order").length > 0);
  expect(results(daemon).map(({ resultId }) => resultId)).toEqual(["r1"]);
  expect((await getHealth(daemon)).status).toBe(200);
});

test.each([
  ["forward by 50 years", 50 * 365 * DAY_MS],
  ["back by 5 hours", -5 * HOUR_MS],
])("when the clock steps %s, planning goes on in the new time", async (_name, stepMs) => {
  const preload = join(scratchFolder(), "clock.cjs");
  writeFileSync(
    preload,
    `const Real = Date;
    let offsetMs = 0;
    process.on("SIGUSR2", () => { offsetMs = ${stepMs}; });
    globalThis.Date = class extends Real {
      constructor(...parts) { super(...(parts.length ? parts : [Date.now()])); }
      static now() { return Real.now() + offsetMs; }
    };`,
  );
  const daemon = await startDaemon({}, { env: { ...process.env, NODE_OPTIONS: `--require=${preload}` } });
  const { named, clock } = await playReadyDrone(daemon);
  sail(daemon, NEAR_SHIPS);
  await until(() => named("order").length > 0);

  daemon.process.child.kill("SIGUSR2");
  clock.offsetMs = stepMs;
  const isNewTime = (time) => Math.abs(Date.parse(time) - Date.now() - stepMs) < HOUR_MS;
  const order = await until(() =>
    named("order").find(({ issuedAt, visits }) => isNewTime(issuedAt) && visits.length > 0),
  );
  expect([order.launchAt, order.visits[0].eta, order.home.eta].every(isNewTime)).toBe(true);
  const plannedAt = async () => (await getHealth(daemon)).planning.plannedAt;
  const seen = new Set();
  await until(async () => seen.add(await plannedAt()).size > 3, "the schedule to keep firing");
  expect(daemon.log().filter(({ msg }) => msg.includes("clock stepped"))).toHaveLength(1);
});
