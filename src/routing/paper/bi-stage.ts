import highsLoader, { type Highs, type Model, type ModelData } from "highs";
import { ZERO } from "../../foundation/geo/vector.js";
import { Problem } from "../model/problem.js";
import { type FleetPlan, flySequences } from "../model/sequential-insert.js";
import type { MilpReport } from "../model/solution.js";
import { solveHybrid } from "../search/hybrid.js";
import { BaselineModel } from "./baseline-model.js";

let loaded: Promise<Highs> | undefined;

/** Compiling HiGHS takes longer than a small model does, so it is done once. */
export function loadHighs(): Promise<Highs> {
  // The package types its ES module as if it were CommonJS, which puts the loader one level too deep.
  loaded ??= (highsLoader as unknown as () => Promise<Highs>)();
  return loaded;
}

/** Branch-and-bound nodes, which repeats exactly, or a clock. */
export type MilpLimit = { nodes: number } | { leftMs(): number };

/** A short search gives HiGHS a plan to fall back on, however soon it is stopped. */
const STARTING_ITERATIONS = 1000;
const MOST_CUT_ROUNDS = 50;

/** The bi-stage algorithm (Algorithm 2): solves the baseline model, then flies its sequences to the moving ships. */
export function biStage(highs: Highs, problem: Problem, limit: MilpLimit): FleetPlan & { milp: MilpReport } {
  const { still, ships } = standStill(problem);
  if (ships.length === 0) return { ...flySequences(problem, []), milp: { objective: 0, bound: 0, gap: 0 } };
  const model = new BaselineModel(still);
  const { sorties } = solveHybrid(still, { seed: 1, stop: { iterations: STARTING_ITERATIONS } });
  const { point, bound } = solveMilp(highs, model, model.pointOf(sorties.map((sortie) => sortie.ships)), limit);
  const sequences = model.sequencesAt(point);
  const objective = flySequences(still, sequences).flightS;
  const gap = objective - bound > 1e-6 * objective ? (objective - bound) / objective : 0;
  const routes = sequences.map((sequence) => sequence.map((index) => ships[index]));
  return { ...flySequences(problem, routes), milp: { objective, bound, gap } };
}

/**
 * The problem as the first stage sees it. Ships stand still, and the only limit is each drone's `maxShips`, or
 * else an even share. If the drones can't take all the ships, `ships` lists the most valuable.
 */
function standStill({ spec, values }: Problem): { still: Problem; ships: number[] } {
  const share = Math.ceil(spec.ships.length / spec.drones.length);
  const drones = spec.drones.map((drone) => {
    return { ...drone, landByS: Infinity, maxShips: drone.maxShips === Infinity ? share : drone.maxShips };
  });
  const room = drones.reduce((sum, drone) => sum + drone.maxShips, 0);
  const ships = [...values.keys()].sort((a, b) => values[b] - values[a]).slice(0, room);
  const stillShips = ships.map((ship) => ({ at: spec.ships[ship].at, velocity: ZERO, value: 1, untilS: Infinity }));
  return { still: new Problem({ ships: stillShips, drones, wind: spec.wind, dwellS: 0 }), ships };
}

function solveMilp(
  highs: Highs,
  model: BaselineModel,
  start: Float64Array,
  limit: MilpLimit,
): { point: Float64Array; bound: number } {
  if ("leftMs" in limit && limit.leftMs() <= 0) return { point: start, bound: 0 };
  return highs.withModel(modelData(highs, model), (solver) => {
    // Feasibility jump looks for a first plan, which there already is, and runs on past the time limit.
    solver.options.set({ output_flag: false, mip_rel_gap: 0, mip_heuristic_run_feasibility_jump: false });
    const rootBound = tighten(highs, solver, model, limit);
    if ("nodes" in limit) solver.options.set("mip_max_nodes", limit.nodes);
    solver.setSolution({ colValue: start });
    if (!run(solver, limit)) return { point: start, bound: rootBound };
    const isFeasible = solver.info.get("primal_solution_status") === highs.constants.solutionStatus.feasible;
    const bound = Number(solver.info.get("mip_dual_bound"));
    return {
      point: isFeasible ? solver.getSolution().colValue : start,
      bound: Number.isFinite(bound) ? Math.max(rootBound, bound) : rootBound,
    };
  });
}

/** Adds cuts to the linear relaxation until it breaks none, and gives the bound that it then proves. */
function tighten(highs: Highs, solver: Model, model: BaselineModel, limit: MilpLimit): number {
  let bound = 0;
  solver.options.set("solve_relaxation", true);
  for (let round = 0; round < MOST_CUT_ROUNDS; round++) {
    if (!run(solver, limit) || solver.getModelStatus() !== highs.constants.modelStatus.optimal) break;
    bound = solver.getObjectiveValue();
    const cuts = model.cutsAt(solver.getSolution().colValue);
    if (cuts.length === 0) break;
    for (const { lower, upper, terms } of cuts) {
      solver.addRow(lower, upper, {
        indices: terms.map(([column]) => column),
        values: terms.map(([, weight]) => weight),
      });
    }
  }
  solver.options.set("solve_relaxation", false);
  return bound;
}

/** False if there is no time left to run in. */
function run(solver: Model, limit: MilpLimit): boolean {
  if ("leftMs" in limit) {
    const leftMs = limit.leftMs();
    if (leftMs <= 0) return false;
    solver.zeroAllClocks();
    solver.options.set("time_limit", leftMs / 1000);
  }
  solver.run();
  return true;
}

function modelData(highs: Highs, { columns, constraints }: BaselineModel): ModelData {
  const { integer, continuous } = highs.constants.variableType;
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (const { terms } of constraints) {
    for (const [column, weight] of terms) {
      indices.push(column);
      values.push(weight);
    }
    starts.push(indices.length);
  }
  const size = { numCols: columns.length, numRows: constraints.length };
  return {
    ...size,
    colCost: columns.map((column) => column.cost),
    colLower: columns.map((column) => column.lower),
    colUpper: columns.map((column) => column.upper),
    integrality: columns.map((column) => (column.isInteger ? integer : continuous)),
    rowLower: constraints.map((constraint) => constraint.lower),
    rowUpper: constraints.map((constraint) => constraint.upper),
    matrix: { ...size, format: "csr", starts, indices, values },
  };
}
