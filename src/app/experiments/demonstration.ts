import { Random } from "../../foundation/common/random.js";
import { KNOT_MPS } from "../../foundation/geo/vector.js";
import { generateInstance } from "../../routing/model/generator.js";
import { compile, type Instance } from "../../routing/model/instance.js";
import { describeAnswer, type Solution } from "../../routing/model/solution.js";
import { DIVISIONS } from "../../routing/paper/division.js";
import { geneticAlgorithm, PAPER_SETTINGS } from "../../routing/paper/genetic-algorithm.js";
import { plotSolution } from "../../routing/solve/plot.js";
import { solve } from "../../routing/solve/solve.js";
import { lineChart } from "./charts.js";
import { type Findings, mean, meanAndError, percentAbove, rounded } from "./findings.js";
import { datasetName, flightTimesS, METHODS } from "./runs.js";

const DATASET = "K2N10V10X20Y10";
/** The paper repeats this experiment 50 times, which is five for each of the default 10 seeds. */
const RUNS_PER_SEED = 5;
/** Far more than ten ships need, and unlike a time limit it repeats. */
const MILP_NODES = 1_000_000;

/** §6.3: the four methods on ten ships that set out side by side, then on ordinary instances of that size. */
export async function demonstration(seeds: number[]): Promise<Findings[]> {
  const moving = shipsAbreast(seeds[0]);
  const still = { ...moving, name: "Ships at rest", ships: moving.ships.map((ship) => ({ ...ship, vx: 0 })) };
  const baseline = await solveBiStage(still);
  const biStage = await solveBiStage(moving);
  const optimum = await solve(moving, { solver: "exact" });
  const runSeeds = Array.from({ length: seeds.length * RUNS_PER_SEED }, (_, run) => seeds[0] + run);
  const gas = (["ga-ship-by-ship", "ga-drone-by-drone"] as const).map((solver) => traceGa(moving, solver, runSeeds));
  const rows = [
    ["baseline model, ships at rest", rounded(baseline.flightTime), 0],
    ["bi-stage", rounded(biStage.flightTime), 0],
    ...gas.map(({ name, timesS }) => [name, ...meanAndError(timesS)]),
    ["exact", rounded(optimum.flightTime), 0],
  ];
  const title = `Flight time by method, ${DATASET} with the ships abreast; each GA run ${runSeeds.length} times`;
  const generations = Array.from({ length: PAPER_SETTINGS.generations + 1 }, (_, generation) => generation);
  const titles = { title: `Mean best flight time, ${DATASET}`, xTitle: "Generation", yTitle: "Flight time (s)" };
  const plots = [
    { name: "figure-5a-baseline", svg: plotSolution(still, baseline) },
    { name: "figure-5b-bi-stage", svg: plotSolution(moving, biStage) },
    { name: "figure-5c-ship-by-ship", svg: plotSolution(moving, gas[0].first) },
    { name: "figure-5d-drone-by-drone", svg: plotSolution(moving, gas[1].first) },
    { name: "figure-6-traces", svg: lineChart(titles, generations, gas) },
  ];
  const table = { name: "table-5-methods", title, columns: ["Method", "Flight (s)", "±"], rows };
  return [{ tables: [table], plots }, await gapsToOptimum(seeds)];
}

function solveBiStage(instance: Instance): Promise<Solution> {
  return solve(instance, { solver: "bi-stage", iterations: MILP_NODES });
}

/** Ships leave x = 0 eastwards from 5 to 10 km north. They stay below 19 knots, as 20 would outrun this drone. */
function shipsAbreast(seed: number): Instance {
  const random = new Random(seed);
  const instance = generateInstance(DATASET, { seed });
  const ships = instance.ships.map(({ id }) => {
    return { id, x: 0, y: random.between(5000, 10_000), vx: random.between(10, 19) * KNOT_MPS, vy: 0 };
  });
  return { ...instance, ships };
}

interface Trace {
  name: string;
  /** The mean over the runs of the best flight time at each generation. */
  values: number[];
  timesS: number[];
  first: Solution;
}

function traceGa(instance: Instance, solver: keyof typeof DIVISIONS, seeds: number[]): Trace {
  const runs = seeds.map((seed) => {
    const traceS: number[] = [];
    const plan = geneticAlgorithm(compile(instance), {
      division: DIVISIONS[solver],
      seed,
      onGeneration: (best) => traceS.push(best.flightS),
    });
    return { plan, traceS };
  });
  return {
    name: solver,
    values: runs[0].traceS.map((_, generation) => mean(runs.map(({ traceS }) => traceS[generation]))),
    timesS: runs.map(({ plan }) => plan.flightS),
    first: describeAnswer(instance, solver, runs[0].plan),
  };
}

async function gapsToOptimum(seeds: number[]): Promise<Findings> {
  const name = datasetName(2, 10);
  const instances = seeds.map((seed) => generateInstance(name, { seed }));
  const optimaS: number[] = [];
  const biStageS: number[] = [];
  for (const instance of instances) {
    optimaS.push((await solve(instance, { solver: "exact" })).flightTime);
    biStageS.push((await solveBiStage(instance)).flightTime);
  }
  const row = (method: string, timesS: number[]): (string | number)[] => [
    method,
    ...meanAndError(percentAbove(timesS, optimaS), 1),
  ];
  const rows = Object.entries(METHODS).map(([method, run]) =>
    row(method, flightTimesS(instances.map((instance, index) => run(instance, seeds[index])))),
  );
  const title = `Flight time above the optimum, on ${seeds.length} instances of ${name}`;
  const columns = ["Method", "Above optimum (%)", "±"];
  return { tables: [{ name: "gaps", title, columns, rows: [row("bi-stage", biStageS), ...rows] }], plots: [] };
}
