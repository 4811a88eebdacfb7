import { describe, expect, test } from "vitest";
import { LocalPlane } from "../../src/foundation/geo/plane.js";
import { distanceM, KNOT_MPS, magnitude } from "../../src/foundation/geo/vector.js";
import { GeneratedTraffic } from "../../src/sim/generated-traffic.js";

const startMs = Date.parse("2030-01-01T00:00:00Z");
const HOUR_MS = 3_600_000;

describe.each([
  { lat: 54.5, lon: 12.5 },
  { lat: -33.9, lon: -71.7 },
  { lat: 70, lon: 179.95 },
])("generated traffic at %o", (centre) => {
  const plane = new LocalPlane(centre);
  const generate = (seed, hours) =>
    new GeneratedTraffic({ centre, startMs, seed }).reportsUntil(startMs + hours * HOUR_MS);

  test("every ship reports at the start, and named merchant ships are near", () => {
    for (let seed = 0; seed < 20; seed++) {
      const reports = generate(seed, 0);
      const positions = reports.filter(({ kind }) => kind === "position");
      expect(new Set(positions.map(({ mmsi }) => mmsi)).size).toBe(30);
      const near = positions.filter((each) => each.aisClass === "A" && magnitude(plane.toPlane(each)) < 9000);
      expect(near.length).toBeGreaterThanOrEqual(3);
      const particulars = reports.find(({ kind, mmsi }) => kind === "static" && mmsi === near[0].mmsi);
      expect(particulars.name).toMatch(/^[A-Z]+ [A-Z]+$/);
      expect(String(particulars.imo)).toHaveLength(7);
    }
  });

  test("ships move as they say that they do, and some turn", () => {
    const last = new Map();
    let [worstM, turns] = [0, 0];
    for (const report of generate(1, 3).filter(({ kind }) => kind === "position")) {
      const before = last.get(report.mmsi);
      last.set(report.mmsi, report);
      if (!before || report.aisClass !== "A") continue;
      const velocity = plane.toVelocity(before, before.sogKn, before.cogDeg);
      const [from, stepS] = [plane.toPlane(before), (report.timeMs - before.timeMs) / 1000];
      const expected = { x: from.x + velocity.x * stepS, y: from.y + velocity.y * stepS };
      worstM = Math.max(worstM, distanceM(expected, plane.toPlane(report)));
      if (Math.abs(report.turnDegPerMin) > 5) turns++;
      expect(magnitude(velocity) / KNOT_MPS).toBeGreaterThan(7);
    }
    expect(worstM).toBeLessThan(6);
    expect(turns).toBeGreaterThan(50);
  });

  test("new ships keep coming, and their number stays the same", () => {
    const reports = generate(2, 12);
    const heard = (fromH) => {
      const fromMs = startMs + fromH * HOUR_MS;
      const minute = reports.filter(({ timeMs }) => timeMs >= fromMs && timeMs < fromMs + 60_000);
      return new Set(minute.map(({ mmsi }) => mmsi));
    };
    expect(heard(11).size).toBeGreaterThanOrEqual(30);
    expect(heard(11).size).toBeLessThan(34);
    expect([...heard(11)].filter((mmsi) => heard(5).has(mmsi))).toEqual([]);
  });
});

test("the reports depend on the seed, and not on how they are asked for", () => {
  const options = { centre: { lat: 0, lon: 0 }, startMs, seed: 5 };
  const whole = new GeneratedTraffic(options).reportsUntil(startMs + 600_000);
  const stepped = new GeneratedTraffic(options);
  const pieces = Array.from({ length: 801 }, (_, step) => stepped.reportsUntil(startMs + step * 750));
  expect(pieces.flat()).toEqual(whole);
  expect(new GeneratedTraffic({ ...options, seed: 6 }).reportsUntil(startMs + 600_000)).not.toEqual(whole);
});
