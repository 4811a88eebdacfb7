import { describe, expect, test } from "vitest";
import { advance, bearingDeg, distanceM, magnitude } from "../../../src/foundation/geo/vector.js";
import { errorAtM, positionAt, velocityAt } from "../../../src/station/traffic/forecast.js";
import { Lanes } from "../../../src/station/traffic/lanes.js";
import { EAST, MMSI, waters } from "./waters.js";

const north = () => [0, 8];
/** North for ten minutes, then round to the east over a minute and a half. */
const bend = (timeS) => [Math.max(0, Math.min(90, timeS - 600)), 8];

function strayM(world, timeS) {
  const { position, velocity } = world.traffic.get(MMSI);
  const forecast = world.forecast(timeS);
  const straysM = [60, 600, 5400].map((aheadS) =>
    distanceM(positionAt(forecast, aheadS), advance(position, velocity, aheadS)),
  );
  return Math.max(...straysM);
}

describe("a ship's own motion", () => {
  test("a steady ship goes straight on for 90 minutes", () => {
    const world = waters();
    world.sail({ forS: 300, steer: north });
    expect(strayM(world, 300)).toBeLessThan(0.01);
    expect(world.forecast(320)).toMatchObject({ startS: -20, x: world.forecast(300).x });
  });

  test.each([10, 45, 180])("a change of course by %i° shows in the next forecast, and is not carried on", (turnDeg) => {
    const world = waters();
    world.sail({ forS: 300, steer: (timeS) => [timeS > 295 ? turnDeg : 0, 8] });
    for (const aheadS of [0, 600]) {
      expect(Math.abs(bearingDeg(velocityAt(world.forecast(300), aheadS)) - turnDeg)).toBeLessThan(1);
    }
  });

  test("a sustained turn goes on a little, and slowing goes on without reversing", () => {
    const [turning, slowing] = [waters(), waters()];
    turning.sail({ forS: 660, steer: bend });
    const courseDeg = bearingDeg(velocityAt(turning.forecast(660), 300));
    expect(courseDeg).toBeGreaterThan(70);
    expect(courseDeg).toBeLessThan(90);
    slowing.sail({ forS: 60, steer: (timeS) => [0, 8 - timeS / 10] });
    expect(magnitude(velocityAt(slowing.forecast(60), 120))).toBe(0);
    expect(positionAt(slowing.forecast(60), 600).y).toBeGreaterThanOrEqual(slowing.traffic.get(MMSI).position.y);
  });
});

describe("lanes", () => {
  function after(earlierShips, start = { x: 80, y: 0 }, steer = north) {
    const world = waters();
    for (const [index, steer] of earlierShips.entries()) {
      world.sail({ fromS: index * 2000, forS: 1800, mmsi: MMSI + 1 + index, steer });
    }
    world.sail({ fromS: 10_000, forS: 300, start, steer });
    return world;
  }
  const roundTheBend = waters().sail({ forS: 1200, start: { x: 80, y: 0 }, steer: bend });

  test("a ship follows an earlier one round a bend", () => {
    expect(distanceM(positionAt(after([bend]).forecast(10_300), 900), roundTheBend)).toBeLessThan(200);
  });

  test("at a fork it takes the busier branch, and expects to be more wrong", () => {
    const [forked, plain] = [after([bend, north, bend, bend]), after([bend, bend, bend])];
    expect(distanceM(positionAt(forked.forecast(10_300), 900), roundTheBend)).toBeLessThan(500);
    expect(errorAtM(forked.forecast(10_300), 900)).toBeGreaterThan(2 * errorAtM(plain.forecast(10_300), 900));
  });

  test("it stops where earlier ships stopped", () => {
    const berthing = (timeS) => [0, Math.max(0, Math.min(8, (800 - timeS) / 25))];
    expect(Math.abs(positionAt(after([berthing]).forecast(10_300), 1200).y - 5600)).toBeLessThan(300);
  });

  test.each([
    ["went straight on a slightly different course", [() => [2, 7]], undefined],
    ["only yawed", [(timeS) => [Math.sin(timeS / 20), 8]], undefined],
    ["turned a mile away", [bend], { x: -1852, y: 0 }],
  ])("it stays straight if the earlier ship %s", (_, earlier, start) => {
    const world = after(earlier, start);
    expect(distanceM(positionAt(world.forecast(10_300), 1200), { x: start?.x ?? 80, y: 12_000 })).toBeLessThan(40);
    expect(distanceM(velocityAt(world.forecast(10_300), 0), velocityAt(world.forecast(10_300), 5000))).toBeLessThan(
      1e-6,
    );
  });

  test("it is not led by a ship that went the other way", () => {
    const world = after([bend], { x: 0, y: 6000 }, () => [180, 8]);
    expect(strayM(world, 10_300)).toBeLessThan(0.01);
  });

  test("the oldest are forgotten, and take no memory after that", () => {
    const lanes = new Lanes();
    const known = (y) => lanes.precedents(1, { x: 1000, y }, EAST).length > 0;
    for (let ship = 0; ship < 300; ship++) {
      let last = -1;
      const y = (ship - 150) * 1200;
      for (let step = 0; step < 600; step++)
        last = lanes.extend(last, ship + 2, { position: { x: step * 240, y }, velocity: EAST });
      expect(known(y)).toBe(true);
    }
    expect(known(-150 * 1200)).toBe(false);
    expect(lanes.cells.size).toBeLessThan(2 ** 17 / 4);
  });
});

test("the expected error grows with time, and is least for a ship that has been steady", () => {
  const errorsM = (forS, steer) => {
    const world = waters();
    world.sail({ forS, steer });
    return [60, 600].map((aheadS) => errorAtM(world.forecast(forS), aheadS));
  };
  const [steady, fresh] = [errorsM(600, north), errorsM(0, north)];
  const weaving = errorsM(600, (timeS) => [40 * Math.sin(timeS / 50), 8]);
  expect(steady[0]).toBeLessThan(steady[1]);
  expect(3 * steady[1]).toBeLessThan(fresh[1]);
  expect(3 * fresh[1]).toBeLessThan(weaving[1]);
});
