import { MINUTE_MS } from "../../foundation/common/time.js";
import { distanceM } from "../../foundation/geo/vector.js";
import { type Fix, speedMps } from "./fix.js";
import { STEP_S } from "./lanes.js";
import { type Path, POINTS } from "./path.js";

// The figures here were fitted to the errors of forecasts on recorded logs. bench/prediction.mjs checks them.

const COMPARED_OVER_MS = 45_000;
const MEMORY_MS = 200_000;
/** Reports give tenths of a knot, so a smaller change can't be seen. */
const RESOLUTION_MPS = 0.05;
/** A ship is taken to be fairly restless until it has shown otherwise. This counts as half a minute of watching. */
const ASSUMED = { changeMps: 0.5, weightMs: 30_000 };
const ASSUMED_SPEED_MPS = 5;

/** How much a ship's velocity has lately changed in a minute: the best sign of how far it can be predicted. */
export class Restlessness {
  private logSum = 0;
  private weightMs = 0;

  observe(fix: Fix, history: readonly Fix[]): void {
    const earlier = history.findLast(({ timeMs }) => timeMs <= fix.timeMs - COMPARED_OVER_MS);
    if (!earlier?.velocity || !fix.velocity) return;
    const gapMs = fix.timeMs - history[history.length - 1].timeMs;
    const changeMps = distanceM(earlier.velocity, fix.velocity) / Math.sqrt((fix.timeMs - earlier.timeMs) / MINUTE_MS);
    const kept = Math.exp(-gapMs / MEMORY_MS);
    const weightMs = Math.min(gapMs, 2 * MINUTE_MS);
    this.logSum = kept * this.logSum + weightMs * Math.log(changeMps + RESOLUTION_MPS);
    this.weightMs = kept * this.weightMs + weightMs;
  }

  /** A geometric mean, so that one turn doesn't mark a steady ship for long. */
  get changeMps(): number {
    const logSum = this.logSum + ASSUMED.weightMs * Math.log(ASSUMED.changeMps);
    return Math.exp(logSum / (this.weightMs + ASSUMED.weightMs));
  }
}

const GROWTH = Array.from({ length: POINTS }, (_, index) => ((index * STEP_S) / 60) ** 1.45);

/** The median error to expect at each point of a forecast. */
export function expectedErrorsM(path: Path, fix: Fix, changeMps: number, gapMs: number): Float64Array {
  const { errorM } = path;
  const shipMps = fix.velocity ? speedMps(fix) : ASSUMED_SPEED_MPS;
  const fixErrorM = (fix.coarse ? 150 : 3) + 0.5 * shipMps;
  // Rare reports hide what the ship does between them.
  const firstMinuteM = 29 * changeMps ** 1.35 * ((gapMs + 10_000) / 20_000) ** 0.25;
  let supportSum = 0;
  errorM[0] = fixErrorM;
  for (let index = 1; index < errorM.length; index++) {
    supportSum += path.support[index];
    const wanderM = firstMinuteM * GROWTH[index] * Math.exp((-1.2 * supportSum) / index);
    const doubtM = fix.velocity ? wanderM + 0.75 * path.spreadM[index] : Infinity;
    // A ship can't be much farther from its forecast than it can sail.
    const limitM = 0.8 * (shipMps + 1) * index * STEP_S;
    errorM[index] = Math.max(
      errorM[index - 1],
      fixErrorM + 1 / Math.sqrt(1 / (doubtM * doubtM) + 1 / (limitM * limitM)),
    );
  }
  return errorM;
}
