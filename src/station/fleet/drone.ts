import { invariant } from "../../foundation/common/invariant.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne, isOnTheGround } from "../../foundation/protocol/status.js";
import type { DroneSettings } from "../contract/settings.js";
import { lessened, shortfallText } from "./ability.js";
import type { Sortie } from "./sortie.js";
import { TwinWatch } from "./twin-watch.js";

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
  /** The config's, made worse by what the drone has found that it can do. */
  settings: DroneSettings;
  /** Its last launch began, and it was never in the air. */
  stayedDown = false;
  readonly twins = new TwinWatch();
  sighting: Sighting | null = null;
  /** Between its last two states. */
  groundSpeedMps: number | null = null;
  /** Its last state, if that was refused for its time. It still shows where the drone may be, and with which order. */
  untimely: Omit<Sighting, "trueAtMs"> | null = null;
  /** How far ahead its clock was, if its last state was refused for that. */
  clockOffsetMs: number | null = null;
  /** When a state was last refused for being ahead. */
  heardAheadMs = Number.NEGATIVE_INFINITY;
  /** Its last will has been published since its last state. */
  offline = false;
  benched: Readonly<{ untilMs: number; reason: string }> | null = null;
  sortie: Sortie | null = null;
  intended: readonly IntendedSortie[] = [];
  /** The berth that its sortie left from. It outranks the config, which may have changed since. */
  private leftFrom: Berth | null = null;
  /** It has been in the air, and has not been seen fit on the ground since. */
  private wasAloft = false;
  private borrowedLayerM: number | null = null;
  /** By when it is to be down. */
  private curfewMs = Number.POSITIVE_INFINITY;
  private landedMs = Number.NEGATIVE_INFINITY;
  private servicingSinceMs = Number.NEGATIVE_INFINITY;

  constructor(
    private asConfigured: DroneSettings,
    /** Null for a drone that was taken out of the config while it was on a sortie. */
    public configured: Berth | null,
  ) {
    this.id = asConfigured.id;
    this.settings = asConfigured;
  }

  get home(): LatLon {
    return this.berth.home;
  }

  get base(): Vector {
    return this.berth.base;
  }

  get cruiseHeightM(): number {
    return this.leftFrom?.cruiseHeightM ?? this.borrowedLayerM ?? this.berth.cruiseHeightM;
  }

  get airborne(): boolean {
    return this.sighting !== null && isAirborne(this.sighting.state);
  }

  get shortfall(): string | null {
    return shortfallText(this.asConfigured, this.settings);
  }

  /** No flight of it lasts longer, whatever it has measured. */
  get longestFlightS(): number {
    return this.asConfigured.enduranceS;
  }

  get fullSortieS(): number {
    return this.settings.enduranceS - this.settings.reserveS;
  }

  /** How long it may still fly, by its battery and the operating hours. */
  leftS(nowMs: number): number {
    const fromMs = this.airborne ? nowMs : Math.max(nowMs, this.sortie?.launchMs ?? this.readyMs());
    return Math.min(this.batteryLeftS(nowMs), Math.max(0, this.curfewMs - fromMs) / 1000);
  }

  /** Flight time left, less the reserve, by whichever says less: the drone, or the config and the clock. */
  private batteryLeftS(nowMs: number): number {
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
    if (this.wasAloft && isOnTheGround(state)) this.landedMs = trueAtMs;
    if (isAirborne(state)) this.stayedDown = state.onGround === true && !this.wasAloft;
    if (state.status !== "fault") this.wasAloft = isAirborne(state) && !this.stayedDown;
    this.settings = lessened(this.asConfigured, state.ability);
    if (state.status === "servicing" && this.sighting?.state.status !== "servicing") this.servicingSinceMs = heardMs;
    const sinceS = this.sighting ? (trueAtMs - this.sighting.trueAtMs) / 1000 : 0;
    // A state that is sent at once for a change of status holds much the same position as the last.
    if (this.sighting && sinceS >= 0.5)
      this.groundSpeedMps = distanceM(this.sighting.position, sighting.position) / sinceS;
    if (!this.sortie && this.configured && isOnTheGround(state)) this.leftFrom = null;
    this.sighting = sighting;
    this.untimely = null;
    this.clockOffsetMs = null;
    this.offline = false;
  }

  noteWrongClock(heard: Omit<Sighting, "trueAtMs">, offsetMs: number): void {
    this.untimely = heard;
    this.clockOffsetMs = offsetMs;
    if (offsetMs > 0) this.heardAheadMs = heard.heardMs;
  }

  /** One that `isOut` keeps the home and the height that it left with. */
  reconfigure(settings: DroneSettings, berth: Berth | null, isOut: boolean): void {
    this.leftFrom = isOut ? { ...this.berth, cruiseHeightM: this.cruiseHeightM } : null;
    this.borrowedLayerM = null;
    this.asConfigured = settings;
    this.configured = berth;
    this.settings = lessened(settings, this.sighting?.state.ability);
  }

  /** An earlier run saw it land. */
  rememberLanding(atMs: number): void {
    this.landedMs = atMs;
  }

  /** For its next sortie. */
  borrowLayer(heightM: number): void {
    this.borrowedLayerM = heightM;
  }

  setCurfew(atMs: number): void {
    this.curfewMs = atMs;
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

  /** Takes up a sortie of an earlier run. */
  resume(sortie: Sortie, leftFrom: Berth, mayHaveFlown: boolean): void {
    this.open(sortie);
    this.leftFrom = leftFrom;
    this.wasAloft = mayHaveFlown;
  }

  close(): void {
    this.sortie = null;
    if (this.configured) this.leftFrom = null;
  }

  private get berth(): Berth {
    const berth = this.leftFrom ?? this.configured;
    invariant(berth !== null, "a drone has a home");
    return berth;
  }
}

/** Only its own methods write its fields. */
export type Drone = Readonly<DroneState>;

export function newDrone(settings: DroneSettings, berth: Berth | null): Drone {
  return new DroneState(settings, berth);
}
