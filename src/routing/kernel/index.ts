// The search's inner loop, in AssemblyScript. JavaScript spends most of a 0.1 s search waiting for its compiler,
// while WebAssembly is quick from the first call. ../search/kernel.ts is the host's side of these exports.
import { Annealer } from "./annealer";
import { Floats, floats, Ints, ints } from "./arrays";
import { HostedModel } from "./hosted-model";
import { Model } from "./model";
import { Problem } from "./problem-tables";
import { Random } from "./seeded-generator";
import { Snapshot } from "./snapshot";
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
  periodS: f64,
  extraShips: i32,
  extraShipPriceS: f64,
): Model {
  return new StraightLineModel(problem, worthS, temperatureS, periodS, extraShips, extraShipPriceS);
}

export function newHostedModel(routeCount: i32, worth: Floats, temperature: f64): Model {
  return new HostedModel(worth.length, routeCount, worth, temperature);
}

// No search calls these two from outside. They let a test check a model against flying its routes in full.
export function setRoute(model: Model, route: i32, ships: Ints): f64 {
  return model.setRoute(route, ships, ships.length);
}

export function bestInsertion(model: Model, route: i32, ship: i32, limit: f64): f64 {
  return model.bestInsertion(route, ship, limit);
}

export function neighbours(model: Model, ship: i32): Ints {
  return model.neighbours(ship);
}

export function lengthOf(list: Ints): i32 {
  return list.length;
}

export function newAnnealer(model: Model, seed: u32, enoughPrize: f64): Annealer {
  return new Annealer(model, new Random(seed), enoughPrize);
}

export function load(annealer: Annealer): void {
  annealer.load();
}

export function start(annealer: Annealer): void {
  annealer.start();
}

export function anneal(annealer: Annealer, until: f64, firstHeat: f64, lastHeat: f64): void {
  annealer.anneal(until, firstHeat, lastHeat);
}

export function improve(annealer: Annealer, until: f64, firstHeat: f64, lastHeat: f64): void {
  annealer.improve(until, firstHeat, lastHeat);
}

export function exchangeOf(annealer: Annealer): Snapshot {
  return annealer.exchange;
}

export function bestOf(annealer: Annealer): Snapshot {
  return annealer.best;
}

export function stopsOf(snapshot: Snapshot): Ints {
  return snapshot.stops;
}

export function costOf(snapshot: Snapshot): f64 {
  return snapshot.cost;
}
