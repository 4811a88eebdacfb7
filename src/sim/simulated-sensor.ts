import type { Reading } from "../drone/pilot/types.js";
import { roundTo } from "../foundation/common/numbers.js";
import { Random } from "../foundation/common/random.js";
import { PERCENT_PER_PPB_PER_PPM } from "../station/results/sulphur.js";

// Assumptions, chosen so that a demonstration soon finds a suspect.
const HIGH_SULPHUR_SHARE = 0.08;
const NOISE_SHARE = 0.15;

/** A ship burns the same fuel on every visit; the plume's thickness and the sensor's error vary. */
export function simulatedReading(mmsi: number, random: Random): Required<Reading> {
  const ship = new Random(mmsi);
  const sulphurPercent = ship.chance(HIGH_SULPHUR_SHARE) ? ship.between(0.7, 2.5) : ship.between(0.03, 0.095);
  const co2Ppm = random.between(15, 120);
  const so2Ppb = (sulphurPercent / PERCENT_PER_PPB_PER_PPM) * co2Ppm * random.between(1 - NOISE_SHARE, 1 + NOISE_SHARE);
  return { so2Ppb: roundTo(so2Ppb, 2), co2Ppm: roundTo(co2Ppm, 2) };
}
