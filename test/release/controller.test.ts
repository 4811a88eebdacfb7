import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { BASE, writeConfig } from "../support/daemon.js";
import { listen, MOSQUITTO, startMosquitto } from "../support/mosquitto.js";
import { scratchFolder, startCli, until } from "../support/programs.js";
import { shapeBreaks, shapeOf } from "./compare.js";
import { importBuilt, recorded } from "./recording.js";

const TOPIC = "plumewatch/v1/test/drones/d1";
const inS = (seconds) => new Date(Date.now() + seconds * 1000);
const resultsIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".result.json"));

/** An adapter with only what the release asked for. It is wherever it was last told to be. */
function plainAircraft(calls) {
  let now = { ...BASE, airborne: false };
  return {
    telemetry: () => ({ ...now, enduranceS: 2400, condition: "ready" }),
    async takeOff(heightM, signal) {
      calls.takeOff = [{ heightM, aborted: signal.aborted }];
      now.airborne = true;
    },
    flyTo(target) {
      calls.flyTo = target;
      now = { ...now, lat: target.lat, lon: target.lon };
    },
    async land(home) {
      calls.land = home;
      now = { ...BASE, airborne: false };
    },
  };
}

describe.skipIf(!MOSQUITTO)("a controller", () => {
  test("flies the release's order with an adapter and a sensor that were written for the release", async () => {
    const { url } = await startMosquitto();
    const { client, named } = await listen(url);
    const [calls, stateFolder] = [{}, scratchFolder()];
    const { startController } = await importBuilt("controller/index.js");
    const controller = await startController({
      ...{ station: "test", id: "d1", home: BASE, speedMps: 25, enduranceS: 2400, reserveS: 300, stateFolder },
      mqtt: { url },
      aircraft: plainAircraft(calls),
      sensor: { start: () => {}, stop: () => ({ so2Ppb: 12, co2Ppm: 40 }) },
      log: () => {},
    });
    onTestFinished(() => controller.stop());
    await until(() => named("state").at(-1)?.status === "ready");
    const visits = [1, 2].map((n) => {
      const place = { lat: BASE.lat + n / 1000, lon: BASE.lon };
      return { mmsi: 211000000 + n, eta: inS(0), ...place, sogKn: 0, cogDeg: 0, dwellS: 0.3 };
    });
    const times = { issuedAt: inS(0), expiresAt: inS(120), launchAt: inS(0) };
    const order = { orderId: "o1", revision: 1, ...times, visits, home: { ...BASE, eta: inS(60) } };
    await client.publishAsync(`${TOPIC}/order`, JSON.stringify(order), { qos: 1 });
    await until(() => calls.land && new Set(named("result").map(({ mmsi }) => mmsi)).size === 2);

    expect(named("result")[0]).toMatchObject({ orderId: "o1", outcome: "sampled", so2Ppb: 12, co2Ppm: 40 });
    const firsts = ["state", "ack", "result", "connection"].map((name) => [name, named(name)[0]]);
    const now = shapeOf({ ...Object.fromEntries(firsts), ...calls });
    expect(shapeBreaks(recorded("controller", now), now)).toEqual([]);
    const files = resultsIn(stateFolder).map((name) => [name, readFileSync(join(stateFolder, name), "utf8")]);
    expect(Object.keys(recorded("results-folder", Object.fromEntries(files)))).toHaveLength(files.length);
  });

  test("sends every result in the release's folder, and keeps each until its receipt", async () => {
    const { url } = await startMosquitto();
    const { client, named } = await listen(url);
    const { folder, configPath } = await writeConfig({ mqtt: { url } });
    const kept = join(folder, "plumewatch-results/test/d1");
    mkdirSync(kept, { recursive: true });
    const files = Object.entries(recorded("results-folder"));
    for (const [name, text] of files) writeFileSync(join(kept, name), text);

    startCli(["drone", "--config", configPath, "--id", "d1"]);
    for (const [index, [, text]] of files.entries()) {
      const result = JSON.parse(text);
      expect(await until(() => named("result").find(({ resultId }) => resultId === result.resultId))).toEqual(result);
      expect(resultsIn(kept)).toHaveLength(files.length - index);
      await client.publishAsync(`${TOPIC}/receipt`, JSON.stringify({ resultId: result.resultId }), { qos: 1 });
      await until(() => resultsIn(kept).length < files.length - index);
    }
  });
});
