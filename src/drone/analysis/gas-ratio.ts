import type { Gas, Line, Trace } from "../../foundation/protocol/evidence.js";
import { valueAt } from "./background.js";
import { asSeenBy, lagDoubt, lagS } from "./cell-response.js";
import type { PlumeWindow } from "./plume-window.js";

/** The speeds that are tried for a cell, in standard errors from its data sheet's. */
const TRIED = Array.from({ length: 25 }, (_, index) => (index - 12) / 4);
/** No cell follows its model exactly, so a misfit counts for less than noise would. */
const MISFIT_SHARE = 0.25;

/** One gas for each ppm of CO₂. Errors are standard errors. */
export interface Ratio {
  value: number;
  noise: number;
  /** From not knowing exactly how slow the cell is. */
  lagError: number;
  background: Line;
}

/**
 * The CO₂ is first made as slow as the cell, so that the two integrals lose the same share past the window's end.
 * A cell is seldom as fast as its data sheet says, so its speed is taken from the shape of the peak where that shows it.
 */
export function ratioOf(trace: Trace, gas: Gas, window: PlumeWindow, weights: number[]): Ratio {
  const { timeS, sensor } = trace;
  const { excessPpm, background, inWindow } = window;
  const values = trace[gas] ?? [];
  if (gas === "co2Ppm") return { value: 1, noise: 0, lagError: 0, background: background.fit(values) };

  const fits = TRIED.map((offBy) => {
    const cellS = lagS(sensor, gas) * Math.exp(offBy * lagDoubt(sensor, gas));
    const co2 = asSeenBy(timeS, excessPpm, lagS(sensor, "co2Ppm"), cellS);
    const co2Integral = weighted(weights, co2);
    const value = weighted(weights, values) / co2Integral;
    const withoutPlume = values.map((each, index) => each - value * co2[index]);
    const line = background.fit(withoutPlume);
    const errors = withoutPlume.flatMap((each, index) => (inWindow[index] ? each - valueAt(line, timeS[index]) : []));
    return { offBy, value, co2Integral, withoutPlume, line, meanSquare: weighted(errors, errors) / errors.length };
  });
  const leastSquare = Math.max(1e-9, Math.min(...fits.map(({ meanSquare }) => meanSquare)));
  const facts = MISFIT_SHARE * inWindow.filter(Boolean).length;
  const odds = fits.map(({ offBy, meanSquare }) =>
    Math.exp((-(offBy ** 2) - facts * (meanSquare / leastSquare - 1)) / 2),
  );
  const total = odds.reduce((sum, each) => sum + each, 0);
  const { value, co2Integral, withoutPlume, line } = fits[odds.indexOf(Math.max(...odds))] ?? fits[0];
  return {
    value,
    noise: (background.noise(withoutPlume).inSums * Math.hypot(...weights)) / Math.abs(co2Integral),
    lagError: Math.sqrt(
      weighted(
        odds,
        fits.map((fit) => (fit.value - value) ** 2),
      ) / total,
    ),
    background: line,
  };
}

export function weighted(weights: readonly number[], values: readonly number[]): number {
  return weights.reduce((sum, weight, index) => sum + weight * values[index], 0);
}
