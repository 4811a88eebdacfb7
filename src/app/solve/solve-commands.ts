import { accessSync, constants } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../foundation/common/input-error.js";
import { formatTable, printable } from "../../foundation/common/text.js";
import { checkInstance, unknownFields } from "../../routing/model/check-instance.js";
import { type GenerateOptions, generateInstance } from "../../routing/model/generator.js";
import type { Instance } from "../../routing/model/instance.js";
import type { Solution } from "../../routing/model/solution.js";
import { solve } from "../../routing/solve/solve.js";
import type { SolveOptions } from "../../routing/solve/solve-options.js";
import { readJson, writeOutput, writing } from "./files.js";

export interface SolveFlags extends Omit<SolveOptions, "timeLimitMs" | "warmStart"> {
  timeLimit?: number;
  warmStart?: string;
  plot?: string;
  json?: boolean;
}

export async function solveCommand(path: string, flags: SolveFlags): Promise<void> {
  const { timeLimit, warmStart, population, plot, json, ...options } = flags;
  const instance = await readJson(path);
  checkInstance(instance);
  for (const field of unknownFields(instance)) console.error(`plumewatch: ignoring the unknown field ${field}`);
  if (plot !== undefined) checkWritable(plot, path);
  const solution = await solve(instance, {
    ...options,
    timeLimitMs: timeLimit,
    population: population ? undefined : false,
    warmStart: warmStart === undefined ? undefined : await readRoutes(warmStart),
  });
  if (solution.solver === "exact" && !solution.optimal)
    console.error("plumewatch: exact ran out of time, so this answer is not proved optimal");
  console.log(json ? JSON.stringify(solution) : summary(instance, solution));
  if (plot !== undefined)
    writeOutput(plot, (await import("../../routing/solve/plot.js")).plotSolution(instance, solution));
}

export function generateCommand(name: string, flags: GenerateOptions & { out?: string }): void {
  const { ships, ...rest } = generateInstance(name, flags);
  const shipLines = ships.map((ship) => `\n${JSON.stringify(ship)}`).join(",");
  const text = `${JSON.stringify(rest).slice(0, -1)},"ships":[${shipLines}]}\n`;
  if (flags.out === undefined) process.stdout.write(text);
  else writeOutput(flags.out, text);
}

async function readRoutes(path: string): Promise<Solution["routes"]> {
  const routes = ((await readJson(path)) as Partial<Solution> | null)?.routes;
  if (!routes) throw new InputError(`--warm-start: ${printable(path)} has no routes; give the output of solve --json`);
  return routes;
}

/** Finds a wrong path before the search, not after it. */
function checkWritable(path: string, instancePath: string): void {
  if (resolve(path) === resolve(instancePath)) throw new InputError("--plot would overwrite the instance");
  writing(path, () => accessSync(dirname(path), constants.W_OK));
}

function summary(instance: Instance, solution: Solution): string {
  const { routes, unvisited, milp } = solution;
  const rows = routes.map((route) => [
    route.drone,
    route.ships.length,
    route.flightTime.toFixed(1),
    route.ships.join(" > ") || "stays at home",
  ]);
  const visited = `${instance.ships.length - unvisited.length} of ${instance.ships.length} ships`;
  const totals = `value ${+solution.value.toPrecision(12)}, flight time ${solution.flightTime.toFixed(1)} s`;
  const lines = [
    `${solution.solver}: ${visited}, ${totals}${solution.optimal ? " (proved optimal)" : ""}`,
    "",
    formatTable([["Drone", "Ships", "Flight (s)", "Route"], ...rows]),
  ];
  if (unvisited.length > 0) lines.push("", `Not visited: ${printable(unvisited.join(", "))}`);
  if (milp) {
    const figures = `${milp.objective.toFixed(1)} s, lower bound ${milp.bound.toFixed(1)} s`;
    lines.push("", `MILP for ships that stand still: ${figures}, gap ${(100 * milp.gap).toFixed(1)} %`);
  }
  return lines.join("\n");
}
