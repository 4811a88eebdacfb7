import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startController } from "../../../src/drone/controller/index.js";
import { MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { scratchFolder, until } from "../../support/programs.js";
import { box, plane } from "../pilot/rig.js";
import { handStation, optionsOf, orderOf, startBench, startDrone, TOPIC } from "./bench.js";

const PRESENCE = "plumewatch/v1/s1/connection";

describe.skipIf(!MOSQUITTO)("the controller on Mosquitto", () => {
  test("ignores a retained order, and messages that are too large or not JSON", async () => {
    const { url } = await startMosquitto();
    const station = await handStation(url);
    await station.publish(`${TOPIC}/order`, orderOf({ orderId: "retained" }), true);
    const drone = await startDrone(url);
    await station.sees("ready");
    await station.publish(`${TOPIC}/order`, orderOf({ orderId: "large", padding: "x".repeat(300_000) }));
    await station.publish(`${TOPIC}/order`, "take off");
    await station.publish(`${TOPIC}/receipt`, { resultId: "../unknown" });
    await station.publish("plumewatch/v1/s1/airspace", { keepOut: 3 });
    expect(await station.ask(orderOf())).toEqual({ orderId: "o1", revision: 1, accepted: true });
    for (const cause of [/retained/, /over 262144 bytes/, /not JSON/, /airspace/]) await drone.logged(cause);
  });

  test("keeps a result on disk through a restart, until its receipt", async () => {
    const { broker, station, drone } = await startBench();
    await station.ask(orderOf());
    const result = await station.first("result");
    expect(drone.kept()).toEqual([`${result.resultId}.result.json`]);
    await drone.controller.stop();
    writeFileSync(join(drone.stateFolder, "torn.result.json"), "{");

    const later = await handStation(broker.url);
    const again = await startDrone(broker.url, { stateFolder: drone.stateFolder });
    expect(await later.first("result")).toEqual(result);
    await later.publish(`${TOPIC}/receipt`, { resultId: result.resultId });
    await until(() => again.kept().length === 1);
    expect(again.kept()).toEqual(["torn.result.json"]);
    await again.logged(/torn.result.json is not a result/);
  });

  test("sends a result that the disk would not take", async () => {
    const { station, drone } = await startBench();
    mkdirSync(join(drone.stateFolder, "result.draft"));
    await station.ask(orderOf());
    expect((await station.first("result")).outcome).toBe("sampled");
    await drone.logged(/may not outlast a restart/);
  });

  test("flies on through a restart of the broker, and sends no state from the outage", async () => {
    const { broker, station, drone } = await startBench();
    await station.ask(orderOf({ dwellS: 300 }));
    await station.sees("sampling");
    await broker.stop();
    await drone.logged(/No broker connection/);
    const downMs = Date.now();
    await until(() => Date.now() > downMs + 1500);
    const backMs = Date.now();
    await broker.start();
    await until(() => Date.parse(station.named("state").at(-1).time) > backMs);
    const times = station.named("state").map(({ time }) => Date.parse(time));
    expect(times.filter((timeMs) => timeMs > downMs && timeMs < backMs)).toEqual([]);
    expect(station.named("state").at(-1).status).toBe("sampling");
  });

  test("comes home without the broker, and reports the visit when it is back", async () => {
    const { broker, station, drone } = await startBench({ linkLossS: 0.5 });
    await station.ask(orderOf({ dwellS: 300 }));
    await station.sees("sampling");
    await broker.stop();
    await until(() => !drone.aircraft.telemetry().airborne);
    expect(plane.toPlane(drone.aircraft.telemetry()).x).toBeCloseTo(0);
    await broker.start();
    expect(await station.first("result")).toMatchObject({ orderId: "o1", outcome: "missed" });
  });

  test("comes home round the station's zones when the station goes offline", async () => {
    const { station } = await startBench({ linkLossS: 0.5 });
    await station.publish(PRESENCE, { online: true }, true);
    await station.ask(orderOf({ eastM: 300, dwellS: 300 }));
    await station.sees("sampling");
    await station.publish("plumewatch/v1/s1/airspace", { keepOut: [box(100, -80, 200, 80)], clearanceM: 30 }, true);
    await station.publish(PRESENCE, { online: false }, true);
    await station.sees("ready");
    const offLineM = station.named("state").map((state) => Math.abs(plane.toPlane(state).y));
    expect(Math.max(...offLineM)).toBeGreaterThan(80);
  });

  test("takes a live order although an earlier station left itself offline", async () => {
    const { station, drone } = await startBench({ linkLossS: 0.2 });
    await station.publish(PRESENCE, { online: false }, true);
    await drone.logged(/station is offline/);
    await station.ask(orderOf());
    expect((await station.first("result")).outcome).toBe("sampled");
  });

  test("a step of the clock neither ends a dwell nor silences the drone", async () => {
    const { station, drone } = await startBench();
    await station.ask(orderOf({ dwellS: 300 }));
    await station.sees("sampling");
    const now = Date.now;
    const clock = vi.spyOn(Date, "now");
    onTestFinished(() => clock.mockRestore());
    for (const offsetMs of [3_600_000, -3_600_000]) {
      clock.mockImplementation(() => now() + offsetMs);
      await until(() => Math.abs(Date.parse(station.named("state").at(-1).time) - Date.now()) < 60_000);
      expect(station.named("state").at(-1).status).toBe("sampling");
    }
    await drone.logged(/clock stepped by -7200/);
  });
});

test("options that are wrong are all named", async () => {
  const options = optionsOf("mqtt://d1:secret@127.0.0.1", { id: "d/1", speedMps: 0, aircraft: {} });
  const error = await startController(options).catch((thrown) => thrown);
  expect(error.message).toMatch(/id: .*speedMps: .*mqtt.url: .*aircraft.telemetry: /);
  expect(error.message).not.toContain("secret");
});

test("a state folder that can't be made is refused at the start", async () => {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, "");
  const options = optionsOf("mqtt://127.0.0.1:1", { stateFolder: join(file, "results") });
  await expect(startController(options)).rejects.toThrow(/Cannot keep results in .*ENOTDIR/);
});
