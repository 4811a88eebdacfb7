import { describe, expect, test } from "vitest";
import { analyseTrace } from "../../../src/drone/analysis/analyse-trace.js";
import { thinned, traceOf } from "./traces.js";

function figuresOf(trace) {
  const { measurement, cause } = analyseTrace(trace);
  expect(cause).toBeUndefined();
  return { ...measurement, percent: (0.232 * measurement.so2Ppb) / measurement.co2Ppm };
}

const mapped = (trace, gas, change) => ({
  ...trace,
  [gas]: trace[gas].map((value, at) => change(value, trace.timeS[at])),
});

describe("a trace gives", () => {
  test.each([0, 0.05, 0.5, 3])("%s percent of sulphur, through drift, slow cells and NO₂", (sulphur) => {
    const { percent, noxPpbPerPpm } = figuresOf(traceOf({ sulphur, noise: 0.1 }));
    expect(Math.abs(percent - sulphur)).toBeLessThan(0.003 + 0.005 * sulphur);
    expect(noxPpbPerPpm).toBeCloseTo(16, 0);
  });

  test.each([0.7, 1.4])("the same with an SO₂ cell %s times as slow as its data sheet says", (slower) => {
    expect(figuresOf(traceOf({ sulphur: 1.5, slower, noise: 0.3 })).percent).toBeCloseTo(1.5, 1);
  });

  test("a background and a window that lie where they should", () => {
    const { marks } = analyseTrace(traceOf());
    expect(marks.background.co2Ppm.level).toBeCloseTo(421, 0);
    expect(marks.background.so2Ppb.perS).toBeCloseTo(-0.05, 1);
    const [[fromS, toS], ...more] = marks.windowsS;
    expect([fromS >= 3 && fromS <= 6, toS > 45 && toS < 60, more]).toEqual([true, true, []]);
  });

  test("an uncertainty that holds the truth about 95 times in 100, where noise is the only error", () => {
    const sensor = { responseS: traceOf().sensor.responseS, so2PerNo2: -0.9, calibrationShare: 0 };
    const runs = Array.from({ length: 200 }, (_, seed) => figuresOf(traceOf({ seed, co2Ppm: 40, sensor })));
    const held = runs.filter(({ percent, uncertaintyPercent }) => Math.abs(percent - 0.05) <= uncertaintyPercent);
    expect(held.length).toBeGreaterThan(180);
    expect(
      runs.filter(({ percent, uncertaintyPercent }) => Math.abs(percent - 0.05) > uncertaintyPercent / 2).length,
    ).toBeGreaterThan(20);
  });

  test("an uncertainty that is wide enough when the NO₂ is not measured", () => {
    const { percent, uncertaintyPercent } = figuresOf(traceOf({ sulphur: 0.3, noPpb: undefined, no2Ppb: undefined }));
    expect(uncertaintyPercent).toBeGreaterThan(0.2);
    expect(Math.abs(percent - 0.3)).toBeLessThan(uncertaintyPercent);
  });

  test("no verdict of clean when the data sheet says nothing of the NO₂ that hides the sulphur", () => {
    const { percent, uncertaintyPercent } = figuresOf(traceOf({ sulphur: 0.35, sensor: {} }));
    expect(percent).toBeLessThan(0.1);
    expect(percent + uncertaintyPercent).toBeGreaterThan(0.35);
  });

  test("nothing of a dirty ship's plume that was crossed on the way", () => {
    const plumes = [
      [-78, -72, 60, 3],
      [5, 25, 120, 0.05],
    ];
    expect(Math.abs(figuresOf(traceOf({ plumes, fromS: -90 })).percent - 0.05)).toBeLessThan(0.03);
  });

  test("a figure from cells that count in whole units", () => {
    const coarse = ["co2Ppm", "so2Ppb", "no2Ppb"].reduce(
      (trace, gas) => mapped(trace, gas, Math.round),
      traceOf({ noise: 0.5 }),
    );
    expect(figuresOf(coarse).percent).toBeCloseTo(0.05, 1);
  });

  test("the sulphur but no NOx if only the NO cell is stuck", () => {
    expect(figuresOf(mapped(traceOf(), "noPpb", () => 8))).not.toHaveProperty("noxPpbPerPpm");
  });
});

const dirty = traceOf({ sulphur: 2 });
test.each([
  ["no-plume", "clean air", traceOf({ co2Ppm: 0 })],
  ["no-plume", "gas that came long before the ship", traceOf({ plumes: [[-60, -50, 100, 2]] })],
  ["weak", "a thin plume", traceOf({ co2Ppm: 9 })],
  ["no-background", "a trace that is nearly all plume", thinned(dirty, (timeS) => timeS > 0 && timeS < 40)],
  ["shared", "a neighbour that may have added gas", { ...dirty, neighbours: [{ mmsi: 1, co2PpmS: 100 }] }],
  ["stuck", "an SO₂ cell that never moves", mapped(dirty, "so2Ppb", () => 14)],
  [
    "stuck",
    "an SO₂ cell that stops in the plume",
    mapped(dirty, "so2Ppb", (value, timeS) => (timeS > 6 && timeS < 30 ? 60 : value)),
  ],
  ["stuck", "an NO₂ cell that never moves", mapped(dirty, "no2Ppb", () => 3)],
  ["stuck", "a CO₂ cell that never moves", mapped(dirty, "co2Ppm", () => 421)],
  ["unresponsive", "a spent SO₂ cell, at a clean ship", { ...traceOf(), so2Ppb: traceOf({ co2Ppm: 0 }).so2Ppb }],
  [
    "unresponsive",
    "a spent NO₂ cell, at a dirty ship",
    { ...traceOf({ sulphur: 0.35 }), no2Ppb: traceOf({ co2Ppm: 0 }).no2Ppb },
  ],
  ["saturated", "an SO₂ cell that tops out", mapped(dirty, "so2Ppb", (value) => Math.min(value, 500))],
  ["saturated", "a CO₂ cell that tops out", mapped(dirty, "co2Ppm", (value) => Math.min(value, 500))],
  [
    "saturated",
    "a cell near its stated full scale",
    { ...dirty, sensor: { ...dirty.sensor, fullScale: { so2: 720 } } },
  ],
  ["gap", "a hole in the plume", thinned(dirty, (timeS) => timeS < 10 || timeS > 16)],
  ["gap", "a hole over the whole visit", thinned(dirty, (timeS) => timeS < -5 || timeS > 60)],
  ["gap", "a sensor that stops", thinned(dirty, (timeS) => timeS < 12)],
  ["gap", "no samples at all", thinned(dirty, () => false)],
  ["implausible", "SO₂ far under its background", traceOf({ sulphur: -0.5 })],
  ["implausible", "more sulphur than any fuel has", traceOf({ sulphur: 9 })],
])("there is no figure, with the cause %s, for %s", (cause, _, trace) => {
  const analysis = analyseTrace(trace);
  expect([analysis.cause, analysis.measurement]).toEqual([cause, undefined]);
});
