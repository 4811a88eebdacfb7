import { describe, expect, it } from "vitest";
import { planSorties, replayStop } from "../../../src/station/planning/plan.js";
import { drone, request, ship } from "./fixtures.js";

const DOCKED = { speedMps: 15, fullSortieS: 1800, leftS: 1800, turnaroundS: 1500 };
/** It passes 3 km south of the base, and can be sampled for ten minutes. */
const tanker = {
  mmsi: 0,
  value: 2,
  speedMps: 6,
  stepS: 60,
  x: Float64Array.from({ length: 14 }, (_, step) => 360 * step - 2000),
  y: new Float64Array(14).fill(-3000),
  windows: [0, 600],
};
const HOURLY = { voyages: [tanker, tanker, tanker], spanS: 3 * 3600 };
const tug = (changes) => ship(1, 0, 11_000, 2, 0, { value: 0.1, ...changes });

function launchS(ships, outlook, stop) {
  const asked = request(ships, [drone("d1", DOCKED)], { outlook });
  return planSorties(asked, stop ?? replayStop(asked)).sorties[0]?.launchS ?? Infinity;
}

describe("a drone whose battery is slow to come back", () => {
  it("is held from a far tug when tankers come often, and not when none is expected", () => {
    expect(launchS([tug()], undefined)).toBeLessThan(1);
    expect(launchS([tug()], HOURLY)).toBeGreaterThanOrEqual(240);
  });

  it("is not held when tankers are rare, or too fast for it", () => {
    expect(launchS([tug()], { ...HOURLY, spanS: 1000 * 3600 })).toBeLessThan(1);
    expect(launchS([tug()], { ...HOURLY, voyages: [{ ...tanker, speedMps: 16 }], spanS: 3600 })).toBeLessThan(1);
  });

  it("is not held from a ship that is as good and is leaving, or that the operator asked for", () => {
    expect(launchS([ship(1, 0, 6000, 0, 6, { value: 2 })], HOURLY)).toBeLessThan(1);
    expect(launchS([tug({ urgent: true })], HOURLY)).toBeLessThan(1);
  });

  it("flies as planned when the time limit leaves none for the futures", () => {
    let looks = 0;
    expect(launchS([tug()], HOURLY, { progress: () => looks++ })).toBeLessThan(1);
  });
});
