import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/foundation/common/random.js";
import { generateInstance, solve } from "../../src/routing/index.js";
import { compile } from "../../src/routing/model/instance.js";
import { flySequences } from "../../src/routing/model/sequential-insert.js";
import { Weighing } from "../../src/routing/model/weighing.js";
import { Annealer } from "../../src/routing/search/annealer-host.js";
import { Budget } from "../../src/routing/search/budget.js";
import { diveForFounders } from "../../src/routing/search/diving.js";
import { hybridSearch } from "../../src/routing/search/hybrid-search.js";
import { straightLineModel } from "../../src/routing/search/problem-model.js";
import { isPackable, relaxableOf } from "../../src/routing/search/simd-fitness.js";
import { rescore } from "./reference.js";

const firstRoutes = (problem) =>
  hybridSearch(straightLineModel(problem, new Weighing(problem).forTime(false)), { seed: 1, stop: { iterations: 0 } })
    .routes;

/** A generated sea with two bases, wind and dwell, far from the origin. With `isStacked`, ships lie on each other. */
function awkward({ drones, ships, seed, isStacked, isCapped }, patrol) {
  const instance = generateInstance(`K${drones}N${ships}V25X20Y10`, { seed, patrol });
  const random = new Random(seed);
  instance.bases = [0, 1].map((index) => ({ id: `b${index}`, x: 9e7 + 8000 * index, y: 0 }));
  instance.wind = { x: random.between(-6, 6), y: random.between(-6, 6) };
  instance.dwell = random.chance(0.5) ? 0 : 60;
  for (const [index, ship] of instance.ships.entries()) {
    const { x, y, vx, vy } = instance.ships[index % 3];
    Object.assign(ship, isStacked && index > 2 ? { x, y, vx, vy } : { x: ship.x + 9e7 });
  }
  for (const drone of instance.drones) {
    drone.base = `b${random.below(2)}`;
    drone.maxShips = patrol ? (drone.base === "b0" ? 4 : 20) : drone.maxShips + random.below(3);
    if (!isCapped) drone.maxShips = undefined;
  }
  return instance;
}

const seas = (least, most) =>
  fc.record({
    drones: fc.integer({ min: 2, max: 5 }),
    ships: fc.integer({ min: least, max: most }),
    seed: fc.nat(),
    isStacked: fc.boolean(),
    isCapped: fc.boolean(),
  });

test("a packed annealer's plan has every ship once, keeps its limits, and costs what it says", () => {
  const property = fc.property(seas(1, 60), (sea) => {
    const problem = compile(awkward(sea, false));
    expect(isPackable(problem, firstRoutes(problem))).toBe(true);
    const weights = new Weighing(problem).forTime(true);
    const model = { ...straightLineModel(problem, weights), packable: weights };
    const { routes, cost } = hybridSearch(model, { seed: sea.seed, stop: { iterations: 2000 } });
    const flown = flySequences(problem, routes);
    expect(new Set(routes.flat()).size).toBe(sea.ships);
    expect(flown.value).toBe(sea.ships);
    expect(cost + weights.worthS.reduce((sum, worth) => sum + worth)).toBeCloseTo(flown.flightS, 3);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a packed annealer finds the optimum of small fleets", () => {
  const property = fc.asyncProperty(seas(4, 11), async (sea) => {
    const instance = awkward(sea, false);
    const { flightTime } = await solve(instance, { iterations: 10_000 });
    expect(flightTime).toBeCloseTo((await solve(instance, { solver: "exact" })).flightTime, 2);
  });
  return fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a dive's routes can be flown as they are, and share no ship", () => {
  let diveCount = 0;
  const property = fc.property(seas(30, 300), (sea) => {
    const problem = compile(awkward(sea, true));
    const relaxable = relaxableOf(problem, firstRoutes(problem));
    fc.pre(relaxable !== undefined);
    const model = straightLineModel(problem, new Weighing(problem).forValue());
    const annealer = new Annealer(model, new Random(sea.seed), new Budget({ iterations: 3000 }, 0), Infinity);
    const start = annealer.start.bind(annealer);
    annealer.start = (routes) => {
      diveCount++;
      expect(routes.flat().length).toBeGreaterThan(0);
      expect(new Set(routes.flat()).size).toBe(routes.flat().length);
      expect(flySequences(problem, routes).sorties.map(({ ships }) => ships)).toEqual(routes);
      return start(routes);
    };
    diveForFounders(annealer, relaxable, 1);
    expect(annealer.budget.iterations).toBeLessThanOrEqual(3000);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
  expect(diveCount).toBeGreaterThanOrEqual(25);
});

test("diving wins more of a patrol than annealing does for the same work", async () => {
  let gain = 0;
  for (const seed of [11, 12, 13]) {
    const instance = generateInstance("K8N200V25X20Y10", { seed, patrol: true });
    const dived = await solve(instance, { iterations: 6000 });
    expect(rescore(instance, dived).value).toBe(dived.value);
    gain += dived.value / (await solve(instance, { iterations: 6000, population: false })).value - 1;
  }
  expect(gain / 3).toBeGreaterThan(0.01);
});

test.each([
  ["drones differ in speed", (instance) => Object.assign(instance.drones[0], { speed: 26 })],
  ["a ship is nearly as fast as a drone", (instance) => Object.assign(instance.ships[0], { vx: -24, vy: 0 })],
])("neither is used if %s", (_, change) => {
  const [fleet, patrol] = [false, true].map((isPatrol) => {
    const instance = { ...generateInstance("K3N40V25X20Y10", { patrol: isPatrol }), wind: undefined };
    change(instance);
    return compile(instance);
  });
  expect(isPackable(fleet, firstRoutes(fleet))).toBe(false);
  expect(relaxableOf(patrol, firstRoutes(patrol))).toBeUndefined();
});

test.runIf(process.arch === "x64")("a processor without SIMD still solves both kinds", async () => {
  const dist = new URL("../../dist/routing/", import.meta.url);
  const program = `
    import { generateInstance, solve } from "${dist}index.js";
    import { Kernel } from "${dist}search/kernel.js";
    const valueOf = async (patrol) => (await solve(generateInstance("K2N14V25X20Y10", { patrol }), { iterations: 5000 })).value;
    console.log(JSON.stringify([Kernel.hasSimd, await valueOf(false), await valueOf(true)]));`;
  const output = execFileSync(process.execPath, ["--no-enable-sse4-1", "--input-type=module", "--eval", program]);
  const best = await solve(generateInstance("K2N14V25X20Y10", { patrol: true }), { solver: "exact" });
  expect(JSON.parse(output)).toEqual([false, 14, best.value]);
});
