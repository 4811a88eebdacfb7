// The entry point `plumewatch/routing`. Whatever is exported here is a promise to its users.

export { InputError } from "../foundation/common/input-error.js";
export { type GenerateOptions, generateInstance } from "./model/generator.js";
export type { Base, Drone, Instance, Ship } from "./model/instance.js";
export type { Meeting, MilpReport, Route, Solution, SolverName } from "./model/solution.js";
export { plotSolution } from "./solve/plot.js";
export { solve } from "./solve/solve.js";
export type { SolveOptions } from "./solve/solve-options.js";
