declare class InputError extends Error {
    name: string;
}
interface SolveOptions {
    solver?: SolverName;
    timeLimitMs?: number;
    iterations?: number;
    threads?: number;
    seed?: number;
    warmStart?: readonly {
        drone: string;
        ships: readonly string[];
    }[];
    population?: boolean;
    generations?: number;
    populationSize?: number;
    crossoverRate?: number;
    mutationRate?: number;
}
type SolverName = (typeof SOLVERS)[number];
declare const SOLVERS: readonly ["hybrid", "ga-drone-by-drone", "ga-ship-by-ship", "bi-stage", "exact"];
declare function plotSolution(instance: Instance, solution: Solution): string;
interface Instance {
    name?: string;
    bases: readonly Base[];
    drones: readonly Drone[];
    ships: readonly Ship[];
    wind?: {
        x: number;
        y: number;
    };
    dwell?: number;
}
interface Base {
    id: string;
    x: number;
    y: number;
}
interface Drone {
    id: string;
    base: string;
    speed: number;
    endurance?: number;
    maxShips?: number;
}
interface Ship {
    id: string;
    x: number;
    y: number;
    vx: number;
    vy: number;
    value?: number;
    until?: number;
}
interface Solution {
    routes: Route[];
    value: number;
    flightTime: number;
    unvisited: string[];
    solver: SolverName;
    optimal: boolean;
    milp?: MilpReport;
}
interface Route {
    drone: string;
    ships: string[];
    meetings: Meeting[];
    flightTime: number;
}
interface Meeting {
    time: number;
    x: number;
    y: number;
}
interface MilpReport {
    objective: number;
    bound: number;
    gap: number;
}
declare function solve(instance: Instance, options?: SolveOptions): Promise<Solution>;
interface GenerateOptions {
    seed?: number;
    patrol?: boolean;
}
declare function generateInstance(name: string, { seed, patrol }?: GenerateOptions): Instance;
export { InputError, SolveOptions, plotSolution, solve, GenerateOptions, generateInstance, Base, Drone, Instance, Ship, Meeting, MilpReport, Route, Solution, SolverName };
