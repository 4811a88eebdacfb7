import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS, timeOfDay } from "../../foundation/common/time.js";
import type { Rejection } from "../contract/commands.js";

/** Otherwise the next plan would ask for the same ships with another drone, or for others with this one. */
export const SHIPS_ASIDE_MS = 15 * MINUTE_MS;
export const DRONE_ASIDE_MS = 2 * MINUTE_MS;

/** The launches that a person has lately turned down. */
export class Rejections {
  private kept: (Omit<Rejection, "time"> & { atMs: number })[] = [];

  constructor(private readonly clock: ClockReader) {}

  get list(): Rejection[] {
    return this.kept.map(({ atMs, ...rest }) => ({ ...rest, time: this.clock.write(atMs) }));
  }

  adopt(rejections: readonly Rejection[]): void {
    this.kept = rejections.map(({ time, ...rest }) => ({ ...rest, atMs: this.clock.read(time) }));
  }

  add(nowMs: number, drone: string, ships: number[], by: string): void {
    this.kept = [...this.kept.filter(({ atMs }) => nowMs - atMs < SHIPS_ASIDE_MS), { atMs: nowMs, drone, ships, by }];
  }

  /** A later command about a ship or a drone outranks the rejection. */
  lift(what: number | string): void {
    this.kept = this.kept.map((each) => ({
      ...each,
      drone: each.drone === what ? null : each.drone,
      ships: each.ships.filter((mmsi) => mmsi !== what),
    }));
  }

  /** Why this ship, by its MMSI, or this drone, by its id, is set aside. */
  reasonFor(nowMs: number, what: number | string): string | null {
    const forMs = typeof what === "number" ? SHIPS_ASIDE_MS : DRONE_ASIDE_MS;
    const found = this.kept.findLast(({ drone, ships }) =>
      typeof what === "number" ? ships.includes(what) : drone === what,
    );
    // One from the future was stored by a clock that was wrong.
    if (!found || nowMs < found.atMs || nowMs - found.atMs >= forMs) return null;
    const until = timeOfDay(this.clock.write(found.atMs + forMs)).slice(0, 5);
    return `Its launch was rejected by ${found.by}: set aside until ${until} UTC`;
  }
}
