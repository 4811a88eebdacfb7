import type { LatLon } from "../../foundation/geo/plane.js";
import type { Vector } from "../../foundation/geo/vector.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { DroneSettings } from "../contract/settings.js";
import type { Sortie } from "./sortie.js";

/** A drone's last fresh state. */
export interface Sighting {
  state: State;
  position: Vector;
  heardMs: number;
  /** When the state was true: by the drone's clock, unless that is ahead. */
  trueAtMs: number;
}

/** A sortie of the last plan that has no order yet. */
export interface IntendedSortie {
  launchMs: number;
  landMs: number;
  visits: { mmsi: number; etaMs: number }[];
}

/** What the station knows of one drone. */
export class Drone {
  readonly id: string;
  sighting: Sighting | null = null;
  /** How far ahead its clock was, if its last state was refused for that. */
  clockOffsetMs: number | null = null;
  /** When a state was last refused for being ahead. */
  heardAheadMs = Number.NEGATIVE_INFINITY;
  /** Its last will has been published since its last state. */
  offline = false;
  landedMs = Number.NEGATIVE_INFINITY;
  servicingSinceMs = Number.NEGATIVE_INFINITY;
  bench: { untilMs: number; reason: string } | null = null;
  sortie: Sortie | null = null;
  intended: IntendedSortie[] = [];

  constructor(
    readonly settings: DroneSettings,
    readonly home: LatLon,
    readonly base: Vector,
    readonly cruiseHeightM: number,
  ) {
    this.id = settings.id;
  }

  get airborne(): boolean {
    return this.sighting !== null && isAirborne(this.sighting.state);
  }

  get fullSortieS(): number {
    return this.settings.enduranceS - this.settings.reserveS;
  }

  /** Flight time left, less the reserve, by whichever says less: the drone, or the config and the clock. */
  leftS(nowMs: number): number {
    if (!this.sighting || this.sighting.state.status === "servicing") return this.fullSortieS;
    const reportedS = this.sighting.state.enduranceS - (this.airborne ? (nowMs - this.sighting.trueAtMs) / 1000 : 0);
    const flownS = Math.max(0, nowMs - (this.sortie?.launchedMs ?? nowMs)) / 1000;
    return Math.min(reportedS, this.settings.enduranceS - flownS) - this.settings.reserveS;
  }

  /** When its turnaround ends. One that is found being serviced is taken to have just landed. */
  readyMs(): number {
    const sinceMs = this.sighting?.state.status === "servicing" ? this.servicingSinceMs : this.landedMs;
    return sinceMs + this.settings.turnaroundS * 1000;
  }

  shift(byMs: number): void {
    if (this.sighting) {
      this.sighting.heardMs += byMs;
      this.sighting.trueAtMs += byMs;
    }
    if (this.bench) this.bench.untilMs += byMs;
    this.heardAheadMs += byMs;
    this.landedMs += byMs;
    this.servicingSinceMs += byMs;
    this.intended = [];
    this.sortie?.shift(byMs);
  }
}
