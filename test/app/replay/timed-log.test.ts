import fc from "fast-check";
import { expect, test } from "vitest";
import { cronSchedule } from "../../../src/app/replay/cron-schedule.js";
import { TimedLog } from "../../../src/app/replay/timed-log.js";

async function read(timesMs, windowReports) {
  const warnings = [];
  const batches = timesMs.map((timeMs, mmsi) => [{ kind: "position", timeMs, mmsi }]);
  const log = new TimedLog(batches.values(), { onWarning: (text) => warnings.push(text) }, windowReports);
  const reports = [];
  for await (const batch of log) reports.push(...batch);
  return { reports, warnings, endMs: log.endMs };
}

test("reports come in time order, and each one left out is counted", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.nat(30), { minLength: 1, maxLength: 60 }),
    fc.integer({ min: 1, max: 80 }),
    async (timesMs, window) => {
      const { reports, warnings, endMs } = await read(timesMs, window);
      expect(reports).toEqual(reports.toSorted((a, b) => a.timeMs - b.timeMs || a.mmsi - b.mmsi));
      expect(reports.length + Number.parseInt(warnings[0] ?? "0", 10)).toBe(timesMs.length);
      expect(endMs).toBe(Math.max(...timesMs));
      if (window >= timesMs.length) expect(warnings).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("no more than a window is read ahead", async () => {
  let count = 0;
  const endless = { next: () => ({ done: false, value: [{ kind: "position", timeMs: count++ }] }) };
  for await (const batch of new TimedLog(endless, {}, 100)) {
    expect(count - batch[0].timeMs).toBeLessThanOrEqual(125);
    if (count > 1000) break;
  }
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
