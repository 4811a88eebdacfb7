import fc from "fast-check";
import { expect, test } from "vitest";
import { ReportSorter } from "../../../src/io/logs/sorting/report-sorter.js";
import { particulars, position } from "../../foundation/ais/samples.js";

const maybe = (values) => fc.option(values, { freq: 4 });
const timeMs = fc.nat(20);
const mmsi = fc.integer({ min: 280_000_001, max: 280_000_004 });
const degrees = maybe(fc.double({ min: -90, max: 90, noNaN: true }));
const anyReport = fc.oneof(
  fc
    .record({
      timeMs,
      mmsi,
      lat: degrees,
      sogKn: degrees,
      turnDegPerMin: degrees,
      second: maybe(fc.nat(59)),
      navStatus: maybe(fc.nat(14)),
      aisClass: fc.constantFrom(null, "A", "B"),
      coarse: fc.boolean(),
    })
    .map((fields) => position({ ...fields })),
  fc
    .record({ timeMs, mmsi, name: fc.string({ unit: "grapheme", maxLength: 16 }) })
    .map((fields) => particulars({ ...fields })),
  timeMs.map((at) => ({ kind: "wind", timeMs: at, speedMps: 5, fromDeg: null })),
);

function sortedBy(runReports, reports) {
  const sorter = new ReportSorter(runReports);
  for (const report of reports) sorter.add(report);
  const [once, again] = [[...sorter.sorted()].flat(), [...sorter.sorted()].flat()];
  sorter.close();
  expect(again).toEqual(once);
  return once;
}

test("reports come back whole, by time and then by ship, however many runs they were kept in", () => {
  const property = fc.property(
    fc.array(anyReport, { maxLength: 60 }),
    fc.integer({ min: 1, max: 70 }),
    (reports, run) => {
      expect(sortedBy(run, reports)).toEqual(
        reports.toSorted((a, b) => a.timeMs - b.timeMs || (a.mmsi ?? 0) - (b.mmsi ?? 0)),
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("runs that are longer than the buffers lose nothing", () => {
  const reports = Array.from({ length: 20_000 }, (_, index) => position({ timeMs: (index * 7919) % 20_000 }));
  expect(sortedBy(6000, reports).every(({ timeMs }, index) => timeMs === index)).toBe(true);
});
