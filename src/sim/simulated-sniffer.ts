import { CELL_OF } from "../drone/analysis/cell-response.js";
import type { RawSample } from "../drone/pilot/types.js";
import { roundTo } from "../foundation/common/numbers.js";
import type { Random } from "../foundation/common/random.js";
import { GASES, type Gas } from "../foundation/protocol/evidence.js";
import type { Gases } from "./simulated-plume.js";

/** What the simulated sensor says of itself. Each one's cells differ from it. */
export const SIMULATED_DATA_SHEET = {
  responseS: { co2: 5, so2: 25, no: 20, no2: 30 },
  so2PerNo2: -1.2,
  calibrationShare: 0.02,
};

/** The range of each cell's reading in clean air, its noise, and the standard deviation of its drift in a minute. */
const CELLS: Record<Gas, { zero: [number, number]; noise: number; drift: number }> = {
  co2Ppm: { zero: [405, 450], noise: 1.2, drift: 0.3 },
  so2Ppb: { zero: [-20, 30], noise: 3.5, drift: 0.6 },
  noPpb: { zero: [-5, 40], noise: 6, drift: 0.8 },
  no2Ppb: { zero: [-5, 30], noise: 2.5, drift: 0.5 },
};
/** A drift turns round within about this time, as the cell warms and cools. */
const DRIFT_PERIOD_S = 3600;
/** The tube from the intake smears the gas by about this long. */
const INLET_S = 0.7;

interface Cell {
  zero: number;
  gain: number;
  lagS: number;
  driftPerS: number;
  atInlet: number;
  inside: number;
}

/** Four slow, noisy, drifting cells, of which the one for SO₂ also answers to NO₂. It gives a sample each second. */
export class SimulatedSniffer {
  latest?: RawSample;
  private readonly cells: Cell[];
  private readonly so2PerNo2: number;

  constructor(
    private readonly random: Random,
    private timeMs: number,
  ) {
    const { responseS, so2PerNo2, calibrationShare } = SIMULATED_DATA_SHEET;
    this.so2PerNo2 = so2PerNo2 * (1 + 0.03 * random.normal());
    this.cells = GASES.map((gas) => ({
      zero: random.between(...CELLS[gas].zero),
      gain: 1 + calibrationShare * random.normal(),
      lagS: (responseS[CELL_OF[gas]] / Math.LN10) * random.between(0.8, 1.25),
      driftPerS: (CELLS[gas].drift * random.normal()) / 60,
      atInlet: 0,
      inside: 0,
    }));
  }

  /** It has been breathing `air` since the last call. */
  breathe(nowMs: number, air: Gases): void {
    const spanS = Math.max(0, nowMs - this.timeMs) / 1000;
    const isNewSecond = Math.floor(nowMs / 1000) !== Math.floor(this.timeMs / 1000);
    this.timeMs = nowMs;
    for (const [index, cell] of this.cells.entries()) {
      const gas = GASES[index];
      const felt = cell.gain * air[gas] + (gas === "so2Ppb" ? this.so2PerNo2 * air.no2Ppb : 0);
      cell.atInlet += (felt - cell.atInlet) * (1 - Math.exp(-spanS / INLET_S));
      cell.inside += (cell.atInlet - cell.inside) * (1 - Math.exp(-spanS / cell.lagS));
    }
    if (!isNewSecond) return;
    const driftS = (DRIFT_PERIOD_S / (2 * Math.PI)) * Math.sin((2 * Math.PI * nowMs) / 1000 / DRIFT_PERIOD_S);
    const [co2Ppm, so2Ppb, noPpb, no2Ppb] = this.cells.map(({ zero, driftPerS, inside }, index) =>
      roundTo(zero + driftPerS * driftS + inside + CELLS[GASES[index]].noise * this.random.normal(), 1),
    );
    this.latest = { timeMs: nowMs, co2Ppm, so2Ppb, noPpb, no2Ppb };
  }
}
