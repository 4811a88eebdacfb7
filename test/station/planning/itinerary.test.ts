import { describe, expect, it } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { advance, distanceM, fromBearing, magnitude, subtract } from "../../../src/foundation/geo/vector.js";
import { buildItinerary } from "../../../src/station/planning/itinerary.js";
import { samplingOffset } from "../../../src/station/planning/plume.js";
import { box, conditionsWith, drone, pathGapM, randomZone, ship } from "./fixtures.js";

const fly = (ships, conditions = {}, aircraft = {}, launchS = 0) =>
  buildItinerary(conditionsWith(conditions), drone("d1", aircraft), ships, launchS);
const visited = (itinerary) => itinerary.visits.map(({ mmsi }) => mmsi);

describe("an itinerary", () => {
  it("meets a ship head on, follows it and flies home", () => {
    const { visits, landS } = fly([ship(1, 6000, 0, -5, 0)]);
    expect(visits[0].etaS).toBeCloseTo(200, 0);
    expect(visits[0].at.x).toBeCloseTo(5000, -1);
    expect(landS).toBeCloseTo(200 + 120 + 4400 / 25, 0);
  });

  it("is quick downwind and slow on the way back", () => {
    const { visits, landS } = fly([ship(1, 8000, 0, -5, 0)], { wind: { x: 10, y: 0 } });
    expect(visits[0].etaS).toBeCloseTo(200, 0);
    expect(landS).toBeCloseTo(320 + 6400 / 15, 0);
  });

  it("starts at the launch on the ground, and when the drone is free in the air", () => {
    expect(fly([ship(1, 6000, 0, -5, 0)], {}, {}, 60).visits[0].etaS).toBeCloseTo(250, 0);
    const flying = { airborne: true, freeAt: { x: 2700, y: 0 }, freeS: 60 };
    expect(fly([ship(1, 6000, 0, -5, 0)], {}, flying, 500).visits[0].etaS).toBeCloseTo(160, 0);
  });

  it("follows a forecast that bends", () => {
    const turning = ship(1, 3000, -300, 0, 5);
    turning.forecast.y.fill(0, 1);
    turning.forecast.x = turning.forecast.x.map((x, step) => x + 300 * Math.max(0, step - 1));
    expect(fly([turning]).visits[0]).toMatchObject({ etaS: expect.closeTo(135, 0), velocity: { x: 5, y: 0 } });
  });

  it("waits for a ship to enter the area", () => {
    for (const entryS of [1000, 1003, 1007]) {
      const [{ etaS }] = fly([ship(1, 20_000 + 5 * entryS, 0, -5, 0)]).visits;
      expect(etaS).toBeGreaterThanOrEqual(entryS);
      expect(etaS).toBeLessThan(entryS + 0.5);
    }
  });

  it("stands off from a ship at rest", () => {
    const aim = { offset: { x: 0, y: -50 }, velocity: { x: 0, y: 0 }, heightM: 50 };
    const [{ sample }] = fly([ship(1, 3000, 0, 0, 0, { aim })], { minSpeedMps: 0 }).visits;
    expect(sample).toEqual({ x: 3000, y: -50 });
  });

  it.each([
    ["leaves the area first", ship(1, 19_000, 0, 5, 0), {}, {}],
    ["is too slow", ship(1, 3000, 0, 1, 0), {}, {}],
    ["is too far for the battery", ship(1, 12_000, 0, 0, 5), {}, { leftS: 1000 }],
    ["is out of radio range by the end of the dwell", ship(1, 4000, 0, 5, 0), { radioRangeM: 5300 }, {}],
    ["makes more apparent wind than the drone can fly", ship(1, 3000, 0, -15, 0), { wind: { x: 11, y: 0 } }, {}],
    ["stays in a zone", ship(1, 3000, 0, 2, 0), { keepOut: [box(2500, -500, 19_000, 500)] }, {}],
  ])("skips a ship that %s, and goes on to the next", (_, skipped, conditions, aircraft) => {
    expect(visited(fly([skipped, ship(2, 0, 1000, 0, 3)], conditions, aircraft))).toEqual([2]);
  });

  it("gives a way home when the battery is short or the wind outruns the drone", () => {
    const far = { airborne: true, freeAt: { x: 5000, y: 0 }, leftS: 50 };
    expect(fly([ship(1, 5000, 0, 5, 0)], {}, far)).toMatchObject({ visits: [], landS: 200 });
    const blown = fly([ship(1, 5000, 0, 9, 0)], { wind: { x: 30, y: 0 } }, { ...far, leftS: 2000 });
    expect(blown.visits).toEqual([]);
    expect(blown.landS).toBeGreaterThan(2000);
    expect(blown.landS).toBeLessThan(Infinity);
  });

  it("turns the sampling point with the ship", () => {
    const offset = samplingOffset({ offset: { x: 10, y: -80 }, velocity: { x: 0, y: 4 } }, { x: 3, y: 0 });
    expect(offset).toEqual({ x: expect.closeTo(-80), y: expect.closeTo(-10) });
  });

  it("can be flown as written, in random wind and among random zones", () => {
    const random = new Random(2);
    let [visits, detours] = [0, 0];
    for (let round = 0; round < 60; round++) {
      const keepOut = Array.from({ length: 3 }, () => randomZone(random, 6000, 2500));
      if (pathGapM(keepOut, box(0, 0, 1, 1)) < 110) continue;
      const wind = fromBearing(random.between(0, 360), random.between(0, 12));
      const ships = Array.from({ length: 8 }, (_, index) => {
        const [x, y, vx, vy] = [7000, 7000, 9, 9].map((size) => random.between(-size, size));
        return ship(index + 1, x, y, vx, vy, { funnel: { aftM: 200, starboardM: 10 } });
      });
      const itinerary = fly(ships, { keepOut, wind, radioRangeM: 9000 });
      const path = [{ x: 0, y: 0 }];
      let timeS = 0;
      const flyTo = (points, byS) => {
        for (const point of points) {
          timeS += crossingS(subtract(point, path.at(-1)), wind);
          path.push(point);
        }
        expect(timeS).toBeLessThan(byS + 0.01);
      };
      for (const { via, sample, velocity, etaS } of itinerary.visits) {
        flyTo([...via, sample], etaS);
        path.push(advance(sample, velocity, 120));
        timeS = etaS + 120;
        visits++;
        detours += Math.sign(via.length);
      }
      flyTo([...itinerary.homeVia, path[0]], itinerary.landS);
      expect(itinerary.landS).toBeLessThan(2395);
      expect(pathGapM(keepOut, path)).toBeGreaterThan(99.99);
      expect(Math.max(...path.map((point) => distanceM(point, path[0])))).toBeLessThanOrEqual(9000);
    }
    expect(visits).toBeGreaterThan(80);
    expect(detours).toBeGreaterThan(15);
  });
});

/** The time in which 25 m/s through the air covers a leg over the ground, by bisection. */
function crossingS(leg, wind) {
  let [lowS, highS] = [0, 10_000];
  while (highS - lowS > 1e-6) {
    const middleS = (lowS + highS) / 2;
    if (magnitude(advance(leg, wind, -middleS)) > 25 * middleS) lowS = middleS;
    else highS = middleS;
  }
  return highS;
}
