import type { Guidance, Situation } from "./types.js";

/** A slow climb and a fast descent, so that the aircraft is never taken to be above a ship when it is not. */
const [CLIMB_MPS, DESCENT_MPS] = [2, 5];

/** The aircraft's height: its own word, or else what follows from the heights that it has been told to fly at. */
export class HeightReckoner {
  heightM = 0;
  private lastMs?: number;

  /** `flown` is the guidance since the last call. */
  update(nowMs: number, { airborne, heightM }: Situation, flown: Guidance): void {
    const spanS = (nowMs - (this.lastMs ?? nowMs)) / 1000;
    this.lastMs = nowMs;
    if (heightM !== undefined || !airborne) {
      this.heightM = heightM ?? 0;
    } else if (flown.kind === "fly") {
      const highestM = Math.min(this.heightM + CLIMB_MPS * spanS, flown.heightM);
      this.heightM = Math.max(this.heightM - DESCENT_MPS * spanS, highestM);
    }
  }
}
