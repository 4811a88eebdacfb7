import { roundTo } from "../../foundation/common/numbers.js";
import {
  type Cause,
  GASES,
  type Gas,
  type Marks,
  PERCENT_PER_PPB_PER_PPM,
  type Trace,
} from "../../foundation/protocol/evidence.js";
import { type Ratio, ratioOf, weighted } from "./gas-ratio.js";
import { findWindow, type PlumeWindow, runsOf } from "./plume-window.js";
import { cellFault, hasGap } from "./sensor-faults.js";

/** Standard errors in a 95 % interval. */
const COVERAGE = 2;
/** For a sensor that states none: that of cells freshly calibrated on bottled gas. */
const CALIBRATION_SHARE = 0.02;
/** The standard error of a stated `so2PerNo2` as a share of it, and of the 0 that is assumed for an unstated one. */
const CROSS_DOUBT = { statedShare: 0.03, unstated: 0.5 };
/** Where NO₂ is not measured: its usual share of the NO, the usual NO for each ppm of CO₂, and the doubt about them. */
const UNMEASURED_NO2 = { perNo: 0.09, noPpbPerPpm: 15, doubtShare: 0.5 };
/** With more noise than this at 95 %, the figure says too little to be given. */
const MOST_NOISE = { percent: 0.05, share: 0.2 };
/** This share of the CO₂, even from a fuel with 3.5 % of sulphur, adds less than the 0.08 points that make a suspect. */
const MOST_SHARED = 0.02;
/** A cell within this many standard errors of no response may be spent. A smaller correction accuses no ship. */
const NUMB = { noises: 2.5, correctionPercent: 0.15, usualNo2PerNo: 0.03 };
/** No marine fuel has been allowed more than 4.5 %. */
const MOST_PERCENT = 6;

export interface Measurement {
  /** Means over the time in the plume: corrected, above background, and in the ratio that gives the sulphur. */
  so2Ppb: number;
  co2Ppm: number;
  /** Half the width of the sulphur's 95 % interval, in percentage points. */
  uncertaintyPercent: number;
  noxPpbPerPpm?: number;
}

/** A measurement, or else the cause for which there is none. */
export type Analysis = { marks?: Marks } & (
  | { measurement: Measurement; cause?: undefined }
  | { measurement?: undefined; cause: Cause }
);

/** Works out the fuel's sulphur from raw readings, by dividing the plume's integrals above a drifting background. */
export function analyseTrace(trace: Trace): Analysis {
  const window = findWindow(trace);
  if (typeof window === "string") {
    const atShip = trace.timeS.map((timeS) => timeS >= 0 && timeS <= trace.leftS);
    return { cause: hasGap(trace, atShip) ? "gap" : (cellFault(trace, "co2Ppm", atShip) ?? window) };
  }

  const { timeS, sensor } = trace;
  const { inWindow, inPlume, excessPpm } = window;
  const spansS = timeS.map((each, index) => ((timeS[index + 1] ?? each) - (timeS[index - 1] ?? each)) / 2);
  const weights = window.background.weightsFor(spansS.map((spanS, index) => (inWindow[index] ? spanS : 0)));
  const ratios = new Map(
    GASES.flatMap((gas) => (trace[gas] ? [[gas, ratioOf(trace, gas, window, weights)] as const] : [])),
  );
  const marks = marksOf(trace, window, ratios);

  const needed: Gas[] = sensor.so2PerNo2 && trace.no2Ppb ? ["co2Ppm", "so2Ppb", "no2Ppb"] : ["co2Ppm", "so2Ppb"];
  const fault = hasGap(trace, inWindow) ? "gap" : needed.map((gas) => cellFault(trace, gas, inWindow)).find(Boolean);
  if (fault) return { marks, cause: fault };
  for (const gas of ["noPpb", "no2Ppb"] as const) if (cellFault(trace, gas, inWindow)) ratios.delete(gas);

  if (isNumb(trace, ratios)) return { marks, cause: "unresponsive" };

  const inPlumeS = spansS.map((spanS, index) => (inPlume[index] ? spanS : 0));
  const dosePpmS = weighted(inPlumeS, excessPpm);
  if (trace.neighbours.reduce((sum, { co2PpmS }) => sum + co2PpmS, 0) > MOST_SHARED * dosePpmS)
    return { marks, cause: "shared" };

  const co2Share = (window.background.noise(trace.co2Ppm).inSums * Math.hypot(...weights)) / dosePpmS;
  const { percent, noisePercent, uncertaintyPercent } = sulphurOf(trace, ratios, co2Share);
  if (!(noisePercent <= MOST_NOISE.percent + MOST_NOISE.share * Math.abs(percent))) return { marks, cause: "weak" };
  if (percent < -2 * uncertaintyPercent || percent > MOST_PERCENT) return { marks, cause: "implausible" };

  const co2Ppm = dosePpmS / inPlumeS.reduce((sum, spanS) => sum + spanS, 0);
  const [no, no2] = [ratios.get("noPpb"), ratios.get("no2Ppb")];
  const measurement = {
    so2Ppb: roundTo((percent / PERCENT_PER_PPB_PER_PPM) * co2Ppm, 3),
    co2Ppm: roundTo(co2Ppm, 3),
    uncertaintyPercent: roundTo(uncertaintyPercent, 4),
    ...(no && no2 && { noxPpbPerPpm: roundTo(no.value + no2.value, 2) }),
  };
  return { marks, measurement };
}

/**
 * A spent cell still gives noise, so it isn't stuck. Where NO₂ is corrected for, it would be believed: a numb SO₂ cell
 * makes the correction into sulphur, and a numb NO₂ cell leaves sulphur hidden.
 */
function isNumb({ sensor: { so2PerNo2 } }: Trace, ratios: Map<Gas, Ratio>): boolean {
  const [so2, no, no2] = [ratios.get("so2Ppb"), ratios.get("noPpb"), ratios.get("no2Ppb")];
  if (!so2PerNo2 || !so2 || !no2) return false;
  const isFlat = ({ value, noise }: Ratio): boolean => Math.abs(value) < NUMB.noises * noise;
  const correctionPercent = PERCENT_PER_PPB_PER_PPM * Math.abs(so2PerNo2) * no2.value;
  // In a thin plume every cell is flat, and the noise test says so.
  if (isFlat(so2) && correctionPercent > NUMB.correctionPercent && !isFlat(no2)) return true;
  return isFlat(no2) && no !== undefined && NUMB.usualNo2PerNo * no.value > 2 * NUMB.noises * no2.noise;
}

/** `co2Share` is the noise in the integral of CO₂, as a share of it. The two doubts are at 95 %. */
function sulphurOf(
  { sensor, no2Ppb }: Trace,
  ratios: Map<Gas, Ratio>,
  co2Share: number,
): { percent: number; noisePercent: number; uncertaintyPercent: number } {
  const { so2PerNo2 = 0, calibrationShare = CALIBRATION_SHARE } = sensor;
  const [so2, no2] = [ratios.get("so2Ppb") as Ratio, ratios.get("no2Ppb")];
  const no2Value = no2?.value ?? UNMEASURED_NO2.perNo * (ratios.get("noPpb")?.value ?? UNMEASURED_NO2.noPpbPerPpm);
  const value = so2.value - so2PerNo2 * no2Value;
  // A sensor with no NO₂ cell that states no effect of NO₂ is taken to have none, as one that works by fluorescence.
  const unstated = sensor.so2PerNo2 === undefined && no2Ppb ? CROSS_DOUBT.unstated : 0;
  const crossDoubt =
    unstated +
    Math.abs(so2PerNo2) * (no2 ? Math.hypot(CROSS_DOUBT.statedShare, calibrationShare) : UNMEASURED_NO2.doubtShare);
  const noise = Math.hypot(so2.noise, so2PerNo2 * (no2?.noise ?? 0), value * co2Share);
  const error = Math.hypot(
    noise,
    crossDoubt * no2Value,
    Math.SQRT2 * calibrationShare * value,
    so2.lagError,
    so2PerNo2 * (no2?.lagError ?? 0),
  );
  const scale = PERCENT_PER_PPB_PER_PPM;
  return {
    percent: scale * value,
    noisePercent: COVERAGE * scale * noise,
    uncertaintyPercent: COVERAGE * scale * error,
  };
}

function marksOf({ timeS }: Trace, { inWindow }: PlumeWindow, ratios: Map<Gas, Ratio>): Marks {
  const lines = [...ratios]
    .filter(([, { background }]) => Math.abs(background.level) < 1e9)
    .map(([gas, { background }]) => [gas, { level: roundTo(background.level, 2), perS: roundTo(background.perS, 5) }]);
  return {
    windowsS: runsOf(inWindow).map(([first, last]) => [timeS[first], timeS[last]]),
    background: Object.fromEntries(lines),
  };
}
