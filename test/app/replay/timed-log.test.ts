import { expect, test } from "vitest";
import { cronSchedule } from "../../../src/app/replay/cron-schedule.js";
import { TimedLog } from "../../../src/app/replay/timed-log.js";
import { saved } from "./logs.js";

const NOON_MS = Date.UTC(2030, 0, 1, 12);
const NEAR = { area: { radiusKm: 20 }, bases: [{ lat: 10, lon: 20 }] };

/** A ship that sails north at 6 knots, with a row every minute. */
const rowsOf = (mmsi, lon, minutes) =>
  minutes.map(
    (minute) => `${mmsi},${new Date(NOON_MS + 60_000 * minute).toISOString()},${10 + minute / 600},${lon},70\n`,
  );

async function read(rows, options = {}) {
  const log = await TimedLog.read([saved("log", ["MMSI,Time,Lat,Lon,Ship type\n", ...rows])], options);
  return { log, reports: [...log.batches()].flat() };
}

test("rows in any order give the same positions, with speed and course worked out from the one before", async () => {
  const rows = [...rowsOf(280_000_002, 20, [0, 1, 2]), ...rowsOf(280_000_001, 20.1, [0, 1, 2])];
  const positions = ({ reports }) => reports.filter(({ kind }) => kind === "position");
  const [grouped, reversed] = [await read(rows), await read(rows.toReversed())];
  expect(positions(reversed)).toEqual(positions(grouped));
  expect(positions(grouped).map(({ mmsi, sogKn, cogDeg }) => [mmsi % 10, sogKn, cogDeg])).toEqual([
    [1, null, null],
    [2, null, null],
    [1, 6, 0],
    [2, 6, 0],
    [1, 6, 0],
    [2, 6, 0],
  ]);
  expect(reversed.reports[1]).toMatchObject({ kind: "static", timeMs: NOON_MS, shipType: 70 });
  expect([...grouped.log.batches()].flat()).toEqual(grouped.reports);
});

test("ships in far waters are dropped with their particulars, and the log keeps its span", async () => {
  const rows = [...rowsOf(280_000_001, 20.6, [5, 6]), ...rowsOf(280_000_002, 21, [0, 30])];
  const { log, reports } = await read(rows, { near: NEAR });
  expect(reports.map(({ kind, mmsi }) => `${kind} ${mmsi % 10}`)).toEqual(["position 1", "static 1", "position 1"]);
  expect([log.startMs, log.endMs]).toEqual([NOON_MS, NOON_MS + 1_800_000]);
  expect([...(await read(rows)).log.around(NEAR).batches()].flat()).toEqual(reports);
});

test("a cron pattern fires on the log's clock, in UTC", () => {
  const firesAt = (pattern, fromTime, seconds) => {
    const schedule = cronSchedule(pattern);
    const timesMs = Array.from({ length: seconds }, (_, second) => Date.parse(fromTime) + 1000 * second);
    return timesMs.filter(schedule).map((timeMs) => new Date(timeMs).toISOString().slice(8, 19));
  };
  expect(firesAt("*/20 * * * * *", "2013-07-31T08:29:13Z", 50)).toEqual(["31T08:29:20", "31T08:29:40", "31T08:30:00"]);
  expect(firesAt("*/2 * * * *", "2013-07-31T08:29:13Z", 200)).toEqual(["31T08:30:00", "31T08:32:00"]);
  expect(firesAt("5 0 0 * * thu", "2013-07-31T23:00:00Z", 7200)).toEqual(["01T00:00:05"]);
  expect(firesAt("5 0 0 * * fri", "2013-07-31T23:00:00Z", 7200)).toEqual([]);
});
