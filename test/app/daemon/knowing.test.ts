import { describe, expect, onTestFinished, test } from "vitest";
import { BASE, sail } from "../../support/daemon.js";
import { MOSQUITTO } from "../../support/mosquitto.js";
import { scratchFolder, startCli, until } from "../../support/programs.js";
import { readStore } from "./helpers.js";
import { ROOT_TOPIC, SHIP, startScene } from "./live-scene.js";

describe.skipIf(!MOSQUITTO)("the running station", () => {
  test("sends a drone to the home that it left, after its base is mistyped and after it leaves the config", async () => {
    const scene = await startScene();
    const { orderId } = await scene.launch();
    await scene.restart({ bases: [{ id: "b1", lat: BASE.lat + 0.63, lon: BASE.lon }] });
    const { revision, home } = await scene.sentHome();
    expect(home).toMatchObject(BASE);
    await scene.shows(/d1.*70\.\d km/);

    await scene.restart({ drones: [{ id: "d2", base: "b1" }] });
    await until(() => scene.orders().at(-1).revision > revision, "a new revision");
    expect(scene.orders().at(-1)).toMatchObject({ orderId, visits: [], home: BASE });
    expect((await scene.cli("recall")).stdout).toContain("Recalling d1");
  });

  test("leaves a flying drone alone when paused just after a restart, and keeps its turnaround through another", async () => {
    const scene = await startScene({ drones: [{ id: "d1", base: "b1", turnaroundS: 600 }] });
    const { orderId } = await scene.launch();
    await scene.restart({}, () => Object.assign(scene.drone, { status: "unheard" }));
    expect((await scene.cli("pause")).stdout).toContain("finish their sorties");
    const { revision } = scene.orders().at(-1);
    scene.drone.status = "flying";
    await until(() => scene.orders().at(-1).revision > revision, "a new revision");
    expect(scene.orders().at(-1)).toMatchObject({ orderId, visits: [{ mmsi: SHIP }] });

    await scene.cli("resume");
    scene.drone.status = "ready";
    await until(async () => (await scene.status()).drones[0].order === null, "the landing");
    await scene.restart();
    expect(new Set(scene.orders().map((order) => order.orderId))).toEqual(new Set([orderId]));
  });

  test("gives two drones of one pad their own layers and launch times", async () => {
    const drones = ["d1", "d2"].map((id) => ({ id, base: "b1" }));
    const scene = await startScene({ drones, planning: { policy: "nearest" } });
    const ready = () => ({ time: new Date(), status: "ready", ...BASE, enduranceS: 2400 });
    const timer = setInterval(() => scene.publish("drones/d2/state", ready()), 200);
    onTestFinished(() => clearInterval(timer));
    sail(
      scene.daemon,
      [9000, -9000].map((y, index) => ({ mmsi: SHIP + index, x: 0, y, sogKn: 8, cogDeg: 90 })),
    );
    const firstOrder = ({ id }) =>
      until(() => scene.messages.find(({ topic }) => topic.endsWith(`${id}/order`))?.payload, id);
    const [first, second] = await Promise.all(drones.map(firstOrder));
    expect(Math.abs(first.cruiseHeightM - second.cruiseHeightM)).toBeGreaterThanOrEqual(10);
    expect(Math.abs(Date.parse(first.launchAt) - Date.parse(second.launchAt))).toBeGreaterThan(30_000);
  });

  test("keeps a gale through a restart, and through an old calm that the broker has kept", async () => {
    const scene = await startScene();
    await until(() => scene.presence()?.online);
    scene.publish("wind", { speedMps: 25, fromDeg: 270 });
    const stored = () => scene.status().then(({ hold }) => hold);
    await until(stored);
    scene.publish("wind", { speedMps: 1, fromDeg: 0, time: new Date(Date.now() - 540_000) }, { retain: true });
    const { plans } = (await scene.status()).counts;
    await until(async () => (await scene.status()).counts.plans > plans + 1, "two more seconds");
    scene.sail();
    await scene.restart();
    expect((await scene.cli("status")).stdout).toMatch(
      /held: The wind is too strong\s+Wind +25\.0 m\/s from 270°, measured \d+ s ago/,
    );
    expect(scene.orders()).toEqual([]);
  });

  test("confirms results that waited in the broker, and flags those that can't be true", async () => {
    const scene = await startScene();
    const { orderId } = await scene.launch();
    const sound = { orderId, mmsi: SHIP, time: new Date(), outcome: "sampled", so2Ppb: 100, co2Ppm: 40 };
    const results = { sound: {}, unknown: { orderId: "o1" }, late: { time: "9999-12-31T23:59:59-10:00" } };
    await scene.restart({}, async () => {
      for (const [resultId, fields] of Object.entries(results)) {
        const text = JSON.stringify({ resultId, ...sound, ...fields });
        await scene.client.publishAsync(`${ROOT_TOPIC}/drones/d1/result`, text, { qos: 1 });
      }
    });
    await until(() => scene.named("receipt").length === 3, "three receipts");
    const stored = readStore(scene.daemon, (queries) => [...queries.inspections()]);
    expect(Object.fromEntries(stored.map(({ resultId, verdict, doubt }) => [resultId, [verdict, doubt]]))).toEqual({
      sound: ["suspect", null],
      unknown: ["inconclusive", expect.stringMatching(/no such order/)],
      late: ["inconclusive", expect.stringMatching(/9999/)],
    });
    expect(scene.named("alert").map(({ resultId }) => resultId)).toEqual(["sound"]);
    expect((await scene.cli("export")).stdout).toContain("This station gave the drone no such order");
  });

  test("says why it ignores a state, to the operator and to the drone", async () => {
    const scene = await startScene();
    scene.drone.status = "idle";
    await scene.shows(/d1\/state was ignored: status/);
    const refused = await until(() => scene.named("refused")[0]);
    expect(refused).toMatchObject({ name: "state", reason: expect.stringMatching(/status.*ready/) });
  });

  test("names two controllers with one id, and so do they", async () => {
    const { daemon, shows } = await startScene({ drones: [{ id: "d2", base: "b1" }] });
    const twins = [1, 2].map(() =>
      startCli(["drone", "--config", daemon.configPath, "--id", "d2", "--state-dir", scratchFolder()]),
    );
    await shows(/d2: Two controllers/);
    await until(() => twins.some(({ stderr, stdout }) => /the same id/.test(stderr + stdout)), "a diagnosis");
  });
});
