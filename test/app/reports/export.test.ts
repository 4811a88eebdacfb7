import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test } from "vitest";
import { piecesOf } from "../../../src/app/reports/formats.js";
import { inspectionPage } from "../../../src/app/reports/inspection-page.js";
import { sheetOf } from "../../../src/app/reports/inspection-sheet.js";
import { rangeOf } from "../../../src/app/reports/stored-data.js";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { distanceM } from "../../../src/foundation/geo/vector.js";
import { Store } from "../../../src/io/store/store.js";
import { CHROMIUM, openPage } from "../../console/browser.js";
import { inspection, onDay, order, plan, START_MS, sortie } from "../../io/store/records.js";
import { BASE, writeConfig } from "../../support/daemon.js";
import { runCli } from "../../support/programs.js";

const MISSED = {
  outcome: "missed",
  verdict: null,
  sulphurPercent: null,
  so2Ppb: null,
  co2Ppm: null,
  lat: null,
  lon: null,
};
const SUSPECT = { verdict: "suspect", sulphurPercent: 0.4312, simulated: false, mmsi: 211000002 };
const RESULTS = [inspection("r1", 0.5), inspection("r2", 1.9, SUSPECT), inspection("r3", 2, MISSED)];

/** A database that stays open for writing, as the daemon's does. */
async function stationWith(records, settings) {
  const { folder, config, configPath } = await writeConfig(settings);
  const store = new Store(config.database.path);
  onTestFinished(() => store.close());
  store.commit(records);
  const run = (...args) => runCli([...args, "--config", configPath], { cwd: folder });
  return { folder, run, databasePath: config.database.path };
}

describe("inspections", () => {
  test("come out whole as CSV, JSON and GeoJSON, each marking what was simulated", async () => {
    const { run, folder } = await stationWith(RESULTS);
    const csv = await run("export");
    expect(csv.stderr).toBe("Simulated, and marked so: 2 of 3.\n");
    expect(parse(csv.stdout, { columns: true })).toMatchObject([
      { resultId: "r1", simulated: "true", lat: "-33.1", name: "Ø'; DROP TABLE" },
      { resultId: "r2", simulated: "false", sulphurPercent: "0.4312" },
      { resultId: "r3", verdict: "", lat: "" },
    ]);
    const stored = RESULTS.map((record) => ({ ...record.inspection, flag: "DE" }));
    expect(JSON.parse((await run("export", "--json")).stdout)).toEqual(stored);
    await run("export", "-o", "map.GeoJSON");
    const { features } = JSON.parse(readFileSync(join(folder, "map.GeoJSON"), "utf8"));
    expect(features.map(({ properties }) => properties)).toEqual(stored);
    expect([features[0].geometry.coordinates, features[2].geometry]).toEqual([[-71.7, -33.1], null]);
  });

  test("are chosen by day, verdict and ship", async () => {
    const { run } = await stationWith(RESULTS);
    const ids = async (...flags) =>
      JSON.parse((await run("export", "--json", ...flags)).stdout).map((each) => each.resultId);
    expect(await ids("--from", "2025-01-02", "--to", "2025-01-02")).toEqual(["r2"]);
    expect(await ids("--verdict", "compliant", "--mmsi", "211000001")).toEqual(["r1"]);
    expect(await ids("--verdict", "suspect", "--mmsi", "211000001")).toEqual([]);
  });

  test.each([
    ['=HYPERLINK("X")', '\'=HYPERLINK("X")'],
    [" +1", "' +1"],
    ["@SUM(1,2)", "'@SUM(1,2)"],
    ["-2", "'-2"],
    ["A;=1+1", "A;'=1+1"],
    ["\t=1\r\nB\u001b[2J", "?=1??B?[2J"],
    ["ANNA-MARIA", "ANNA-MARIA"],
  ])("the name %j stays text in a spreadsheet", (name, cell) => {
    const text = [...piecesOf("csv", [inspection("r", 0, { name }).inspection])].join("");
    expect(parse(text, { columns: true })).toMatchObject([{ name: cell, lon: "-71.7" }]);
  });

  test("JSON keeps a name exactly, with nothing raw that a terminal acts on", () => {
    const name = "A\u009b2J\u202e\u{e0041}";
    const text = [...piecesOf("json", [inspection("r", 0, { name }).inspection])].join("");
    expect(JSON.parse(text)[0].name).toBe(name);
    expect(text).toMatch(/^[ -~\n]+$/);
  });

  test("times are UTC unless they say otherwise, and none is guessed at", () => {
    const range = rangeOf({ from: "2025-01-01T02:00+02:00", to: "2025-01-01 00:30" });
    expect(range).toEqual({ fromMs: START_MS, toMs: START_MS + 1_800_000 });
    for (const from of ["01/02/2025", "2025-02-30", "2025-01-01T25:00", "2025-01-01T10:00 IST", ""]) {
      expect(() => rangeOf({ from })).toThrow("--from takes a day");
    }
    expect(() => rangeOf({ from: "2025-01-02", to: "2025-01-01" })).toThrow("is not before");
  });

  test.each([
    [["export", "-o", "plumewatch.db"], "own database"],
    [["export", "-o", "nowhere/a.csv"], "cannot write"],
    [["export", "--database", "none.db"], "no database at"],
    [["export", "--inspection", "r9"], "no inspection has"],
    [["export", "--inspection", "r1"], "Add --drone"],
    [["export", "--inspection", "r1", "--mmsi", "5"], "no inspection has"],
    [["export", "--plan"], "no such sortie"],
    [["plans", "3"], "no plan"],
  ])("%j is refused", async (args, message) => {
    const { run } = await stationWith([...RESULTS, inspection("r1", 3, { drone: "d2" })]);
    expect(await run(...args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("the printable page", () => {
  test.each([
    [{}, ["SIMULATED", "Compliant (simulated)", "0.058\u00a0%"]],
    [{ verdict: "inconclusive", sulphurPercent: 0.1004 }, ["0.1004\u00a0% is over the limit of 0.10\u00a0%, but"]],
    [{ verdict: "inconclusive", sulphurPercent: null }, ["no usable reading"]],
    [{ ...MISSED, name: null }, ["Not sampled", "of MMSI 211000001"]],
    [{ lat: 53.9999999, lon: -0.05 }, ["54° 00.000′ N, 0° 03.000′ W"]],
  ])("explains %j", (changes, phrases) => {
    const html = inspectionPage(sheetOf(inspection("r", 0, changes).inspection, { station: "s" }));
    for (const phrase of phrases) expect(html).toContain(phrase);
  });

  test.skipIf(!CHROMIUM)("shows a hostile name as text, loads nothing, and prints on one sheet", async () => {
    const name = '</title><img src=x onerror="alert(1)">';
    const { run, folder } = await stationWith([inspection("r1", 0.5, { ...SUSPECT, name, simulated: true })]);
    const path = join(folder, "page.html");
    writeFileSync(path, (await run("export", "--inspection", "r1")).stdout);
    const { page, errors, requests } = await openPage(pathToFileURL(path).href);
    const text = await page.locator("body").innerText();
    for (const phrase of [name, "9000001", "2025-01-01 12:00:00 UTC", "33° 06.000′ S", "0.4312", "Suspect"]) {
      expect(text).toContain(phrase);
    }
    expect([errors, requests.length]).toEqual([[], 1]);
    for (const format of ["A4", "Letter"]) {
      expect((await page.pdf({ format })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);
    }
  });
});

test("plans are listed, and one is shown with its reasons", async () => {
  const { run } = await stationWith([plan(1), plan(2, 1), plan(3, 2), sortie("s1"), order("s1", 1)]);
  const { stdout } = await run("plans", "--limit", "2");
  expect(stdout.match(/^\d .{20}/gm).map((row) => row.replace(/ +/g, " ").slice(0, 12))).toEqual([
    "2 2025-01-02",
    "3 2025-01-03",
  ]);
  expect((await run("plans", "latest")).stdout).toMatch(/^Plan 3,.*no +1\.00 +no drone has time/s);
  expect(JSON.parse((await run("plans", "2", "--json")).stdout)).toEqual(plan(2, 1).plan);
  expect((await run("plans", "--sorties")).stdout).toMatch(/^s1 +d1 +2025-01-01/m);
});

/** They take off and climb at the default rates. */
const USUAL_DRONES = [{ id: "d1", base: "b1", speedMps: 50 }];

test("a plan that can't meet its ship in time joins it further along the same track", async () => {
  const plane = new LocalPlane(BASE);
  const record = order("s1", 1);
  const eta = new Date(START_MS + 60_000).toISOString();
  const visits = [{ mmsi: 211000001, eta, ...plane.toLatLon({ x: 2000, y: 0 }), sogKn: 10, cogDeg: 0, dwellS: 120 }];
  Object.assign(record.order, { visits, home: { ...BASE, eta }, cruiseHeightM: 90 });
  const { run } = await stationWith([sortie("s1"), record], { drones: USUAL_DRONES });
  const { items } = JSON.parse((await run("export", "--plan")).stdout).mission;
  const [start, end] = [items[3], items[5]].map(({ params }) => plane.toPlane({ lat: params[4], lon: params[5] }));
  // 40 s to take off, a little over 60 s to get there and 1 s to gather speed: 42 s late, at 10 knots.
  expect([items[3].params[0], Math.round(start.y), Math.round(end.y)]).toEqual([1, 216, 617]);
});

test("a sortie becomes a QGroundControl plan that goes round the zone and paces the ship", async () => {
  const plane = new LocalPlane(BASE);
  const at = (x, y) => plane.toLatLon({ x, y });
  const zone = [at(900, -100), at(1100, -100), at(1100, 100), at(900, 100)];
  const keepOut = { type: "Polygon", coordinates: [[...zone, zone[0]].map(({ lat, lon }) => [lon, lat])] };
  const via = [at(1000, 300)];
  const eta = new Date(START_MS + 200_000).toISOString();
  const visit = { mmsi: 211000001, eta, ...at(2050, 0), sogKn: 10, cogDeg: 0, dwellS: 120, via };
  const revision = (number, changes) => {
    const record = order("s1", number);
    const visits = [{ ...visit, sample: { ...at(2000, 0), heightM: 50 } }];
    Object.assign(record.order, { visits, home: { ...BASE, eta, via }, cruiseHeightM: 80 }, changes);
    return record;
  };
  const inFlight = revision(2, { issuedAt: onDay(0.001), visits: [{ ...visit, via: [] }] });
  const { run } = await stationWith([sortie("s1"), revision(1), inFlight], {
    drones: USUAL_DRONES,
    safety: { keepOut },
  });

  const { stdout, stderr } = await run("export", "--plan");
  const { fileType, mission, geoFence } = JSON.parse(stdout);
  expect([fileType, stderr]).toEqual(["Plan", expect.stringContaining(`Ship 211000001  ${eta}`)]);
  const steps = mission.items.map(({ command, frame, params: [holdS, speedMps, , , lat, lon, heightM] }) => {
    if (frame !== 0) return [command, speedMps];
    const { x, y } = plane.toPlane({ lat, lon });
    return [command, Math.round(x) + 0, Math.round(y) + 0, heightM, holdS];
  });
  expect(steps).toEqual([
    [22, 0, 0, 80, 0],
    [178, 50],
    [16, 1000, 300, 80, 0],
    [16, 2000, 0, 80, 0],
    // 200 s, less 37 to take off, 82 on two legs from rest to rest, 15 to come down and 1 to gather speed.
    [16, 2000, 0, 50, 66],
    [178, 5.14],
    [16, 2000, 617, 50, 0],
    [178, 50],
    [16, 2000, 617, 80, 0],
    [16, 1000, 300, 80, 0],
    [16, 0, 0, 80, 0],
    [20, 0],
  ]);
  const [{ inclusion, polygon }] = geoFence.polygons;
  expect(inclusion).toBe(false);
  for (const [index, [lat, lon]] of polygon.entries()) {
    expect(distanceM(plane.toPlane({ lat, lon }), plane.toPlane(zone[3 - index]))).toBeLessThan(0.1);
  }
});
