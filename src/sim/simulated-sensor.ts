import type { Reading } from "../drone/pilot/types.js";
import { roundTo } from "../foundation/common/numbers.js";
import type { Random } from "../foundation/common/random.js";
import { PERCENT_PER_PPB_PER_PPM } from "../foundation/protocol/evidence.js";
import { fuelOf } from "./simulated-plume.js";

const NOISE_SHARE = 0.15;

/** For an ideal aircraft, which needs no plume. The gas's thickness and the sensor's error vary. */
export function simulatedReading(mmsi: number, random: Random): Required<Reading> {
  const sulphurPercent = fuelOf(mmsi);
  const co2Ppm = random.between(15, 120);
  const so2Ppb = (sulphurPercent / PERCENT_PER_PPB_PER_PPM) * co2Ppm * random.between(1 - NOISE_SHARE, 1 + NOISE_SHARE);
  return { so2Ppb: roundTo(so2Ppb, 2), co2Ppm: roundTo(co2Ppm, 2) };
}
