import { expect, test } from "vitest";
import { sizesAround, withFleetSize } from "../../../src/app/replay/fleets.js";
import { formatSummary } from "../../../src/app/replay/summary.js";
import { figuresOf } from "../../../src/sim/sorties.js";
import { settingsWith } from "../../sim/waters.js";

const sortie = (inspected, missed, swaps) => ({
  drone: "d1",
  launch: "2030-01-01T00:00:00.000Z",
  land: "2030-01-01T00:15:00.000Z",
  inspections: inspected.map((mmsi) => ({ mmsi })),
  misses: missed.map((mmsi) => ({ mmsi, reason: "elsewhere" })),
  swaps,
});

function summaryOf(sorties, rest) {
  const run = { policy: "plan", drones: 2, seed: 1, start: "2030-01-01T00:00:00Z", end: "2030-01-01T03:00:00Z" };
  return formatSummary({
    ...run,
    figures: { shipsUnderWay: 5, ...figuresOf(sorties) },
    sorties,
    notInspected: [],
    ...rest,
  });
}

test("a ship that is visited again counts once", () => {
  expect(figuresOf([sortie([1, 2], [3], 1), sortie([2, 3], [], 0)])).toEqual({
    inspected: 3,
    missed: 1,
    sorties: 2,
    flightS: 1800,
    flightPerShipS: 600,
    swapsPerSortie: 0.5,
  });
  expect(figuresOf([])).toMatchObject({ flightPerShipS: null, swapsPerSortie: null });
});

test("a ship's name stays text in the terminal", () => {
  const results = [{ drone: "d1", mmsi: 1, name: "A\u001b[2J\nB", outcome: "sampled", verdict: "suspect" }];
  expect(summaryOf([sortie([1], [], 0)], { results })).toContain("A?[2J?B (1)");
});

test("a real controller's results are kept apart from the simulated ones", () => {
  const results = [{ drone: "d2", mmsi: 1, outcome: "sampled", verdict: "suspect" }];
  const summary = summaryOf([], { results, controllers: ["d2"] });
  expect(summary).toMatch(/^No simulated drone was launched.*1 simulated drone,.*0 suspect/s);
  expect(summary).toMatch(/Controller d2 +reported 1 sampled and 0 missed/);
});

test("a larger fleet copies the configured drones in turn, with ids and cruise layers of their own", () => {
  const drones = [
    { id: "d2", base: "b1", speedMps: 20, cruiseHeightM: 90 },
    { id: "swift", base: "b1", speedMps: 30 },
  ];
  const fleetOf = (count) =>
    withFleetSize(settingsWith({ drones }), count).drones.map((each) =>
      [each.id, each.speedMps, each.cruiseHeightM].join(),
    );
  expect(fleetOf(1)).toEqual(["d2,20,90"]);
  expect(fleetOf(4)).toEqual(["d2,20,90", "swift,30,", "d1,20,", "d3,30,"]);
  expect([1, 10, 32].map(sizesAround)).toEqual([
    [1, 2, 3],
    [1, 5, 9, 10, 11, 12],
    [1, 16, 31, 32],
  ]);
});
