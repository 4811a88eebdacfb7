import type { Address, Kernel } from "./kernel.js";
import type { RouteModel } from "./route-model.js";

/** What ../kernel/relaxed needs to know. */
export interface Relaxable {
  kinds: Int32Array;
  /** No ship is met later. The time until then is divided into bands. */
  horizonS: number;
  bandCount: number;
}

/** A problem that the kernel can search. */
export interface SearchModel {
  readonly shipCount: number;
  readonly routeCount: number;
  /** If given, routes with the same number here are interchangeable, which crossover makes use of. */
  readonly kinds?: Int32Array;
  /** Given if it suits ../kernel/packed, or ../kernel/relaxed. */
  readonly packable?: { extraShipPriceS: number };
  readonly relaxable?: Relaxable;
  /** Builds it in the kernel's memory. */
  install(kernel: Kernel): Address;
}

/** Has the kernel put its questions to a model that is written in TypeScript. */
export function hosted(model: RouteModel): SearchModel {
  const { shipCount, routeCount, worth, temperature } = model;
  return {
    shipCount,
    routeCount,
    install(kernel) {
      kernel.model = model;
      return kernel.call.newHostedModel(routeCount, kernel.copyFloats(worth), temperature);
    },
  };
}
