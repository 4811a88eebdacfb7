import { roundTo } from "../../foundation/common/numbers.js";
import { type Cause, PERCENT_PER_PPB_PER_PPM } from "../../foundation/protocol/evidence.js";
import type { Result, Verdict } from "../../foundation/protocol/messages.js";
import type { Settings } from "../contract/settings.js";

/** At the edge of a 95 % interval, one ship in 40 that is just over the limit would be cleared. At this, one in 700. */
const CLEARING_SHARE = 1.5;

export interface Assessment {
  sulphurPercent: number | null;
  verdict: Verdict;
  /** Only for a reading that came with its uncertainty. */
  cause?: Cause;
}

/**
 * Fuel sulphur from a plume's SO2 and CO2, both above background, and what it says against the limit. A reading that
 * comes with its uncertainty clears or accuses the ship only if its whole interval does, with room to spare.
 */
export function assessReading(
  { so2Ppb, co2Ppm, uncertaintyPercent: ownPercent }: Pick<Result, "so2Ppb" | "co2Ppm" | "uncertaintyPercent">,
  rules: Settings["sulphur"],
): Assessment {
  const inconclusive = (cause: Cause, sulphurPercent: number | null = null): Assessment => ({
    sulphurPercent,
    verdict: "inconclusive",
    ...(ownPercent !== undefined && { cause }),
  });
  if (so2Ppb == null || co2Ppm == null || co2Ppm < rules.minCo2Ppm) return inconclusive("weak");
  const measuredPercent = roundTo((PERCENT_PER_PPB_PER_PPM * so2Ppb) / co2Ppm, 4);
  const marginPercent = Math.max(rules.uncertaintyPercent, ownPercent ?? 0);
  // Noise can put a clean plume a little under the background; further under, the sensor is wrong.
  if (measuredPercent < -marginPercent || measuredPercent > 100) return inconclusive("implausible");
  const sulphurPercent = Math.max(0, measuredPercent);
  if (roundTo(sulphurPercent + CLEARING_SHARE * (ownPercent ?? 0), 4) <= rules.limitPercent)
    return { sulphurPercent, verdict: "compliant" };
  if (sulphurPercent > roundTo(rules.limitPercent + marginPercent, 4)) return { sulphurPercent, verdict: "suspect" };
  return inconclusive("near-limit", sulphurPercent);
}
