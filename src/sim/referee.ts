import type { PositionReport } from "../foundation/ais/report.js";
import type { Airspace } from "../foundation/geo/airspace.js";
import type { LatLon, LocalPlane } from "../foundation/geo/plane.js";
import { distanceM } from "../foundation/geo/vector.js";
import type { Settings } from "../station/contract/settings.js";
import { Site } from "../station/site/site.js";
import { MAX_GAP_MS, ShipTruth } from "./truth.js";

/** How far from a ship's true position a drone may be and still find its plume. An assumption. */
const NEAR_SHIP_M = 400;

export const MISS_REASONS = {
  "cut-short": "the drone was called away, or the log ended",
  "no-reading": "the drone got no reading from the plume",
  elsewhere: "the ship was not where the drone was",
  "no-track": "the log does not say where the ship was",
  "outside-area": "the ship was outside the area",
  "not-under-way": "the ship was not under way",
} as const;
export type MissReason = keyof typeof MISS_REASONS;

export interface JudgedVisit {
  mmsi: number;
  completed: boolean;
  /** Where the drone was, from the start of the dwell to its end. */
  path: readonly ({ timeMs: number } & LatLon)[];
}

/** Decides from the ships' own reports whether a simulated visit took a sample. */
export class Referee {
  private readonly plane: LocalPlane;
  private readonly truth: ShipTruth;
  private readonly area: Airspace;
  private ended = false;

  constructor(private readonly settings: Settings) {
    ({ plane: this.plane, airspace: this.area } = new Site(settings));
    this.truth = new ShipTruth(this.plane);
  }

  /** Takes reports in time order, and tells whether this one is of a ship under way in the area. */
  hear(report: PositionReport, timeMs: number): boolean {
    const position = this.truth.add(report, timeMs);
    return !!position && (report.sogKn ?? 0) >= this.settings.inspection.minSpeedKn && this.area.inArea(position);
  }

  /** No report will come any more, so what is not yet borne out never will be. */
  endOfLog(): void {
    this.ended = true;
  }

  /** A success is only known once the ship has reported after the dwell; until then the visit is `awaited`. */
  judge({ mmsi, completed, path }: JudgedVisit, nowMs: number): "sampled" | "awaited" | MissReason {
    if (!completed) return "cut-short";
    for (const point of path) {
      const ship = this.truth.placeAt(mmsi, point.timeMs, nowMs);
      if (ship === "awaited" && !this.ended) return ship;
      if (typeof ship === "string") return "no-track";
      if (distanceM(ship.position, this.plane.toPlane(point)) > NEAR_SHIP_M) return "elsewhere";
      if (point !== path[0]) continue;
      if (this.area.distanceToAreaM(ship.position) > NEAR_SHIP_M) return "outside-area";
      if (ship.speedKn < this.settings.inspection.minSpeedKn) return "not-under-way";
    }
    return "sampled";
  }

  /** Drops the reports that no visit still to be judged can need. */
  tidy(nowMs: number): void {
    this.truth.forgetBefore(nowMs - 1000 * this.settings.inspection.dwellS - 2 * MAX_GAP_MS);
  }
}
