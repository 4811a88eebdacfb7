const SLOTS = 1024;
/** The ship, and the place and time from which the drone sets out for it. */
const KEY_LENGTH = 4;

/**
 * Figures already worked out for a leg to a ship. The routes that a search tries differ in a visit or two, so most
 * of their legs have been flown before. A newer leg takes an older one's slot, which keeps the table small.
 */
export class LegMemo {
  readonly figures: Float64Array;
  /** Set by `find`: whether the figures are there, or are for the caller to write. */
  isKnown = false;
  private readonly stride: number;

  constructor(figuresPerLeg: number) {
    this.stride = KEY_LENGTH + figuresPerLeg;
    this.figures = new Float64Array(SLOTS * this.stride).fill(Number.NaN);
  }

  /** Where the leg's figures start in `figures`. */
  find(mmsi: number, x: number, y: number, leaveS: number): number {
    const { figures } = this;
    const at = ((Math.imul(mmsi ^ (leaveS * 4096), 0x9e3779b1) >>> 16) % SLOTS) * this.stride;
    this.isKnown = figures[at] === leaveS && figures[at + 1] === mmsi && figures[at + 2] === x && figures[at + 3] === y;
    figures[at] = leaveS;
    figures[at + 1] = mmsi;
    figures[at + 2] = x;
    figures[at + 3] = y;
    return at + KEY_LENGTH;
  }
}
