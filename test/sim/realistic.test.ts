import { expect, test } from "vitest";
import { fuelOf } from "../../src/sim/simulated-plume.js";
import { figuresOf } from "../../src/sim/sorties.js";
import { eastbound, positionReport, replayReports, START_MS, settingsWith } from "./waters.js";

const MMSI = 280_000_001;
const spanS = (from, to) => (Date.parse(to) - Date.parse(from)) / 1000;

function sortieOf(aircraft, handling = {}) {
  const inspection = { dwellS: 15, shipTypes: "any" };
  const settings = settingsWith({ drones: [{ id: "d1", base: "b1", ...handling }], inspection });
  const run = replayReports(settings, eastbound(MMSI, { x: -1000, y: 3000 }, 0, 1500), { aircraft });
  expect(figuresOf(run.sorties)).toMatchObject({ inspected: 1, sorties: 1 });
  const [{ launch, land }] = run.sorties;
  const { order } = run.stored.find(({ kind }) => kind === "order");
  return { plannedS: spanS(order.launchAt, order.home.eta), flownS: spanS(launch, land) };
}

test.each([
  ["the usual handling", {}, 100],
  ["a sluggish aircraft", { takeOffS: 40, climbMps: 1.5, descentMps: 1, accelerationMps2: 1, landingS: 60 }, 250],
])("a realistic sortie takes longer than an ideal one, and no longer than planned: %s", (_, handling, moreS) => {
  const [ideal, real] = [sortieOf("ideal", handling), sortieOf("realistic", handling)];
  expect(Math.abs(ideal.flownS - ideal.plannedS)).toBeLessThan(15);
  expect(real.flownS).toBeGreaterThan(ideal.flownS + moreS);
  expect(real.flownS).toBeLessThan(real.plannedS + 10);
  expect(real.flownS).toBeGreaterThan(0.8 * real.plannedS);
});

test("a realistic drone searches a plume, leaves early, and reports the ship's own fuel with its trace", () => {
  const size = { shipType: 70, lengthM: 180, beamM: 28, toSternM: 30, toPortM: 14 };
  const reports = [
    { kind: "static", timeMs: START_MS, mmsi: MMSI, ...size },
    ...eastbound(MMSI, { x: -1000, y: 2000 }, 0, 600),
  ];
  const { sorties, stored } = replayReports(settingsWith({ inspection: { dwellS: 120 } }), reports, {
    aircraft: "realistic",
  });
  const [{ start, end }] = sorties[0].inspections;
  expect(spanS(start.time, end.time)).toBeLessThan(90);
  const { inspection, evidence } = stored.find(({ kind }) => kind === "inspection");
  expect(Math.abs(inspection.sulphurPercent - fuelOf(MMSI))).toBeLessThan(inspection.uncertaintyPercent);
  expect(evidence.trace.timeS.length).toBeGreaterThan(100);
});

test.each([5, 8, 12])(
  "a drone of %d m/s is not kept waiting beside its ship by revisions that put the meeting off",
  (speedMps) => {
    const size = { shipType: 70, lengthM: 100, beamM: 16, toSternM: 15, toPortM: 8 };
    const slow = Array.from({ length: 300 }, (_, step) =>
      positionReport(MMSI, 2 * step, { x: -250 + (2 * step * 4 * 1852) / 3600, y: 450 }, 4),
    );
    const reports = [{ kind: "static", timeMs: START_MS, mmsi: MMSI, ...size }, ...slow];
    const settings = settingsWith({ drones: [{ id: "d1", base: "b1", speedMps }], inspection: { dwellS: 15 } });
    const { sorties, stored } = replayReports(settings, reports, { aircraft: "realistic" });
    const { order } = stored.find(({ kind }) => kind === "order");
    expect(spanS(order.visits[0].eta, sorties[0].inspections[0]?.start.time)).toBeLessThan(45);
  },
);
