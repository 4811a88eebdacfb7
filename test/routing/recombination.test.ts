import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/foundation/common/random.js";
import { generateInstance, solve } from "../../src/routing/index.js";
import { compile } from "../../src/routing/model/instance.js";
import { flySequences } from "../../src/routing/model/sequential-insert.js";
import { shuffle } from "../../src/routing/model/shuffle.js";
import { Annealer } from "../../src/routing/search/annealer-host.js";
import { Budget } from "../../src/routing/search/budget.js";
import { crossover } from "../../src/routing/search/crossover.js";
import { solveHybrid } from "../../src/routing/search/hybrid.js";
import { hosted } from "../../src/routing/search/search-model.js";
import { leave, seatsInRing, trade } from "../../src/routing/solve/ring.js";
import { rescore } from "./reference.js";

function randomPlan(shipCount, routeCount, random) {
  const ships = [...Array(shipCount).keys()];
  shuffle(ships, shipCount, random);
  const routes = Array.from({ length: routeCount }, () => []);
  for (const ship of ships) if (random.chance(0.8)) routes[random.below(routeCount)].push(ship);
  return routes;
}

test("a child repeats no ship, has none that its parents lack, and mostly differs from its mother", () => {
  let newCount = 0;
  const property = fc.property(fc.integer({ min: 1, max: 6 }), fc.boolean(), fc.nat(), (routeCount, isAlike, seed) => {
    const random = new Random(seed);
    const model = { shipCount: 30, routeCount, kinds: isAlike ? new Int32Array(routeCount) : undefined };
    const [mother, father] = [0, 1].map(() => randomPlan(30, routeCount, random));
    const child = crossover(model, mother, father, random);
    expect(child).toHaveLength(routeCount);
    expect(new Set(child.flat()).size).toBe(child.flat().length);
    expect([...mother, ...father].flat()).toEqual(expect.arrayContaining(child.flat()));
    if (JSON.stringify(child) !== JSON.stringify(mother)) newCount++;
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(newCount).toBeGreaterThan(190);
});

test("recombination joins the best routes of different plans", () => {
  // Only these routes pay, so no ship can be added to any, and each plan below has just one of the good ones.
  const costs = [
    { "": 0, "0,1": -10, "4,5": -3 },
    { "": 0, "2,3": -10, "6,7": -3, "0,2": -11 },
  ];
  const model = hosted({
    shipCount: 8,
    routeCount: 2,
    worth: new Float64Array(8).fill(6),
    temperature: 1,
    insertionIndex: 0,
    distance: () => 0,
    setRoute: (route, ships) => costs[route][ships.join()] ?? Infinity,
    bestInsertion: () => Infinity,
  });
  const annealer = new Annealer(model, new Random(1), new Budget({ iterations: 1000 }, 0), Infinity);
  annealer.collect();
  const plans = [
    [
      [0, 1],
      [6, 7],
    ],
    [
      [4, 5],
      [2, 3],
    ],
    [
      [4, 5],
      [0, 2],
    ],
  ];
  for (const [index, routes] of plans.entries()) {
    annealer.start(routes);
    annealer.anneal(0.3 * (index + 1), { from: 0.01, to: 0.01 });
    annealer.start(routes);
  }
  expect(annealer.best.cost).toBe(-14);
  expect(annealer.recombine()).toMatchObject({
    cost: -20,
    routes: [
      [0, 1],
      [2, 3],
    ],
  });
});

test("a search takes up a better plan that another sends", () => {
  const problem = compile(generateInstance("K5N100V25X20Y10"));
  const good = solveHybrid(problem, { seed: 1, stop: { iterations: 10_000 } });
  const short = { seed: 2, stop: { iterations: 200 } };
  const sent = [];
  const helped = solveHybrid(problem, {
    ...short,
    trade(routes) {
      sent.push(flySequences(problem, routes).flightS);
      return sent.length === 1 ? [good.sorties.map(({ ships }) => ships)] : [];
    },
  });
  expect(solveHybrid(problem, short).flightS).toBeGreaterThan(1.02 * good.flightS);
  expect(helped.flightS).toBeLessThanOrEqual(good.flightS);
  expect(sent.at(-1)).toBeLessThanOrEqual(good.flightS);
});

test("a ring passes plans on, and nobody waits for a search that has left", () => {
  const [first, second] = seatsInRing(2, true);
  expect(trade({ ...first, isInStep: false }, [[1]])).toEqual([]);
  expect(trade({ ...first, isInStep: false }, [[2]])).toEqual([]);
  leave(first);
  expect([3, 4, 5].map((ship) => trade(second, [[ship]]))).toEqual([[[[1]]], [[[2]]], []]);
  expect(trade({ ...first, isInStep: false }, [[6]])).toEqual([[[3]], [[4]], [[5]]]);
  first.inbox.close();
  first.outbox.close();
});

/** Ships on a circle through the base: the shortest tour goes round it. */
function circle(count, speedMps, endurance) {
  const ships = Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * (((index * 37) % count) + 1)) / (count + 1);
    const [x, y] = [5000 * Math.cos(angle), 5000 * Math.sin(angle)];
    return { id: `s${index}`, x, y, vx: speedMps * Math.sin(index), vy: speedMps * Math.cos(index) };
  });
  return { bases: [{ id: "b", x: 5000, y: 0 }], drones: [{ id: "d", base: "b", speed: 25, endurance }], ships };
}

test("a long route is untangled", async () => {
  const instance = circle(200, 0);
  const warmStart = [{ drone: "d", ships: instance.ships.map(({ id }) => id) }];
  const { flightTime } = await solve(instance, { iterations: 10_000, warmStart });
  expect(flightTime).toBeCloseTo((201 * 10_000 * Math.sin(Math.PI / 201)) / 25, 3);
});

test.each([0, 0.05])("a long route ends within its endurance, to ships at %d m/s", async (speedMps) => {
  const instance = circle(200, speedMps, 800);
  const solution = await solve(instance, { iterations: 5000 });
  expect(rescore(instance, solution).value).toBe(solution.value);
  // Round the circle for 11 km and straight home passes 70 of them.
  expect(solution.value).toBeGreaterThanOrEqual(70);
  expect(solution.flightTime).toBeGreaterThan(780);
});

test.each([false, true])("a search long enough to breed and recombine repeats exactly (patrol: %s)", async (patrol) => {
  const instance = generateInstance("K4N40V25X20Y10", { patrol });
  const solution = await solve(instance, { iterations: 30_000 });
  expect(rescore(instance, solution).flightTime).toBeCloseTo(solution.flightTime, 2);
  expect(await solve(instance, { iterations: 30_000 })).toEqual(solution);
});
