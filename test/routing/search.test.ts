import { expect, test } from "vitest";
import { Random } from "../../src/foundation/common/random.js";
import { generateInstance } from "../../src/routing/model/generator.js";
import { compile } from "../../src/routing/model/instance.js";
import { END_OF_ROUTE } from "../../src/routing/model/markers.js";
import { sequentialInsert } from "../../src/routing/model/sequential-insert.js";
import { shuffle } from "../../src/routing/model/shuffle.js";
import { hybridSearch } from "../../src/routing/search/hybrid-search.js";
import { Kernel } from "../../src/routing/search/kernel.js";
import { Population } from "../../src/routing/search/population.js";
import { straightLineModel } from "../../src/routing/search/problem-model.js";
import { hosted } from "../../src/routing/search/search-model.js";

const search = (model, options) => hybridSearch(hosted(model), options);

/** Ships at rest along a line, each worth 10. A route costs the distance out and back, and holds at most three. */
function lineModel(places, routeCount = 2) {
  const held = Array.from({ length: routeCount }, () => []);
  const cost = (ships) => {
    const path = [0, ...ships.map((ship) => places[ship]), 0];
    const length = path.slice(1).reduce((sum, place, leg) => sum + Math.abs(place - path[leg]), 0);
    return ships.length > 3 ? Infinity : length - 10 * ships.length;
  };
  return {
    held,
    shipCount: places.length,
    routeCount,
    worth: new Float64Array(places.length).fill(10),
    temperature: 3,
    insertionIndex: 0,
    distance: (a, b) => Math.abs(places[a] - places[b]),
    setRoute(route, ships, count) {
      held[route] = [...ships.subarray(0, count)];
      return cost(held[route]);
    },
    bestInsertion(route, ship, limit) {
      const ships = held[route];
      const changes = [...ships, ship].map((_, index) => cost(ships.toSpliced(index, 0, ship)) - cost(ships));
      const least = Math.min(...changes);
      this.insertionIndex = changes.indexOf(least);
      return least < limit ? least : Infinity;
    },
  };
}

test("takes far ships that pay only together, and leaves one that never pays", () => {
  const model = lineModel([7, 8, 9, -40]);
  const { routes, cost } = search(model, { stop: { iterations: 500 }, seed: 1 });
  expect(routes.flat().sort()).toEqual([0, 1, 2]);
  expect(cost).toBe(-12);
  expect(model.held).toEqual(routes);
});

test("drops what is repeated, unknown or too much from a warm start", () => {
  const warmStart = [[0, 0, 99, -1, 1, 2, 3], [1], [3]];
  const { routes } = search(lineModel([1, 2, 3, 4]), { stop: { iterations: 0 }, seed: 1, warmStart });
  expect(routes).toEqual([[0, 1, 2], [3]]);
});

test.each([0, 1, 7, 5000])("does just %i iterations when told to", (iterations) => {
  expect(search(lineModel([1, 2, 3, 4, 5]), { stop: { iterations }, seed: 1 }).iterations).toBe(iterations);
});

test("goes on until it is told to stop, when it can't see the end coming", () => {
  let looks = 0;
  const { iterations, cost } = search(lineModel([7, 8, 9]), {
    stop: { shouldStop: () => ++looks > 500 },
    seed: 1,
  });
  expect(iterations).toBeGreaterThan(400);
  expect(looks).toBeLessThan(510);
  expect(cost).toBe(-12);
});

test("has nothing to do with no ships or no routes", () => {
  const options = { stop: { shouldStop: () => false }, seed: 1 };
  expect(search(lineModel([]), options).routes).toEqual([[], []]);
  expect(search(lineModel([1], 0), options).routes).toEqual([]);
});

test("a model that throws ends its own search, and not the next", () => {
  const broken = { ...lineModel([7, 8, 9]), bestInsertion: () => JSON.parse("{") };
  expect(() => search(broken, { stop: { iterations: 50 }, seed: 1 })).toThrow(SyntaxError);
  expect(search(lineModel([7, 8, 9]), { stop: { iterations: 500 }, seed: 1 }).cost).toBe(-12);
});

test("a population keeps a plan that differs over a better copy of its best", () => {
  const population = new Population(4);
  for (const [cost, ships] of [
    [1, [0, 1, 2, 3]],
    [2, [0, 1, 2, 3]],
    [3, [3, 2, 1, 0]],
  ]) {
    population.add({ routes: [ships], prize: 0, cost }, 2, 0.1);
  }
  expect(
    population
      .parents(new Random(1))
      .map((parent) => parent.cost)
      .sort(),
  ).toEqual([1, 3]);
});

test("a timetable agrees with flying each route in full, and finds the place that truly delays it least", () => {
  const problem = compile(generateInstance("K1N40V25X20Y10", { patrol: true }));
  const hard = { extraShipPriceS: Infinity, overtimePerS: Infinity };
  const weights = { worthS: new Float64Array(40), temperatureS: 1, toleranceS: 0, listLife: 1, ...hard };
  const kernel = Kernel.emptied();
  const model = straightLineModel(problem, weights).install(kernel);
  const annealer = kernel.call.newAnnealer(model, 1);
  /** Infinity if it has to drop a ship. */
  const tableLandS = (ships) => {
    kernel.intsAt(kernel.call.stopsOf(annealer)).set([...ships, END_OF_ROUTE]);
    kernel.call.load(annealer, 0);
    const kept = kernel.intsAt(kernel.call.stopsOf(annealer)).indexOf(END_OF_ROUTE);
    return kept === ships.length ? kernel.call.costOf(annealer) : Infinity;
  };
  const random = new Random(1);
  const landS = (ships) => {
    const sortie = sequentialInsert(problem, 0, ships);
    return sortie.ships.length === ships.length ? sortie.landS : Infinity;
  };
  const order = [...problem.values.keys()];
  let fitCount = 0;
  let route = [];
  for (let round = 0; round < 3000; round++) {
    shuffle(order, order.length, random);
    if (random.chance(0.3)) route = route.toSpliced(random.below(route.length), 1);
    const ship = order.find((each) => !route.includes(each));
    const anywhere = route.toSpliced(random.below(route.length + 1), 0, ship);
    for (const ships of [anywhere, route]) expect(tableLandS(ships)).toBeCloseTo(landS(ships), 6);
    const longer = [...route, ship].map((_, index) => route.toSpliced(index, 0, ship));
    const trueS = Math.min(...longer.map(landS)) - landS(route);
    const delayS = kernel.call.bestPlace(model, ship);
    expect(delayS).toBeCloseTo(trueS, 6);
    if (trueS === Infinity) continue;
    fitCount++;
    route = longer.reduce((best, each) => (landS(each) < landS(best) ? each : best));
  }
  expect(fitCount).toBeGreaterThan(300);
});
