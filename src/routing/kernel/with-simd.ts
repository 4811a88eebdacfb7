// The kernel for a processor that has SIMD: all of index.ts, and two quicker ways for some straight-line problems.
import { Annealer } from "./annealer";
import { Ints } from "./arrays";
import { Model } from "./model";
import { PackedAnnealer } from "./packed/packed-annealer";
import { Relaxation } from "./relaxed/relaxation";
import { Random } from "./seeded-generator";

export * from "./index";

export function newPackedAnnealer(model: Model, seed: u32, extraShipPriceS: f64): Annealer {
  return new PackedAnnealer(model, new Random(seed), extraShipPriceS);
}

export function newRelaxation(annealer: Annealer, kinds: Ints, horizonS: f64, bandCount: i32): Relaxation {
  return new Relaxation(annealer.model, kinds, horizonS, bandCount, annealer.random);
}

export function improve(relaxation: Relaxation, heat: f64): i32 {
  return relaxation.improve(heat);
}

export function startDive(relaxation: Relaxation): void {
  relaxation.startDive();
}

export function fixRoute(relaxation: Relaxation, annealer: Annealer): void {
  relaxation.fixRoute(annealer.exchange, annealer.pool);
}
