import { HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import type { Vector } from "../../foundation/geo/vector.js";
import type { ShipKind } from "./track.js";

export const ARRIVAL_STEP_S = 60;
const MOST_ARRIVALS = 1000;
const MOST_POINTS = 240;
/** With no ship sailing for this long, the station was most likely not listening. */
const BREAK_MS = 3 * HOUR_MS;
/** A ship that is heard this soon after listening began was there already. */
const OPENING_MS = 5 * MINUTE_MS;

/** One passage, from when the ship was first heard or got under way. */
export interface Arrival {
  mmsi: number;
  kind: ShipKind;
  /** How long the station had listened by then, in all. */
  listenedS: number;
  wasThereAlready: boolean;
  /** One for every `ARRIVAL_STEP_S`. */
  points: Vector[];
}

/** Where and how often ships have appeared, and where they went. */
export class Arrivals {
  /** Oldest first. */
  readonly latest: Arrival[] = [];
  private listenedS = 0;
  private lastMs = Number.NEGATIVE_INFINITY;
  private beganMs = 0;

  begin(mmsi: number, kind: ShipKind, timeMs: number): Arrival {
    this.listenUntil(timeMs);
    const wasThereAlready = timeMs < this.beganMs + OPENING_MS;
    const arrival = { mmsi, kind, listenedS: this.listenedS, wasThereAlready, points: [] };
    if (this.latest.push(arrival) > MOST_ARRIVALS) this.latest.shift();
    return arrival;
  }

  extend({ points }: Arrival, position: Vector, timeMs: number): void {
    this.listenUntil(timeMs);
    if (points.length < MOST_POINTS) points.push(position);
  }

  /** For how long the station has listened since this arrival. */
  listenedSinceS(arrival: Arrival, nowMs: number): number {
    const quietMs = nowMs - this.lastMs;
    return this.listenedS - arrival.listenedS + (quietMs > 0 && quietMs < BREAK_MS ? quietMs / 1000 : 0);
  }

  private listenUntil(timeMs: number): void {
    const stepMs = timeMs - this.lastMs;
    // A log that is learned may be older than what came before it.
    if (Math.abs(stepMs) >= BREAK_MS) this.beganMs = timeMs;
    else if (stepMs > 0) this.listenedS += stepMs / 1000;
    else return;
    this.lastMs = timeMs;
  }
}
