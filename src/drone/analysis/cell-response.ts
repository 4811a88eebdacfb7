import type { DataSheet, Gas } from "../../foundation/protocol/evidence.js";

export const CELL_OF = { co2Ppm: "co2", so2Ppb: "so2", noPpb: "no", no2Ppb: "no2" } as const;
/** Times to 90 % of an infrared CO₂ cell and of electrochemical ones, for a sensor that states none. */
const USUAL_RESPONSE_S = { co2: 5, so2: 25, no: 20, no2: 25 };
const LEAST_LAG_S = 0.3;

/** A cell's time constant, taking it to be of the first order. */
export function lagS({ responseS }: DataSheet, gas: Gas): number {
  const cell = CELL_OF[gas];
  return Math.max(LEAST_LAG_S, (responseS?.[cell] ?? USUAL_RESPONSE_S[cell]) / Math.LN10);
}

/** The standard error of that time constant, as a share of it. */
export function lagDoubt({ responseS }: DataSheet, gas: Gas): number {
  return responseS?.[CELL_OF[gas]] === undefined ? 0.5 : 0.15;
}

/** What a cell with the time constant `toS` would have shown of the gas that one with `fromS` showed as `excess`. */
export function asSeenBy(timeS: readonly number[], excess: readonly number[], fromS: number, toS: number): number[] {
  let lagged = 0;
  return excess.map((value, index) => {
    if (index > 0) {
      const kept = Math.exp((timeS[index - 1] - timeS[index]) / toS);
      lagged = kept * lagged + ((1 - kept) * (value + excess[index - 1])) / 2;
    }
    return lagged + (fromS / toS) * (value - lagged);
  });
}
