import { invariant } from "../../foundation/common/invariant.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Vector } from "../../foundation/geo/vector.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { DroneSettings } from "../contract/settings.js";
import type { Sortie } from "./sortie.js";

/** How long a drone that refused or didn't answer is given no launch. */
const BENCH_MS = 30_000;

/** A drone's last fresh state. */
export type Sighting = Readonly<{
  state: State;
  position: Vector;
  heardMs: number;
  /** When the state was true: by the drone's clock, unless that is ahead. */
  trueAtMs: number;
}>;

/** A sortie of the last plan that has no order yet. */
export interface IntendedSortie {
  launchMs: number;
  landMs: number;
  visits: { mmsi: number; etaMs: number }[];
}

/** Where a drone lands, as a place and on the plane, and the height at which it cruises. */
export interface Berth {
  home: LatLon;
  base: Vector;
  cruiseHeightM: number;
}

/** What the station knows of one drone. */
class DroneState {
  readonly id: string;
  readonly home: LatLon;
  readonly base: Vector;
  readonly cruiseHeightM: number;
  sighting: Sighting | null = null;
  /** How far ahead its clock was, if its last state was refused for that. */
  clockOffsetMs: number | null = null;
  /** When a state was last refused for being ahead. */
  heardAheadMs = Number.NEGATIVE_INFINITY;
  /** Its last will has been published since its last state. */
  offline = false;
  benched: Readonly<{ untilMs: number; reason: string }> | null = null;
  sortie: Sortie | null = null;
  intended: readonly IntendedSortie[] = [];
  private landedMs = Number.NEGATIVE_INFINITY;
  private servicingSinceMs = Number.NEGATIVE_INFINITY;

  constructor(
    readonly settings: DroneSettings,
    berth: Berth,
  ) {
    this.id = settings.id;
    this.home = berth.home;
    this.base = berth.base;
    this.cruiseHeightM = berth.cruiseHeightM;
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

  see(sighting: Sighting): void {
    const { state, heardMs, trueAtMs } = sighting;
    if (this.airborne && !isAirborne(state)) this.landedMs = trueAtMs;
    if (state.status === "servicing" && this.sighting?.state.status !== "servicing") this.servicingSinceMs = heardMs;
    this.sighting = sighting;
    this.clockOffsetMs = null;
    this.offline = false;
  }

  noteWrongClock(nowMs: number, offsetMs: number): void {
    this.clockOffsetMs = offsetMs;
    if (offsetMs > 0) this.heardAheadMs = nowMs;
  }

  setPresence(online: boolean): void {
    this.offline = !online;
  }

  bench(nowMs: number, reason: string): void {
    this.benched = { untilMs: nowMs + BENCH_MS, reason };
  }

  intend(sorties: readonly IntendedSortie[]): void {
    this.intended = sorties;
  }

  open(sortie: Sortie): void {
    invariant(this.sortie === null, "a drone has one sortie at a time");
    this.sortie = sortie;
  }

  close(): void {
    this.sortie = null;
  }
}

/** Only its own methods write its fields. */
export type Drone = Readonly<DroneState>;

export function newDrone(settings: DroneSettings, berth: Berth): Drone {
  return new DroneState(settings, berth);
}
