import { roundTo } from "../../foundation/common/numbers.js";
import type { Verdict } from "../../foundation/protocol/messages.js";
import type { Settings } from "../contract/settings.js";

/** From the molar masses of sulphur and carbon, for a fuel that is 87 % carbon. */
export const PERCENT_PER_PPB_PER_PPM = 0.232;

export interface Assessment {
  sulphurPercent: number | null;
  verdict: Verdict;
}

/** Fuel sulphur from a plume's SO2 and CO2, both above background, and what it says against the limit. */
export function assessReading(so2Ppb: number | null, co2Ppm: number | null, rules: Settings["sulphur"]): Assessment {
  const unusable: Assessment = { sulphurPercent: null, verdict: "inconclusive" };
  if (so2Ppb === null || co2Ppm === null || co2Ppm < rules.minCo2Ppm) return unusable;
  const measuredPercent = roundTo((PERCENT_PER_PPB_PER_PPM * so2Ppb) / co2Ppm, 4);
  // Noise can put a clean plume a little under the background; further under, the sensor is wrong.
  if (measuredPercent < -rules.uncertaintyPercent || measuredPercent > 100) return unusable;
  const sulphurPercent = Math.max(0, measuredPercent);
  if (sulphurPercent <= rules.limitPercent) return { sulphurPercent, verdict: "compliant" };
  const suspect = sulphurPercent > roundTo(rules.limitPercent + rules.uncertaintyPercent, 4);
  return { sulphurPercent, verdict: suspect ? "suspect" : "inconclusive" };
}
