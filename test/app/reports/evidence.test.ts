import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { analyseTrace } from "../../../src/drone/analysis/analyse-trace.js";
import { Store } from "../../../src/io/store/store.js";
import { CHROMIUM, openPage } from "../../console/browser.js";
import { traceOf } from "../../drone/analysis/traces.js";
import { inspection, START_MS } from "../../io/store/records.js";
import { startDaemon, writeConfig } from "../../support/daemon.js";
import { runCli, scratchFolder } from "../../support/programs.js";

const trace = traceOf({ sulphur: 0.6 });
const EVIDENCE = { trace, marks: analyseTrace(trace).marks };
const SUSPECT = { verdict: "suspect", sulphurPercent: 0.6, noxPpbPerPpm: 16, hasEvidence: true };
const traced = (resultId, changes) => ({ ...inspection(resultId, 0, changes), evidence: EVIDENCE });

async function stationWith(records) {
  const { folder, config, configPath } = await writeConfig();
  const store = new Store(config.database.path);
  onTestFinished(() => store.close());
  store.commit(records);
  return { folder, store, run: (...args) => runCli([...args, "--config", configPath], { cwd: folder }) };
}

test("a stored trace is analysed again, as it was or by a new data sheet", async () => {
  const { folder, run } = await stationWith([traced("r1", SUSPECT), inspection("plain")]);
  writeFileSync(join(folder, "sheet.json"), '{ "so2PerNo2": -0.4 }');
  writeFileSync(join(folder, "slip.json"), '{ "responseS": { "s02": 20 } }');
  const [same, corrected, slip, plain] = await Promise.all([
    run("analyse", "r1", "--json"),
    run("analyse", "r1", "--data-sheet", "sheet.json"),
    run("analyse", "r1", "--data-sheet", "slip.json"),
    run("analyse", "plain"),
  ]);
  const { now, evidence } = JSON.parse(same.stdout);
  expect(now).toMatchObject({ verdict: "suspect", sulphurPercent: expect.closeTo(0.6, 1) });
  expect(evidence).toEqual(JSON.parse(JSON.stringify(EVIDENCE)));
  // Half a ppb less is put back for each of the 1.5 ppb of NO₂ that come with a ppm of CO₂.
  const [, stored, again] = /Sulphur, % +(\S+) +(\S+)/.exec(corrected.stdout);
  expect([stored, now.sulphurPercent - again]).toEqual(["0.6", expect.closeTo(0.232 * 0.5 * 1.5, 1)]);
  expect([slip.code, slip.stderr]).toEqual([2, expect.stringContaining("s02")]);
  expect([plain.code, plain.stderr]).toEqual([2, expect.stringContaining("has no raw trace")]);
});

test("a trace is stored once, and a full database gives up all but a suspect's", async () => {
  const records = [traced("r1", SUSPECT), traced("r2")];
  const { store } = await stationWith(records);
  store.commit([{ ...records[0], evidence: { trace: traceOf() } }]);
  expect(store.evidence(records[0].inspection).trace.so2Ppb).toEqual(trace.so2Ppb);
  const kept = () => store.memory().inspections.map(({ hasEvidence }) => hasEvidence);
  while (store.prune({ keepDays: 1, maxBytes: 1e9 }, START_MS + 1e11));
  expect(kept()).toEqual([true, true]);
  while (store.prune({ keepDays: 1, maxBytes: 1 }, START_MS));
  expect(kept()).toEqual([true, false]);
});

test.skipIf(!CHROMIUM)("the inspection's page plots the trace, with its background and window", async () => {
  const { folder, run } = await stationWith([traced("r1", SUSPECT)]);
  await run("export", "--inspection", "r1", "--output", "page.html");
  const { page, errors } = await openPage(pathToFileURL(join(folder, "page.html")).href);
  expect(await page.locator(".plots figcaption").allTextContents()).toHaveLength(6);
  const boxOf = (selector) => page.getByRole("img", { name: "CO₂, ppm" }).locator(selector).boundingBox();
  const [window, readings, background] = await Promise.all(
    ["rect", "path[stroke-width]", "path[stroke-dasharray]"].map(boxOf),
  );
  // The plume came 85 s into 150, and the clean air is at the foot of the plot.
  expect((window.x - readings.x) / readings.width).toBeCloseTo(85 / 150, 1);
  expect((background.y - readings.y) / readings.height).toBeGreaterThan(0.85);
  expect(errors).toEqual([]);
});

test.skipIf(!CHROMIUM)("the console opens the latest trace, and the API refuses to guess at one", async () => {
  const path = join(scratchFolder(), "station.db");
  const store = new Store(path);
  const time = new Date().toISOString();
  store.commit([traced("r1", { ...SUSPECT, time, receivedAt: time })]);
  store.close();
  const daemon = await startDaemon({ database: { path } });
  const statusOf = async (query) => (await fetch(new URL(`api/v1/evidence?${query}`, daemon.httpUrl))).status;
  expect([await statusOf("resultId=r1"), await statusOf("resultId=r1&drone=d1&orderId=s1&mmsi=x")]).toEqual([400, 404]);

  const { page, errors, button } = await openPage(daemon.httpUrl);
  await page.getByRole("tab", { name: /Results/ }).click();
  await page.getByRole("img", { name: "SO₂, ppb" }).waitFor();
  await button("Hide the trace").click();
  await button("Show the trace").waitFor();
  expect([await page.locator("figure").count(), errors]).toEqual([0, []]);
});
