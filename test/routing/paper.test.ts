import { describe, expect, test } from "vitest";
import { Random } from "../../src/foundation/common/random.js";
import { KNOT_MPS, ZERO } from "../../src/foundation/geo/vector.js";
import { generateInstance, solve } from "../../src/routing/index.js";
import { compile } from "../../src/routing/model/instance.js";
import { Problem } from "../../src/routing/model/problem.js";
import { sequentialInsert } from "../../src/routing/model/sequential-insert.js";
import { violatedSets } from "../../src/routing/paper/capacity-cuts.js";
import { droneByDrone, shipByShip } from "../../src/routing/paper/division.js";
import { geneticAlgorithm, orderCrossover } from "../../src/routing/paper/genetic-algorithm.js";

test("the two divisions", () => {
  const chromosome = [6, 5, 4, 3, 2, 1, 0];
  expect(droneByDrone(chromosome, 3)).toEqual([[6, 5, 4], [3, 2, 1], [0]]);
  expect(shipByShip(chromosome, 3)).toEqual([
    [6, 3, 0],
    [5, 2],
    [4, 1],
  ]);
});

describe("sequential insert", () => {
  const ship = (x, vx, untilS = Infinity) => ({ at: { x, y: 0 }, velocity: { x: vx, y: 0 }, value: 1, untilS });
  const drone = { base: ZERO, start: ZERO, startS: 0, speedMps: 25, landByS: Infinity, maxShips: Infinity };
  const fly = (ships, changes = {}, wind = ZERO) =>
    sequentialInsert(new Problem({ ships, drones: [{ ...drone, ...changes }], wind, dwellS: 0 }), 0, ships.keys());

  test("moves the next ship on by the time gone, and counts the flight home", () => {
    const { meetS, flightS } = fly([ship(2500, 0), ship(4000, 5)]);
    expect([...meetS, flightS].map(Math.round)).toEqual([100, 200, 400]);
  });

  test("skips a ship that is too late, too far or too fast", () => {
    const ships = [ship(2500, 0, 99), ship(9000, 0), ship(3000, -30), ship(1000, 0)];
    expect(fly(ships, { landByS: 600 }).ships).toEqual([3]);
  });

  test("takes a drone that is already in the air, in a wind", () => {
    const { meetS, landS } = fly([ship(4000, 0)], { start: { x: 1000, y: 0 }, startS: 50 }, { x: 5, y: 0 });
    expect([...meetS, landS].map(Math.round)).toEqual([150, 350]);
  });
});

describe("the GA", () => {
  const problem = compile(generateInstance("K2N20V25X20Y10"));
  const trace = (options) => {
    const timesS = [];
    geneticAlgorithm(problem, {
      division: droneByDrone,
      seed: 1,
      onGeneration: (best) => timesS.push(best.flightS),
      ...options,
    });
    return timesS;
  };

  test("runs 250 generations, improves, and never loses its best", () => {
    const timesS = trace({});
    expect(timesS).toHaveLength(251);
    expect(timesS).toEqual(timesS.toSorted((a, b) => b - a));
    expect(timesS[250]).toBeLessThan(0.6 * timesS[0]);
  });

  test("finds nothing new with neither crossover nor mutation", () => {
    expect(new Set(trace({ crossoverRate: 0, mutationRate: 0, generations: 20 })).size).toBe(1);
  });

  test("counts a generation as an iteration", () => {
    expect(trace({ stop: { iterations: 7 } })).toHaveLength(8);
  });

  test("order crossover gives every ship once", () => {
    const random = new Random(1);
    for (let round = 0; round < 100; round++) {
      expect(orderCrossover([0, 1, 2, 3, 4, 5], [3, 5, 1, 0, 4, 2], random).sort()).toEqual([0, 1, 2, 3, 4, 5]);
    }
  });
});

describe("the baseline model", () => {
  const atRest = (instance) => ({ ...instance, ships: instance.ships.map((ship) => ({ ...ship, vx: 0, vy: 0 })) });
  const alike = generateInstance("K3N8V25X20Y10");
  const unlike = {
    ...generateInstance("K2N7V25X20Y10", { seed: 2 }),
    bases: [
      { id: "b1", x: 0, y: 0 },
      { id: "b2", x: 15_000, y: 0 },
    ],
    drones: [
      { id: "d1", base: "b1", speed: 30, maxShips: 5 },
      { id: "d2", base: "b2", speed: 20, maxShips: 3 },
    ],
    wind: { x: 4, y: -3 },
  };

  test.each([
    ["alike", alike],
    ["unlike", unlike],
  ])("proves the optimum for ships at rest, with drones %s", async (_, instance) => {
    const { milp } = await solve(instance, { solver: "bi-stage", iterations: 100_000 });
    const { flightTime } = await solve(atRest(instance), { solver: "exact" });
    expect(milp.gap).toBe(0);
    expect(milp.objective).toBeCloseTo(flightTime, 3);
    expect(milp.bound).toBeCloseTo(flightTime, 1);
  });

  test("has an answer, and owns up to its gap, when it gets no time", async () => {
    expect(await solve(alike, { solver: "bi-stage", timeLimitMs: 0 })).toMatchObject({ value: 8, milp: { gap: 1 } });
  });

  test("cuts off a loop that misses the base, but not a route", () => {
    expect(
      violatedSets(
        [
          [0, 1, 0],
          [1, 0, 0],
          [0, 0, 0],
        ],
        3,
      ),
    ).toContainEqual([0, 1]);
    expect(
      violatedSets(
        [
          [0, 1, 0],
          [0, 0, 1],
          [0, 0, 0],
        ],
        3,
      ),
    ).toEqual([]);
    expect(
      violatedSets(
        [
          [0, 1, 0],
          [0, 0, 1],
          [0, 0, 0],
        ],
        2,
      ),
    ).toEqual([[0, 1, 2]]);
  });
});

describe("the generator", () => {
  test("follows §6.1", () => {
    const { bases, drones, ships } = generateInstance("K3N200V25X20Y10");
    expect(bases).toEqual([{ id: "b1", x: 0, y: 0 }]);
    expect(drones).toEqual(["d1", "d2", "d3"].map((id) => ({ id, base: "b1", speed: 25, maxShips: 67 })));
    expect(ships).toHaveLength(200);
    for (const { x, y, vx, vy } of ships) {
      expect(x >= 0 && x <= 20_000 && y >= 0 && y <= 10_000).toBe(true);
      expect(Math.abs(Math.hypot(vx, vy) / KNOT_MPS - 15)).toBeLessThan(5.01);
      expect(x * vx + y * vy).toBeLessThan(0);
    }
  });

  test("takes the name's parts in either order, and differs by seed", () => {
    expect(generateInstance("K3N30X20Y10V25")).toEqual(generateInstance("K3N30V25X20Y10", { seed: 1 }));
    expect(generateInstance("K3N30V25X20Y10", { seed: 2 })).not.toEqual(generateInstance("K3N30V25X20Y10"));
  });

  test.each([
    ["K3N30", /V .* must be given once/],
    ["K3K4N30V25X20Y10", /K .* must be given once/],
    ["K0N30V25X20Y10", /K .* from 1 to/],
    ["K3N9999999V25X20Y10", /N .* to 5000/],
    ["K2.5N30V25X20Y10", /whole number/],
    ["three drones", /each part/],
  ])("refuses %s", (name, message) => {
    expect(() => generateInstance(name)).toThrow(message);
  });
});
