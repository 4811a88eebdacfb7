import type { Gas, Trace } from "../../foundation/protocol/evidence.js";
import { quantile } from "./background.js";
import { CELL_OF } from "./cell-response.js";
import { runsOf } from "./plume-window.js";

/** A CO₂ peak can come and go in this time. */
const LONGEST_STEP_S = 4;
/** A run of equal readings is a fault if chance would give it less often than this. */
const BY_CHANCE = 1e-5;
const FULL_SCALE_SHARE = 0.98;

/** Whether readings are missing from the samples in use, or from the time at the ship. */
export function hasGap({ timeS, leftS }: Trace, inUse: readonly boolean[]): boolean {
  const stepsS = timeS.slice(1).map((each, index) => each - timeS[index]);
  const longestS = Math.max(LONGEST_STEP_S, 2.5 * quantile(stepsS, 0.5));
  if (leftS - (timeS.at(-1) ?? Number.NEGATIVE_INFINITY) > longestS) return true;
  const isAtShip = (index: number): boolean => timeS[index + 1] > 0 && timeS[index] < leftS;
  return stepsS.some((stepS, index) => stepS > longestS && (inUse[index] || inUse[index + 1] || isAtShip(index)));
}

/** A working cell's readings differ from one to the next about as often throughout, however coarse its steps are. */
export function cellFault(trace: Trace, gas: Gas, inUse: readonly boolean[]): "stuck" | "saturated" | undefined {
  const all = trace[gas] ?? [];
  const values = all.filter((_, index) => inUse[index]);
  const fullScale = trace.sensor.fullScale?.[CELL_OF[gas]] ?? Number.POSITIVE_INFINITY;
  if (values.some((value) => value >= FULL_SCALE_SHARE * fullScale)) return "saturated";

  const repeats = values.map((value, index) => value === values[index - 1]);
  const repeatCount = repeats.filter(Boolean).length;
  const [lowest, highest] = [Math.min(...all), Math.max(...all)];
  // A cell that reaches its limit again and again has many short runs there, and none of them is chance.
  const atLimit = repeats.filter((repeat, index) => repeat && values[index] === highest).length;
  const isUnlikely = (count: number): boolean =>
    ((repeatCount - count + 1) / (values.length - count + 10)) ** count < BY_CHANCE;
  if (highest > lowest && isUnlikely(atLimit)) return "saturated";
  return runsOf(repeats).some(([first, last]) => isUnlikely(last - first + 1)) ? "stuck" : undefined;
}
