import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { DAY_MS } from "../../../src/foundation/common/time.js";
import { BASE, eastbound } from "../../sim/waters.js";
import { startDaemon, writeConfig } from "../../support/daemon.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { runCli, scratchFolder, startCli, until } from "../../support/programs.js";
import { linesOf, passingShips, SHIPS, saved } from "./logs.js";

const TOPIC = "plumewatch/v1/test";
const bases = [{ id: "b1", ...BASE }];
const passingLog = () => saved("log", linesOf(passingShips()));

/** A drone on the ground that doesn't say it is simulated. */
function standBy(client) {
  const state = () => JSON.stringify({ time: new Date().toISOString(), status: "ready", ...BASE, enduranceS: 2400 });
  const timer = setInterval(() => client.publish(`${TOPIC}/drones/d1/state`, state()), 200);
  onTestFinished(() => clearInterval(timer));
}

test("a real controller flies a sortie of the log, through the embedded broker", async () => {
  const { configPath } = await writeConfig({ bases });
  // The first ship is too far off to matter, so the quiet start goes by at speed.
  const reports = [
    ...eastbound(SHIPS[0], { x: 90_000, y: 0 }, 0, 0),
    ...eastbound(SHIPS[1], { x: -100, y: 150 }, 300, 3000),
  ];
  const replay = startCli([
    "replay",
    saved("log", linesOf(reports)),
    "-c",
    configPath,
    "--speed",
    "200",
    "--controller",
    "d1",
    "--json",
  ]);
  await until(() => replay.stderr.includes("Waiting for the controller of d1"), "the rehearsal to wait");
  const drone = startCli(["drone", "-c", configPath, "--id", "d1"]);
  expect(await replay.exited, replay.stderr).toBe(0);
  const { results, sorties, controllers } = JSON.parse(replay.stdout);
  expect(results, drone.stderr).toMatchObject([{ drone: "d1", mmsi: SHIPS[1], outcome: "sampled" }]);
  expect(results[0].time).toMatch(/^2030-01-01T00:05/);
  expect({ sorties, controllers }).toEqual({ sorties: [], controllers: ["d1"] });
  expect(replay.stderr).toMatch(/d1 has landed/);
});

describe.skipIf(!MOSQUITTO)("on Mosquitto", () => {
  test("orders go out on the wall clock, the sorties are those of a plain replay, and nothing is retained", async () => {
    const { url } = await startMosquitto();
    const { configPath } = await writeConfig({
      bases,
      mqtt: { url },
      cooperation: { neighbours: ["next"] },
      planning: {},
    });
    const { named, messages } = await listen(url);
    const args = ["replay", passingLog(), "-c", configPath, "--json"];
    const fromMs = Date.now();
    const paced = await runCli([...args, "--speed", "400"]);
    expect(paced.code, paced.stderr).toBe(0);
    expect(Date.now() - fromMs).toBeGreaterThan(1_200_000 / 400);
    expect(JSON.parse(paced.stdout).sorties).toEqual(JSON.parse((await runCli(args)).stdout).sorties);

    expect(new Set(named("order").flatMap(({ visits }) => visits.map(({ mmsi }) => mmsi)))).toEqual(new Set(SHIPS));
    for (const { issuedAt, expiresAt, home, visits } of named("order")) {
      expect(Date.parse(issuedAt)).toBeGreaterThan(fromMs);
      expect(Date.parse(issuedAt)).toBeLessThan(Date.now());
      // An order to come home must hold whatever the drone's clock says.
      const graceMs = visits.length === 0 ? 5 * 365 * DAY_MS : 0;
      expect(Date.parse(expiresAt) - Date.parse(issuedAt)).toBe(30_000 + graceMs);
      expect(Date.parse(home.eta) - Date.parse(issuedAt)).toBeLessThan(2_400_000);
    }
    expect(messages.filter(({ topic }) => topic.includes("/share/"))).toEqual([]);
    const late = await listen(url);
    await late.client.publishAsync("plumewatch/end", "{}", { qos: 1 });
    await until(() => late.messages.length > 0);
    expect(late.messages.map(({ topic }) => topic)).toEqual(["plumewatch/end"]);
  });

  test("it refuses to run beside a live station, and to command its drone unasked once it is away", async () => {
    const { url } = await startMosquitto();
    const daemon = await startDaemon({ bases, mqtt: { url } });
    const { named, client } = await listen(url);
    await until(() => named("connection").some(({ online }) => online));
    const { configPath } = await writeConfig({ bases, mqtt: { url } });
    const args = ["replay", passingLog(), "-c", configPath, "--speed", "1"];
    expect(await runCli(args)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/A live station with the id test/),
    });

    await daemon.kill("SIGTERM");
    const unheard = await runCli([...args, "--speed", "5000"]);
    expect(unheard.stdout).toMatch(/Ships inspected +3/);
    standBy(client);
    expect(await runCli(args)).toMatchObject({ code: 2, stderr: expect.stringMatching(/add --controller d1/) });
    expect(named("order")).toEqual([]);

    startCli([...args, "--controller", "d1"]);
    await until(() => named("order").length > 0, "an order for the drone that was named");
  });

  test("it stops when a live station comes, and recalls its drones on Ctrl-C", async () => {
    const { url } = await startMosquitto();
    const { configPath } = await writeConfig({ bases, mqtt: { url } });
    const { named, client } = await listen(url);
    const args = ["replay", passingLog(), "-c", configPath, "--speed", "0.5"];
    const interrupted = startCli(args);
    await until(() => named("order").length > 0);
    interrupted.child.kill("SIGINT");
    expect(await interrupted.exited).toBe(0);
    expect(interrupted.stdout).toMatch(/Ships inspected +0/);
    await until(() => named("order").at(-1).visits.length === 0, "the recall");

    const displaced = startCli(args);
    await until(() => displaced.stderr.includes("Rehearsing"));
    await client.publishAsync(`${TOPIC}/connection`, JSON.stringify({ online: true }), { qos: 1, retain: true });
    expect(await displaced.exited).toBe(2);
    expect(displaced.stderr).toMatch(/A live station/);
  });

  test("it refuses a broker on which it could not see a live station", async () => {
    const acl = join(scratchFolder(), "acl");
    writeFileSync(acl, `topic readwrite ${TOPIC}/drones/#\ntopic write ${TOPIC}/connection\n`);
    const { url } = await startMosquitto(["allow_anonymous true", `acl_file ${acl}`]);
    const { configPath } = await writeConfig({ bases, mqtt: { url } });
    const { code, stderr } = await runCli(["replay", passingLog(), "-c", configPath, "--speed", "1"]);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/would go unseen/) });
  });

  test("a broker that is down is named", async () => {
    const broker = await startMosquitto();
    await broker.stop();
    const { configPath } = await writeConfig({ bases, mqtt: { url: broker.url } });
    const { code, stderr } = await runCli(["replay", passingLog(), "-c", configPath, "--speed", "1"]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringContaining(`No connection to the broker at ${broker.url}`),
    });
  });
});
