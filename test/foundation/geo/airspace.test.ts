import { describe, expect, it } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { Airspace } from "../../../src/foundation/geo/airspace.js";
import { distanceM, fromBearing } from "../../../src/foundation/geo/vector.js";
import { box, gapToZoneM, OPEN_WATER, pathGapM, randomZone } from "../../station/planning/fixtures.js";

const at = (x, y) => ({ x, y });
const withZones = (...keepOut) => new Airspace({ ...OPEN_WATER, keepOut });
const lengthM = (path) => path.slice(1).reduce((sum, point, index) => sum + distanceM(path[index], point), 0);
const wayBetween = (airspace, from, to) => [from, ...airspace.waypoints(from, to), to];

describe("the area", () => {
  const airspace = new Airspace({
    ...OPEN_WATER,
    circles: [{ centre: at(-5000, 0), radiusM: 1000 }],
    polygons: [{ outline: box(0, 0, 4000, 4000), holes: [box(1000, 1000, 2000, 2000)] }],
  });

  it.each([
    ["in a circle", at(-5500, 0), 0],
    ["in a polygon", at(500, 500), 0],
    ["in a hole", at(1200, 1500), 200],
    ["beside the circle", at(-6300, 0), 300],
    ["off a corner", at(4300, 4400), 500],
  ])("measures a point %s", (_, point, expectedM) => {
    expect(airspace.distanceToAreaM(point)).toBeCloseTo(expectedM);
    expect(airspace.inArea(point)).toBe(expectedM === 0);
  });
});

describe("ways round zones", () => {
  const square = box(-1000, -1000, 1000, 1000);

  it("needs no waypoint for a leg that keeps the clearance, and some for one that just does not", () => {
    expect(withZones(square).waypoints(at(-3000, 1101), at(3000, 1101))).toEqual([]);
    expect(withZones(square).waypoints(at(-3000, 1099), at(3000, 1099))).not.toEqual([]);
  });

  it("takes the shorter side, within 1 % of the shortest curve", () => {
    const way = wayBetween(withZones(square), at(-3000, 200), at(3000, 200));
    const shortestM = 2000 + 2 * (Math.sqrt(2000 ** 2 + 800 ** 2 - 100 ** 2) + 100 * 0.427);
    expect(lengthM(way) / shortestM).toBeGreaterThan(1);
    expect(lengthM(way) / shortestM).toBeLessThan(1.01);
  });

  it("backs out of a bay made of overlapping zones", () => {
    const bay = [box(0, -2000, 500, 2000), box(-3000, 1500, 400, 2000), box(-3000, -2000, 400, -1500)];
    const way = wayBetween(withZones(...bay), at(-500, 0), at(2000, 0));
    expect(Math.min(...way.map(({ x }) => x))).toBeLessThan(-3100);
    expect(pathGapM(bay, way)).toBeGreaterThanOrEqual(100);
  });

  it("goes round a ring that crosses itself", () => {
    const bowTie = [at(-1000, -500), at(2000, 1000), at(2000, -1000), at(-1000, 500)];
    const way = wayBetween(withZones(bowTie), at(-700, -2000), at(-700, 2000));
    expect(pathGapM([bowTie], way)).toBeGreaterThanOrEqual(100);
    expect(lengthM(way)).toBeLessThan(4200);
  });

  it("rounds a finely drawn circle with few enough waypoints for an order", () => {
    const circle = Array.from({ length: 2000 }, (_, step) => fromBearing(step * 0.18, 3000));
    const airspace = withZones(circle);
    for (const from of [at(-4000, 10), at(-3101, 10), fromBearing(265, 3101)]) {
      const way = wayBetween(airspace, from, at(3101, 0));
      expect(way.length).toBeLessThan(25);
      expect(lengthM(way)).toBeLessThan(1.03 * Math.PI * 3100 + (from.x < -3500 ? 300 : 0));
      expect(pathGapM([circle], way)).toBeGreaterThanOrEqual(100);
    }
    expect([0, 2990, 3099, 3101].map((x) => airspace.isClear(at(-x, 7)))).toEqual([false, false, false, true]);
  });

  it("has no way into a zone", () => {
    expect(withZones(square).waypoints(at(-3000, 0), at(0, 0))).toBeNull();
  });

  it.each([
    ["the clearance", at(1040, 0)],
    ["a zone", at(900, 0)],
  ])("leaves %s by the near side, though home is beyond the far one", (_, from) => {
    const way = withZones(square).waypoints(from, at(-3000, 0));
    expect(distanceM(from, way[0])).toBeLessThan(1.3 * (1100 - from.x));
    expect(pathGapM([square], [...way, at(-3000, 0)])).toBeGreaterThanOrEqual(100);
  });

  it("reaches a base within the clearance, and does not turn a drone back on its last metres", () => {
    const base = at(1030, 0);
    expect(pathGapM([square], wayBetween(withZones(square), at(-3000, 0), base))).toBeCloseTo(30);
    expect(withZones(square).waypoints(at(1060, 0), base)).toEqual([]);
  });

  it("squeezes through a narrow gap only to get home", () => {
    const walls = [box(-900, 500, 900, 900), box(-900, -900, 900, -500), box(-900, -900, -500, 900)];
    const pen = [...walls, box(500, -900, 900, 200), box(500, 260, 900, 900)];
    const [from, base] = [at(0, 0), at(-3000, 0)];
    expect(withZones(...pen).waypoints(from, base)).toBeNull();
    expect(pathGapM(pen, [from, ...withZones(...pen).wayHome(from, base), base])).toBeGreaterThan(1);
  });

  it("keeps the clearance among random zones, and no stop on the way makes it shorter", () => {
    const random = new Random(5);
    let detours = 0;
    for (let round = 0; round < 150; round++) {
      const zones = Array.from({ length: 1 + random.below(4) }, () => randomZone(random, 2000, 1800));
      const airspace = withZones(...zones);
      const places = Array.from({ length: 8 }, () => at(random.between(-4000, 4000), random.between(-4000, 4000)));
      for (const place of places) {
        expect(airspace.isClear(place)).toBe(zones.every((zone) => gapToZoneM(zone, place) >= 100));
      }
      const [from, to, stop] = places.filter((place) => airspace.isClear(place));
      if (!stop || !airspace.waypoints(from, stop) || !airspace.waypoints(stop, to)) continue;
      const way = wayBetween(airspace, from, to);
      if (way.length > 2) detours++;
      expect(pathGapM(zones, way)).toBeGreaterThan(99.99);
      const byStopM = lengthM(wayBetween(airspace, from, stop)) + lengthM(wayBetween(airspace, stop, to));
      expect(lengthM(way)).toBeLessThan(byStopM + 30);
    }
    expect(detours).toBeGreaterThan(40);
  });
});
