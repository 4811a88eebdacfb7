// The search's inner loop, in AssemblyScript. JavaScript spends most of a 0.1 s search waiting for its compiler,
// while WebAssembly is quick from the first call. ../search/kernel.ts is the host's side of these exports.
import { Annealer } from "./annealer";
import { Floats, floats, Ints, ints } from "./arrays";
import { HostedModel } from "./hosted-model";
import { Model, Reach } from "./model";
import { Problem } from "./problem-tables";
import { Random } from "./seeded-generator";
import { StraightLineModel } from "./straight-line-model";

export { floats, ints };

/** Frees everything. */
export function reset(): void {
  heap.reset();
}

export function newProblem(
  dwellS: f64,
  hasDeadlines: bool,
  x: Floats,
  y: Floats,
  vx: Floats,
  vy: Floats,
  reachByS: Floats,
  values: Floats,
  speedSquared: Floats,
  startS: Floats,
  maxShips: Ints,
): Problem {
  return new Problem(dwellS, hasDeadlines, x, y, vx, vy, reachByS, values, speedSquared, startS, maxShips);
}

export function newStraightLineModel(
  problem: Problem,
  worthS: Floats,
  temperatureS: f64,
  toleranceS: f64,
  listLife: f64,
  extraShipPriceS: f64,
  overtimePerS: f64,
): Model {
  return new StraightLineModel(problem, worthS, temperatureS, toleranceS, listLife, extraShipPriceS, overtimePerS);
}

export function newHostedModel(routeCount: i32, worth: Floats, temperature: f64): Model {
  return new HostedModel(routeCount, worth, temperature);
}

/** No search calls this from outside. It lets a test check a model's estimate against flying in full. */
export function bestPlace(model: Model, ship: i32): f64 {
  return model.bestPlace(model.ships[ship], Infinity, Reach.Everywhere);
}

export function lengthOf(list: Ints): i32 {
  return list.length;
}

export function newAnnealer(model: Model, seed: u32): Annealer {
  return new Annealer(model, new Random(seed));
}

export function load(annealer: Annealer, isSoft: bool): void {
  annealer.load(isSoft);
}

export function fill(annealer: Annealer): void {
  annealer.fill();
}

export function soften(annealer: Annealer): void {
  annealer.soften();
}

/** Gives the list for the host to write that many centres to. */
export function focus(annealer: Annealer, count: i32): Ints {
  annealer.centreCount = count;
  return annealer.centres;
}

export function anneal(annealer: Annealer, iterations: i32, heat: f64, routesOver: f64, isCollecting: bool): void {
  annealer.anneal(iterations, heat, routesOver, isCollecting);
}

export function collect(annealer: Annealer, kinds: Ints): void {
  annealer.collect(kinds);
}

export function recombine(annealer: Annealer, work: i32): void {
  annealer.recombine(work);
}

export function stopsOf(annealer: Annealer): Ints {
  return annealer.exchange.stops;
}

export function prizeOf(annealer: Annealer): f64 {
  return annealer.exchange.prize;
}

export function costOf(annealer: Annealer): f64 {
  return annealer.exchange.cost;
}
