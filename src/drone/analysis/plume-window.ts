import { GASES, type Trace } from "../../foundation/protocol/evidence.js";
import { Background, quantile, roughNoise, valueAt } from "./background.js";
import { asSeenBy, lagS } from "./cell-response.js";

/** A peak is found at the first number of standard deviations and widened to the second, as York's acruise-peakid does. */
const [FOUND_AT, WIDENED_TO] = [3, 1];
/** A peak under this many is not taken for a plume (Kattner et al., Atmos. Chem. Phys. 15, 10087). */
export const LEAST_SIGNAL_TO_NOISE = 5;
const REFITS = 4;
const LEAST_CLEAN_SAMPLES = 10;
/** Gas met this long before or after the visit is still taken to be the ship's. */
const NEAR_VISIT_S = 10;
/** The window runs on until the slowest cell is down to this share of its peak. The rest is allowed for. */
const TAIL_SHARE = 0.1;

export interface PlumeWindow {
  /** CO₂ above its background, for every sample. */
  excessPpm: number[];
  /** The samples in which the CO₂ cell shows the ship's plume. */
  inPlume: boolean[];
  /** Those, and the ones in which slower cells are still showing it. */
  inWindow: boolean[];
  background: Background;
}

/** Divides a trace by its CO₂ into the ship's plume, clean air, and other gas that is used for neither. */
export function findWindow(trace: Trace): PlumeWindow | "no-plume" | "no-background" | "shared" {
  const { timeS, co2Ppm, sensor } = trace;
  const lowPpm = quantile(co2Ppm, 0.2);
  let excessPpm = co2Ppm.map((value) => value - lowPpm);
  let noisePpm = roughNoise(co2Ppm.filter((value) => value <= lowPpm + 10));
  for (let round = 0; round < REFITS; round++) {
    const isClean = marked(timeS, peaksOf(excessPpm, noisePpm)).map((inPeak) => !inPeak);
    if (isClean.filter(Boolean).length < LEAST_CLEAN_SAMPLES) return "no-background";
    const background = new Background(timeS, isClean);
    const line = background.fit(co2Ppm);
    excessPpm = co2Ppm.map((value, index) => value - valueAt(line, timeS[index]));
    noisePpm = background.noise(co2Ppm).each;
  }

  const plumes = peaksOf(excessPpm, noisePpm).filter(
    ([first, last]) => Math.max(...excessPpm.slice(first, last + 1)) >= LEAST_SIGNAL_TO_NOISE * noisePpm,
  );
  const own = plumes.filter(
    ([first, last]) => timeS[last] >= -NEAR_VISIT_S && timeS[first] <= trace.leftS + NEAR_VISIT_S,
  );
  if (own.length === 0) return "no-plume";

  const slowestS = Math.max(...GASES.filter((gas) => trace[gas]).map((gas) => lagS(sensor, gas)));
  const withTail = (inPeak: boolean[], tailShare: number): boolean[] => {
    const gas = excessPpm.map((value, index) => (inPeak[index] ? value : 0));
    const slow = asSeenBy(timeS, gas, lagS(sensor, "co2Ppm"), slowestS);
    const leastPpm = Math.max(noisePpm, tailShare * Math.max(...slow));
    return slow.map((value, index) => inPeak[index] || value > leastPpm);
  };
  const others = plumes.filter((peak) => !own.includes(peak));
  // Other gas may be from another ship, so not even the last of it in a slow cell is used.
  const inOther = withTail(marked(timeS, others), 0);
  const withoutOther = (passes: boolean[]): boolean[] => passes.map((pass, index) => pass && !inOther[index]);
  const inPlume = withoutOther(marked(timeS, own));
  const inWindow = withoutOther(withTail(marked(timeS, own), TAIL_SHARE));
  const isClean = withoutOther(inWindow.map((each) => !each));
  if (!inPlume.includes(true)) return "shared";
  if (isClean.filter(Boolean).length < LEAST_CLEAN_SAMPLES) return "no-background";
  return { excessPpm, inPlume, inWindow, background: new Background(timeS, isClean) };
}

/** The first and last index of each unbroken run of samples that pass. */
export function runsOf(passes: readonly boolean[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const [index, pass] of passes.entries()) {
    if (pass && passes[index - 1]) runs[runs.length - 1][1] = index;
    else if (pass) runs.push([index, index]);
  }
  return runs;
}

function peaksOf(excess: readonly number[], noise: number): [number, number][] {
  return runsOf(excess.map((value) => value > WIDENED_TO * noise)).filter(([first, last]) =>
    excess.slice(first, last + 1).some((value) => value > FOUND_AT * noise),
  );
}

function marked(timeS: readonly number[], runs: readonly [number, number][]): boolean[] {
  return timeS.map((_, index) => runs.some(([first, last]) => index >= first && index <= last));
}
