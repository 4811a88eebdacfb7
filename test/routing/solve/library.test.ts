import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { generateInstance, InputError, plotSolution, solve } from "../../../src/routing/index.js";
import { SOLVERS } from "../../../src/routing/model/solution.js";
import { runSolver } from "../../../src/routing/solve/run-solver.js";
import { findShared } from "../../support/programs.js";

const ship = (id, x, more = {}) => ({ id, x, y: 0, vx: 0, vy: 0, ...more });
const drone = (id, more = {}) => ({ id, base: "b", speed: 25, ...more });
const instanceOf = (ships, drones = [drone("d")], more = {}) => ({
  bases: [{ id: "b", x: 0, y: 0 }],
  drones,
  ships,
  ...more,
});

describe.each(SOLVERS)("%s", (solver) => {
  const run = (instance) => solve(instance, { solver, iterations: 20 });

  test("takes no ships, no drones, and more drones than ships", async () => {
    expect(await run(instanceOf([]))).toMatchObject({ routes: [{ ships: [] }], value: 0, flightTime: 0 });
    expect(await run(instanceOf([ship("s", 1000)], []))).toMatchObject({ routes: [], unvisited: ["s"] });
    expect(await run(instanceOf([ship("s", 1000)], [drone("d"), drone("e"), drone("f")]))).toMatchObject({ value: 1 });
  });

  test("keeps limits that are met exactly", async () => {
    const instance = instanceOf([ship("s", 4900, { until: 226 })], [drone("d", { endurance: 422 })], { dwell: 30 });
    expect((await run(instance)).value).toBe(1);
  });

  test("takes ships that all lie on the base", async () => {
    expect(await run(instanceOf(["s", "t", "u"].map((id) => ship(id, 0))))).toMatchObject({ value: 3, flightTime: 0 });
  });

  test("meets a ship as fast as the drone, but not a faster one", async () => {
    const { routes } = await run(instanceOf([ship("equal", 5000, { vx: -25 }), ship("faster", 3000, { vx: -26 })]));
    expect(routes[0]).toMatchObject({ ships: ["equal"], meetings: [{ time: 100, x: 2500, y: 0 }], flightTime: 200 });
  });
});

describe.each(["hybrid", "exact"])("%s puts value before flight time", (solver) => {
  const visited = async (instance) => (await solve(instance, { solver, iterations: 500 })).routes[0].ships.sort();

  test("for the least difference in value", async () => {
    const ships = [ship("near", 100, { value: 1 }), ship("far", 90_000, { value: 1 + 1e-9 })];
    expect(await visited(instanceOf(ships, [drone("d", { maxShips: 1 })]))).toEqual(["far"]);
  });

  test("for a ship that is worth next to nothing, but not for one worth nothing", async () => {
    const ships = [ship("a", 100, { value: 1e9 }), ship("b", 90_000, { value: 1e-3 }), ship("c", -500, { value: 0 })];
    expect(await visited(instanceOf(ships))).toEqual(["a", "b"]);
  });
});

test.each([
  [[], /the instance: must be an object/],
  [{ bases: [], drones: [] }, /ships: must be a list .* but is missing/],
  [instanceOf([null]), /ships\[0\]: must be an object, but is null/],
  [instanceOf([ship("s", Number.NaN)]), /ships\[0\]\.x: .* but is NaN/],
  [instanceOf([ship("s", "5")]), /ships\[0\]\.x: .* but is "5"/],
  [instanceOf([ship("s", 0, { until: Infinity })]), /ships\[0\]\.until/],
  [instanceOf([ship("s", 0, { value: -1 })]), /ships\[0\]\.value/],
  [instanceOf([ship("s", 0), ship("s", 1)]), /ships\[1\]\.id: "s" repeats the id of ships\[0\]/],
  [instanceOf([], [drone("d", { base: "x" })]), /drones\[0\]\.base: unknown base "x"/],
  [instanceOf([], [drone("d", { speed: 0 })]), /drones\[0\]\.speed/],
  [instanceOf([], [drone("d", { maxShips: 1.5 })]), /drones\[0\]\.maxShips/],
  [instanceOf([], [drone("d")], { wind: { x: 15, y: 20 } }), /wind: .* drones\[0\]\.speed/],
  [instanceOf([], [drone("d")], { wind: { x: 1 } }), /wind\.y/],
  [instanceOf([], [drone("d")], { dwell: -1 }), /dwell/],
  [instanceOf(Array.from({ length: 5001 }, (_, index) => ship(`s${index}`, 0))), /ships: .* at most 5000/],
])("a bad instance is refused by its field: %#", async (instance, message) => {
  await expect(solve(instance)).rejects.toThrow(message);
  await expect(solve(instance)).rejects.toBeInstanceOf(InputError);
});

test.each([
  [{ solver: "best" }, /options\.solver: must be one of/],
  [{ timeLimit: 5 }, /timeLimit is not an option/],
  [{ timeLimitMs: Number.NaN }, /options\.timeLimitMs/],
  [{ timeLimitMs: 5, iterations: 5 }, /not both/],
  [{ mutationRate: 0.5 }, /ga- solvers, not of hybrid/],
  [{ solver: "exact" }, /exact takes at most 16, and there are 400/],
  [{ solver: "bi-stage" }, /bi-stage takes .* up to/],
])("refuses %j", async (options, message) => {
  await expect(solve(generateInstance("K2N400V25X20Y10"), options)).rejects.toThrow(message);
});

test.each(["hybrid", "ga-drone-by-drone", "exact"])("%s stops by its clock, with a full answer", async (solver) => {
  let nowMs = 0;
  const answer = await runSolver(generateInstance("K2N16V25X20Y10"), { solver, timeLimitMs: 100 }, () => nowMs++);
  expect(answer.value).toBe(16);
  expect(answer.isOptimal).toBeUndefined();
  expect(nowMs).toBeGreaterThanOrEqual(100);
  expect(nowMs).toBeLessThan(115);
});

test("a plot shows each meeting, and keeps ids as text", async () => {
  const instance = instanceOf([ship("<script>", 1000), ship("late", 9000, { until: 1 })], [drone('"d"')]);
  const svg = plotSolution(instance, await solve(instance, { iterations: 0 }));
  expect(svg).toContain("&#34;d&#34; meets &#60;script&#62; at 40 s");
  expect(svg).toContain("<title>late</title>");
  expect(svg).not.toMatch(/<script|NaN|Infinity/);
});

const shared = findShared("routing");
test.skipIf(!shared)("exact and the hybrid both reach every proved optimum of the reference instances", async () => {
  const read = (name) => JSON.parse(readFileSync(`${shared}/${name}.json`, "utf8"));
  const proved = Object.entries(read("best-known")).filter(([, best]) => best.optimal);
  expect(proved.length).toBeGreaterThan(0);
  for (const [name, best] of proved) {
    for (const solver of ["exact", "hybrid"]) {
      const { value, flightTime } = await solve(read(name), { solver, iterations: 20_000 });
      expect([name, solver, value, flightTime]).toEqual([name, solver, best.value, expect.closeTo(best.flightTime, 2)]);
    }
  }
});
