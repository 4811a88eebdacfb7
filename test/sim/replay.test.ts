import { describe, expect, test } from "vitest";
import { Random } from "../../src/foundation/common/random.js";
import { GeneratedTraffic } from "../../src/sim/generated-traffic.js";
import { figuresOf } from "../../src/sim/sorties.js";
import { BASE, eastbound, recordedSession, replayReports, START_MS, settingsWith } from "./waters.js";

const MMSI = 280_000_001;
const YEAR_S = 365 * 86_400;
const generated = (seed, minutes) =>
  new GeneratedTraffic({ centre: BASE, startMs: START_MS, seed, shipCount: 10, radiusKm: 8 }).reportsUntil(
    START_MS + minutes * 60_000,
  );
const results = ({ stored }) => stored.filter(({ kind }) => kind === "inspection");

test("a ship is inspected once, and the station hears of it only after the ship's next report", () => {
  const reports = eastbound(MMSI, { x: -2000, y: 2000 }, 0, 1200);
  const [{ end }] = replayReports(settingsWith(), reports).sorties[0].inspections;
  const endMs = Date.parse(end.time);
  const thinned = reports.filter(({ timeMs }) => timeMs < endMs || timeMs > endMs + 200_000);
  const run = replayReports(settingsWith(), thinned);
  expect(figuresOf(run.sorties)).toMatchObject({ inspected: 1, missed: 0, sorties: 1, swapsPerSortie: 0 });
  expect(results(run)).toHaveLength(1);
  expect(results(run)[0].inspection).toMatchObject({ mmsi: MMSI, outcome: "sampled", simulated: true });
  expect(results(run)[0].atMs).toBeGreaterThan(endMs + 200_000);
});

test("a ship that turned away unheard is missed, and then tried again", () => {
  const reports = [...eastbound(MMSI, { x: 0, y: 1000 }, 0, 30), ...eastbound(MMSI, { x: 500, y: 3000 }, 150, 1200)];
  const { sorties } = replayReports(settingsWith({ inspection: { dwellS: 60, shipTypes: "any" } }), reports);
  expect(sorties[0].misses[0]).toMatchObject({ mmsi: MMSI, reason: "elsewhere" });
  const [retry] = sorties.flatMap(({ inspections }) => inspections);
  expect(Date.parse(retry.start.time)).toBeGreaterThan(START_MS + 150_000);
});

test("a drone in the air when the log ends flies home, and that is no swap", () => {
  const { sorties } = replayReports(settingsWith(), eastbound(MMSI, { x: 0, y: 6000 }, 0, 100));
  expect(sorties).toMatchObject([{ inspections: [], misses: [], swaps: 0 }]);
  const [outS, backS] = [
    100_000 + START_MS - Date.parse(sorties[0].launch),
    Date.parse(sorties[0].land) - START_MS - 100_000,
  ];
  expect(Math.abs(backS - outS)).toBeLessThan(3000);
});

test("taking a drone's ship away from it counts as a swap", () => {
  const { session, sorties } = recordedSession(settingsWith());
  for (const report of eastbound(MMSI, { x: 0, y: 6000 }, 0, 100)) session.feed(report);
  session.station.command(session.nowMs, { name: "ignore", mmsi: MMSI }, "the test");
  session.advanceTo(START_MS + 400_000);
  expect(sorties).toMatchObject([{ swaps: 1 }]);
});

test("a gap of years is skipped, and the station works after it", () => {
  const later = eastbound(MMSI + 1, { x: -2000, y: 2000 }, 3 * YEAR_S, 3 * YEAR_S + 600);
  let seconds = 0;
  const reports = [...eastbound(MMSI, { x: -2000, y: 2000 }, 0, 600), ...later];
  const run = replayReports(settingsWith(), reports, { second: () => seconds++ });
  expect(figuresOf(run.sorties)).toMatchObject({ inspected: 2, sorties: 2 });
  expect(seconds).toBeLessThan(6000);
  const launchesS = run.sorties.map(({ launch }) => ((Date.parse(launch) - START_MS) / 1000) % YEAR_S);
  expect(Math.abs(launchesS[1] - launchesS[0])).toBeLessThanOrEqual(10);
});

test("the station plans on the config's schedule", () => {
  const settings = settingsWith({ planning: { schedule: "30 5 * * * *" } });
  const { sorties } = replayReports(settings, eastbound(MMSI, { x: -2000, y: 2000 }, 0, 900));
  expect(sorties[0].launch).toMatch(/T00:05:3/);
});

test("the drones fly in the wind that the station is told of", () => {
  const flightS = (settings, wind = []) => {
    const reports = [...wind, ...eastbound(MMSI, { x: -1000, y: 5000 }, 0, 900)].sort((a, b) => a.timeMs - b.timeMs);
    const figures = figuresOf(replayReports(settings, reports).sorties);
    expect(figures.inspected).toBe(1);
    return figures.flightS;
  };
  const wind = { speedMps: 11, fromDeg: 0 };
  const sentences = [0, 300, 600].map((timeS) => ({ kind: "wind", timeMs: START_MS + timeS * 1000, ...wind }));
  const [calmS, configuredS] = [flightS(settingsWith()), flightS(settingsWith({ wind }))];
  // Out against 11 m/s and back with it takes 1 / (1 - (11 / 25)²) times as long.
  expect((configuredS - 30) / (calmS - 30)).toBeCloseTo(1.24, 1);
  expect(flightS(settingsWith(), sentences)).toBe(configuredS);
});

describe("cutting a log short", () => {
  const twoDrones = ["d1", "d2"].map((id) => ({ id, base: "b1", enduranceS: 900, reserveS: 60, turnaroundS: 60 }));
  const decisionsBefore = ({ published, stored }, timeMs) =>
    [...published, ...stored].filter(({ atMs }) => atMs < timeMs);

  test.each([
    [1, "plan"],
    [2, "plan"],
    [3, "nearest"],
  ])("changes no earlier decision (seed %i, %s)", (seed, policy) => {
    const random = new Random(seed);
    const settings = settingsWith({ drones: twoDrones, planning: { policy } });
    // With most reports lost, many visits wait for a report that only the longer log holds.
    const reports = generated(seed, 20).filter(({ timeMs }) => timeMs === START_MS || random.chance(0.25));
    const whole = replayReports(settings, reports);
    const dwellEndsMs = whole.sorties.flatMap(({ inspections }) => inspections.map(({ end }) => Date.parse(end.time)));
    expect(dwellEndsMs.length).toBeGreaterThan(2);
    for (const cutMs of [dwellEndsMs[0] + 5000, dwellEndsMs[2] - 5000, START_MS + random.between(60_000, 900_000)]) {
      const kept = reports.filter(({ timeMs }) => timeMs <= cutMs);
      const lastMs = kept.at(-1).timeMs;
      const decisions = decisionsBefore(replayReports(settings, kept), lastMs);
      expect(decisions.some(({ name }) => name === "order")).toBe(true);
      expect(decisions).toEqual(decisionsBefore(whole, lastMs));
    }
  });

  test("would show, in this comparison, if a later report had been seen early", () => {
    const settings = settingsWith();
    const reports = eastbound(MMSI, { x: 0, y: 6000 }, 0, 100);
    const [early] = eastbound(MMSI + 1, { x: 0, y: 1000 }, 200, 200);
    const peeking = replayReports(settings, [{ ...early, timeMs: START_MS }, ...reports]);
    const cutMs = START_MS + 100_000;
    expect(decisionsBefore(peeking, cutMs)).not.toEqual(decisionsBefore(replayReports(settings, reports), cutMs));
  });
});
