import { type Command, Option } from "commander";
import type { GenerateOptions } from "../../routing/model/generator.js";
import {
  MAX_ITERATIONS,
  MAX_POPULATION_SIZE,
  MAX_THREADS,
  MAX_TIME_LIMIT_MS,
} from "../../routing/model/instance-limits.js";
import { SOLVERS } from "../../routing/model/solution.js";
import type { ExperimentsFlags } from "../experiments/experiments-command.js";
import type { SolveFlags } from "../solve/solve-commands.js";
import { integerBetween, numberBetween, parseSeed } from "./arguments.js";

export function addCommands(program: Command): void {
  program
    .command("solve")
    .description("find the best routes for one frozen moment of ships and drones")
    .argument("<instance>", "a JSON file, or - for standard input")
    .addOption(new Option("--solver <name>", "how to solve it").choices(SOLVERS).default("hybrid"))
    .addOption(
      new Option("--time-limit <ms>", "how long to search (default: 1000 for hybrid, 10000 for bi-stage)")
        .argParser(numberBetween(0, MAX_TIME_LIMIT_MS))
        .conflicts("iterations"),
    )
    .option("--iterations <n>", "limit the work instead, so that a seed repeats", integerBetween(0, MAX_ITERATIONS))
    .option("--threads <n>", "search on several threads, and take the best", integerBetween(1, MAX_THREADS), 1)
    .option("--seed <n>", "the seed of the search", parseSeed, 1)
    .option("--plot <file.svg>", "draw the ships, meeting points and routes")
    .option("--json", "print the result as JSON")
    .optionsGroup("For hybrid:")
    .option("--warm-start <file>", "start from an earlier result of solve --json")
    .option("--no-population", "anneal a single plan")
    .optionsGroup("For the paper's GA:")
    .option("--generations <n>", "(default: 250, or until a limit that is given)", integerBetween(0, MAX_ITERATIONS))
    .option("--population-size <n>", "(default: 45)", integerBetween(2, MAX_POPULATION_SIZE))
    .option("--crossover-rate <p>", "(default: 0.8)", numberBetween(0, 1))
    .option("--mutation-rate <p>", "(default: 0.7)", numberBetween(0, 1))
    .action(async (path: string, flags: SolveFlags) => {
      await (await import("../solve/solve-commands.js")).solveCommand(path, flags);
    });

  program
    .command("generate")
    .description("make an instance for solve, as the paper's dataset generator does")
    .argument("<name>", "such as K3N30V25X20Y10: 3 drones, 30 ships, 25 m/s, a sea of 20 by 10 km")
    .option("--seed <n>", "the same name and seed give the same instance", parseSeed, 1)
    .option("--patrol", "add endurance, dwell, wind, values, deadlines and, from 4 drones, a second base")
    .option("-o, --out <file>", "write it to a file (default: standard output)")
    .option("--json", "changes nothing: an instance is always JSON")
    .action(async (name: string, flags: GenerateOptions & { out?: string }) => {
      (await import("../solve/solve-commands.js")).generateCommand(name, flags);
    });

  program
    .command("experiments")
    .description("repeat the paper's experiments (§6.2 to §6.5), and write their tables and plots")
    .option("-o, --out <folder>", "where to write them", "experiments")
    .option("--repeats <n>", "runs behind each figure", integerBetween(2, 1000), 10)
    .option("--seed <n>", "the first seed", parseSeed, 1)
    .addOption(new Option("--only <section...>", "only these sections").choices(["6.2", "6.3", "6.4", "6.5"]))
    .option("--json", "print the tables as JSON")
    .action(async (flags: ExperimentsFlags) => {
      await (await import("../experiments/experiments-command.js")).experimentsCommand(flags);
    });
}
