import fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../src/routing/index.js";
import { SOLVERS } from "../../src/routing/model/solution.js";
import { bruteForce, instances, rescore } from "./reference.js";

const check = (numRuns, mostShips, predicate) =>
  fc.assert(fc.asyncProperty(instances(mostShips), fc.nat(), predicate), { seed: 3, numRuns });
const runsOf = (solver) => (solver === "bi-stage" ? 15 : 100);
const effort = (solver) => ({ solver, iterations: solver === "hybrid" ? 300 : 5 });

test("exact equals brute force", () =>
  check(80, 5, async (instance) => {
    const exact = await solve(instance, { solver: "exact" });
    const best = bruteForce(instance);
    expect(exact.optimal).toBe(true);
    expect(exact.value).toBe(best.value);
    expect(exact.flightTime).toBeCloseTo(best.flightTime, 2);
  }));

test.each(SOLVERS)("%s gives a feasible answer, scores it truly, and never beats exact", (solver) =>
  check(runsOf(solver), 9, async (instance, seed) => {
    const solution = await solve(instance, { ...effort(solver), seed });
    const scored = rescore(instance, solution);
    expect(solution.value).toBe(scored.value);
    expect(solution.flightTime).toBeCloseTo(scored.flightTime, 2);
    const exact = await solve(instance, { solver: "exact" });
    expect(solution.value).toBeLessThanOrEqual(exact.value);
    if (solution.value === exact.value) expect(solution.flightTime).toBeGreaterThan(exact.flightTime - 1e-6);
  }),
);

test.each(SOLVERS)("%s repeats exactly for a seed and a number of iterations", (solver) =>
  check(runsOf(solver) / 5, 12, async (instance, seed) => {
    const options = { ...effort(solver), seed };
    expect(await solve(instance, options)).toEqual(await solve(instance, options));
  }),
);

test("the hybrid finds the optimum of small instances, on any scale of value", () =>
  check(100, 9, async (instance, seed) => {
    const scale = [1, 2 ** -40, 2 ** 60][seed % 3];
    const scaled = {
      ...instance,
      ships: instance.ships.map((ship) => ({ ...ship, value: (ship.value ?? 1) * scale })),
    };
    const exact = await solve(instance, { solver: "exact" });
    const hybrid = await solve(scaled, { iterations: 10_000, seed });
    expect(hybrid.value / scale).toBe(exact.value);
    expect(hybrid.flightTime).toBeCloseTo(exact.flightTime, 2);
  }));

test("the hybrid never ends worse than its warm start, however short its budget", () =>
  check(100, 10, async (instance, seed) => {
    const exact = await solve(instance, { solver: "exact" });
    const hybrid = await solve(instance, { iterations: seed % 20, seed, warmStart: exact.routes });
    expect(hybrid.value).toBe(exact.value);
    expect(hybrid.flightTime).toBeCloseTo(exact.flightTime, 2);
  }));

test("the hybrid's answer is feasible on larger instances too", () =>
  check(30, 60, async (instance, seed) => {
    const solution = await solve(instance, { iterations: 1500, seed });
    expect(solution.flightTime).toBeCloseTo(rescore(instance, solution).flightTime, 1);
  }));
