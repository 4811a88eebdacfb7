import { generateInstance } from "../../routing/model/generator.js";
import { compile } from "../../routing/model/instance.js";
import { droneByDrone } from "../../routing/paper/division.js";
import { type GaSettings, geneticAlgorithm } from "../../routing/paper/genetic-algorithm.js";
import { heatMap, lineChart } from "./charts.js";
import { type Findings, mean, meanAndError, rounded } from "./findings.js";

const DATASET = "K3N30X20Y10V25";
const RATES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const GENERATIONS = [50, 100, 150, 200, 250, 300, 400, 500, 750, 1000];
const POPULATION_SIZES = [15, 25, 35, 45, 55, 75, 100, 150];

/** The flight time of each run at the paper's settings with some changed. */
type Sample = (settings: Partial<GaSettings>) => number[];

/** §6.2: each of the GA's settings is varied while the others stay as the paper has them. */
export function parameterTuning(seeds: number[]): Findings[] {
  const problem = compile(generateInstance(DATASET, { seed: seeds[0] }));
  const sample: Sample = (settings) =>
    seeds.map((seed) => geneticAlgorithm(problem, { ...settings, division: droneByDrone, seed }).flightS);
  return [rates(sample), generations(sample), populationSizes(sample)];
}

function rates(sample: Sample): Findings {
  const samples = RATES.map((mutationRate) => RATES.map((crossoverRate) => sample({ crossoverRate, mutationRate })));
  const name = "figure-3-rates";
  const title = `Mean flight time (s) by crossover and mutation rate, ${DATASET}`;
  const rows = samples.flatMap((row, mutation) =>
    row.map((timesS, crossover) => [RATES[crossover], RATES[mutation], ...meanAndError(timesS)]),
  );
  const means = samples.map((row) => row.map(mean));
  return {
    tables: [{ name, title, columns: ["Crossover", "Mutation", "Flight (s)", "±"], rows }],
    plots: [{ name, svg: heatMap({ title, xTitle: "Crossover rate", yTitle: "Mutation rate" }, RATES, means) }],
  };
}

function generations(sample: Sample): Findings {
  const samples = GENERATIONS.map((count) => sample({ generations: count }));
  const name = "figure-4-generations";
  const title = `Flight time by number of generations, ${DATASET}`;
  const series = [
    { name: "mean", values: samples.map(mean) },
    { name: "best run", values: samples.map((timesS) => Math.min(...timesS)) },
    { name: "worst run", values: samples.map((timesS) => Math.max(...timesS)) },
  ];
  const rows = GENERATIONS.map((count, row) => [
    count,
    ...meanAndError(samples[row]),
    ...series.slice(1).map(({ values }) => rounded(values[row])),
  ]);
  return {
    tables: [{ name, title, columns: ["Generations", "Flight (s)", "±", "Best (s)", "Worst (s)"], rows }],
    plots: [{ name, svg: lineChart({ title, xTitle: "Generations", yTitle: "Flight time (s)" }, GENERATIONS, series) }],
  };
}

function populationSizes(sample: Sample): Findings {
  const rows = POPULATION_SIZES.map((populationSize) => {
    const before = process.cpuUsage();
    const timesS = sample({ populationSize });
    const { user, system } = process.cpuUsage(before);
    return [populationSize, ...meanAndError(timesS), rounded((user + system) / 1000 / timesS.length)];
  });
  const title = `Flight time and computing time by population size, ${DATASET}`;
  const columns = ["Population", "Flight (s)", "±", "CPU per run (ms)"];
  return { tables: [{ name: "table-4-population", title, columns, rows }], plots: [] };
}
