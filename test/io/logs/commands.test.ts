import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeReport, rmcSentence } from "../../../src/foundation/ais/encoder.js";
import { JsonLines } from "../../../src/io/logs/json-lines.js";
import { surveyLog } from "../../../src/io/logs/survey.js";
import { NOON_MS, particulars, position, sentence } from "../../foundation/ais/samples.js";
import { runCli, startCli, until } from "../../support/programs.js";
import { jsonLines, saved } from "./files.js";

const LOG = [
  "receiver ready",
  rmcSentence(NOON_MS),
  sentence(),
  sentence(),
  sentence().replace(",A,", ",B,"),
  ...encodeReport(particulars({ imo: null })),
  rmcSentence(NOON_MS + 300_000),
  sentence({ mmsi: 211_000_002, lat: -33.1, lon: -71.6, sogKn: null, cogDeg: null, headingDeg: null }),
  sentence({ mmsi: 211_000_003 }, { address: "AIVDO" }),
  sentence({ mmsi: 970_010_001 }),
].join("\r\n");

test("decode prints every message in order, duplicates too, and the skipped lines on standard error", async () => {
  const { code, stdout, stderr } = await runCli(["decode", "-"], { input: gzipSync(LOG) });
  const first =
    '{"kind":"position","time":"2024-05-17T12:00:00.000Z","mmsi":211000001,"lat":54.5,"lon":12.25,"sogKn":12.3,"cogDeg":48.1,"headingDeg":47}';
  expect([code, ...stdout.split("\n").slice(0, 2)]).toEqual([0, first, first]);
  expect(jsonLines(stdout).slice(2)).toMatchObject([
    { kind: "static", mmsi: 211_000_001, name: "EXAMPLE", imo: null, shipType: 70 },
    { kind: "position", time: "2024-05-17T12:05:00.000Z", lat: -33.1, sogKn: null, cogDeg: null, headingDeg: null },
    { kind: "position", notTarget: "own" },
    { kind: "beacon", mmsi: 970_010_001 },
  ]);
  expect(stderr).toMatch(/bad checksum: 1/);
  expect(stderr).toMatch(/not AIS or NMEA: 1/);
});

test("decode prints from a pipe that stays open", async () => {
  const running = startCli(["decode", "-"]);
  running.child.stdin.write(`${sentence()}\n`);
  await until(() => running.stdout.endsWith("\n"));
  expect(jsonLines(running.stdout)).toMatchObject([{ time: null, mmsi: 211_000_001 }]);
});

test("the JSON lines parse back to the reports' values, whatever they are", () => {
  const scaled = (most, perUnit) => fc.option(fc.integer({ min: -most, max: most }).map((count) => count / perUnit));
  const common = { mmsi: fc.nat(2 ** 30 - 1), timeMs: fc.option(fc.integer({ min: 7e11, max: 4e12 })) };
  const moving = fc.record({ ...common, lat: scaled(9e8, 1e7), lon: scaled(18e8, 1e7), cogDeg: scaled(3599, 10) });
  const named = fc.record({
    ...common,
    name: fc.string({ unit: "binary", maxLength: 32 }),
    imo: fc.option(fc.nat(2 ** 30)),
  });
  const writer = new JsonLines();
  const parsesBack = (samples) => {
    const text = writer
      .format(samples.map((fields) => ("name" in fields ? particulars(fields) : position(fields))))
      .toString();
    const expected = samples.map(({ timeMs, ...rest }) => ({
      time: timeMs && new Date(timeMs).toISOString(),
      ...rest,
    }));
    expect(jsonLines(text)).toMatchObject(expected);
  };
  fc.assert(fc.property(fc.array(fc.oneof(moving, named)), parsesBack), { seed: 4, numRuns: 300 });
});

test("inspect tells the format, span, ships, busiest area and skipped lines", async () => {
  const path = saved(LOG);
  const [{ stdout }, asJson] = await Promise.all([runCli(["inspect", path]), runCli(["inspect", path, "--json"])]);
  expect(stdout).toMatch(
    /Format +NMEA\nClock +GPS \(RMC\)\nTime span +2024-05-17T12:00:00Z to 2024-05-17T12:05:00Z \(5 min\)/,
  );
  expect(stdout).toMatch(/Busiest area +54.5000,12.2500/);
  expect(JSON.parse(asJson.stdout)).toMatchObject({
    durationS: 300,
    ships: 2,
    shipsUnderWay: 1,
    busiest: { lat: 54.5, lon: 12.25, ships: 1 },
    skipped: { "bad checksum": 1, "not AIS or NMEA": 1 },
  });
});

test("the busiest water is where most ships are under way, also across the date line at 70° north", async () => {
  const ships = (count, first, fields) =>
    Array.from({ length: count }, (_, index) => sentence({ mmsi: first + index, ...fields }));
  const lines = [
    ...ships(20, 211_000_100, { sogKn: 0 }),
    ...Array(50)
      .fill(ships(4, 211_000_200, { lat: 10 }))
      .flat(),
    ...ships(3, 211_000_300, { lat: 70, lon: 179.95 }),
    ...ships(2, 211_000_400, { lat: 70, lon: -179.95 }),
  ];
  expect((await surveyLog([saved(lines.join("\n"))])).busiest).toEqual({ lat: 70, lon: 179.95, ships: 5 });
});

test.each([
  ["an endless line", "x", /a line of over \d+ MiB/],
  ["endless NULs", "\0", /is not an AIS log/],
  ["endless lines of something else", "y\n", /lines in a row that cannot be read/],
])("%s is refused within a small heap", async (_, fill, message) => {
  const running = startCli(["decode", "-"], { env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=40" } });
  const chunk = Buffer.alloc(65_536, fill);
  new Readable({
    read() {
      this.push(chunk);
    },
  }).pipe(running.child.stdin);
  expect([await running.exited, running.stdout]).toEqual([2, ""]);
  expect(running.stderr).toMatch(message);
});
