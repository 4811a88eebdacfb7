import type { ShipView } from "../../station/contract/view-types.js";

// The browser runs this file too: it starts from the server's trails and extends them itself.

export const TRAIL_STEP_MS = 60_000;
const TRAIL_POINTS = 10;
/** Places are whole numbers of these, about a metre, which are small to keep and quick to send. */
export const TRAIL_UNIT_DEG = 1e-5;
const STILL_UNITS = 20;

/** An MMSI and that ship's earlier places, oldest first, as latitude and longitude in turn. */
export type Trail = [mmsi: number, places: number[]];

/** Where each ship was at each of the last ten minutes. */
export class Trails {
  private places: Map<number, number[]>;
  private sampledMs = Number.NEGATIVE_INFINITY;

  constructor(trails: Trail[] = []) {
    this.places = new Map(trails);
  }

  /** Adds a point to each trail, if one is due. */
  extend(ships: readonly ShipView[], nowMs: number): void {
    if (Math.floor(nowMs / TRAIL_STEP_MS) === Math.floor(this.sampledMs / TRAIL_STEP_MS)) return;
    this.sampledMs = nowMs;
    const earlier = this.places;
    this.places = new Map();
    for (const ship of ships) {
      const before = earlier.get(ship.mmsi) ?? [];
      const lat = Math.round(ship.lat / TRAIL_UNIT_DEG);
      const lon = Math.round(ship.lon / TRAIL_UNIT_DEG);
      const still = Math.abs(lat - before[before.length - 2]) + Math.abs(lon - before[before.length - 1]) < STILL_UNITS;
      // The trail of a ship that has stopped shrinks away.
      const kept = still ? before.slice(2, -2) : before.slice(2 - 2 * TRAIL_POINTS);
      this.places.set(ship.mmsi, [...kept, lat, lon]);
    }
  }

  of(mmsi: number): readonly number[] {
    return this.places.get(mmsi) ?? [];
  }

  list(): Trail[] {
    return [...this.places];
  }
}
