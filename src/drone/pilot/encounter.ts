import { roundTo } from "../../foundation/common/numbers.js";
import { Random } from "../../foundation/common/random.js";
import { type AimLimits, ExpectedPlume } from "../../foundation/geo/expected-plume.js";
import {
  alongPlane,
  alongShip,
  covers,
  fromShip,
  laneOf,
  type Point3,
  roomM,
  toShip,
  type Volume,
} from "../../foundation/geo/ship-volume.js";
import { advance, atMost, distanceM, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import { type Cause, MAX_TRACE_SAMPLES } from "../../foundation/protocol/evidence.js";
import type { State } from "../../foundation/protocol/messages.js";
import { type Vessel, volumeAt } from "../../foundation/protocol/vessel.js";
import { LONGEST_SEARCH_MS, type SearchNotes } from "./gas-log.js";
import type { Leg, PlumeHint } from "./mission-legs.js";
import type { DoubtedWind } from "./plume-belief.js";
import { PlumeSearch } from "./plume-search.js";
import { gateOf, nextPoint, overM } from "./ship-paths.js";
import type { ShipWatch } from "./ship-watch.js";
import type { Surroundings } from "./surroundings.js";
import type { Steering } from "./types.js";

/** This near the ship's volume, and this long before it may sample, the drone flies by the ship. */
const NEAR = { volumeM: 300, beforeMs: 20_000 };
/** It starts down this far from its gate. */
const DESCENT_M = 350;
const UNHURRIED_MS = 60_000;
const LEVEL_M = 8;
/** Close to a ship the point is never further off than this, which keeps the aircraft slow. */
const LONGEST_STEP_M = 30;
/** A new report may move the volume a little over the drone. Further in than this, the visit is over. */
const DEEPEST_M = 8;
const BREAK_OFF_M = 60;
/** An aircraft that can't climb must still get home. */
const LONGEST_RETREAT_MS = 30_000;
const LONGEST_DETOUR_MS = 45_000;
const MEASURED_WIND_DOUBT_MPS = 1.2;
const TRACK_INTERVAL_MS = 900;

/** Why a visit is over: the drone has enough gas, or can't stay. With neither, a zone is in the way. */
export interface Ending {
  enough?: boolean;
  cause?: Cause;
}

/** One ship as the drone has it now, in the ship's frame. */
interface Scene {
  vessel: Vessel;
  volume: Volume;
  place: Point3;
}

/** The part of a visit that is flown by the ship: in at a gate to its side, to the plume, and out the same way. */
export class Encounter {
  /** `gate` and `plume` are on the way in. */
  private phase: "gate" | "plume" | "sampling" = "gate";
  private search?: PlumeSearch;
  private searchUntilMs = Number.POSITIVE_INFINITY;
  private crowdedSinceMs?: number;
  private readonly track: (Vector & { timeMs: number })[] = [];

  /** `from` is where the drone first was, in the ship's frame. */
  private constructor(
    private vessel: Vessel,
    private hint: PlumeHint,
    private readonly ships: ShipWatch,
    private readonly from: Point3,
  ) {}

  /** Undefined until the drone is near enough, and the ship is safe to approach. */
  static begin(leg: Leg, hint: PlumeHint, ships: ShipWatch, now: Surroundings): Encounter | undefined {
    const vessel = ships.get(leg.mmsi);
    if (!vessel || now.timeMs < leg.opensMs - NEAR.beforeMs) return undefined;
    const scene = sceneOf(vessel, now);
    const { volume, place } = scene;
    if (covers(laneOf(volume), place) && place.heightM < volume.topM) return undefined;
    const gate = gateOf(volume, aimOf(scene, hint, now), place);
    if (roomM(volume, place) > NEAR.volumeM || ships.hazard(leg.mmsi, now.position, now.timeMs)) return undefined;
    const at = fromShip(vessel.pose, gate, now.timeMs);
    return now.zones.isClear(at) && now.zones.isOpen(now.position, at)
      ? new Encounter(vessel, hint, ships, place)
      : undefined;
  }

  /** From the sampling point to where a drone that is early waits: out of the ship's lane. */
  static aside(vessel: Vessel | undefined, hint: PlumeHint, now: Surroundings): Vector {
    if (!vessel) return ZERO;
    const scene = sceneOf(vessel, now);
    const aim = aimOf(scene, hint, now);
    return alongPlane(vessel.pose.ahead, subtract(gateOf(scene.volume, aim, scene.place), aim));
  }

  get mmsi(): number {
    return this.vessel.mmsi;
  }

  get isSampling(): boolean {
    return this.phase === "sampling";
  }

  get searching(): State["search"] {
    const { search } = this;
    return search && { inPlume: search.isInPlume, co2Ppm: roundTo(search.excessPpm, 1) };
  }

  get notes(): SearchNotes {
    const { lengthM, beamM } = this.vessel.hull;
    const track = this.track.slice(-MAX_TRACE_SAMPLES);
    const [starboardM, aheadM] = [track.map(({ x }) => roundTo(x, 1)), track.map(({ y }) => roundTo(y, 1))];
    const alongside = { lengthM, beamM, aheadM, starboardM };
    return {
      alongside,
      neighbours: this.search?.neighbours,
      wind: this.search?.windShown,
      doseShare: this.search?.doseShare,
    };
  }

  guide(leg: Leg, now: Surroundings): Steering | Ending {
    this.hint = leg.plume ?? this.hint;
    const { timeMs, position, zones, gas } = now;
    this.vessel = this.ships.get(this.mmsi) ?? this.vessel;
    const scene = sceneOf(this.vessel, now);
    const { vessel, volume, place } = scene;
    if (timeMs - (this.track.at(-1)?.timeMs ?? -Infinity) >= TRACK_INTERVAL_MS) this.track.push({ ...place, timeMs });
    const isInside = roomM(volume, place) < -DEEPEST_M && place.heightM < volume.topM - DEEPEST_M;
    const cause = this.ships.hazard(this.mmsi, position, timeMs) ?? (isInside ? "too-close" : undefined);
    if (cause) return { cause };

    const goal = this.goalOf(scene, leg, now);
    if (this.search && gas?.isSilent(timeMs)) return { cause: "gap" };
    if (this.search?.hasEnough || timeMs >= this.searchUntilMs) return { enough: true };
    const next = nextPoint(volume, place, goal, now.ceilingM);
    const step = this.phase === "gate" ? next : advance(place, atMost(subtract(next, place), LONGEST_STEP_M), 1);
    const at = fromShip(vessel.pose, step, timeMs);
    if (!zones.isClear(at) || !zones.isOpen(position, at)) return {};
    return { kind: "fly", at, velocity: vessel.pose.velocity, heightM: next.heightM };
  }

  /** On its way in, a drone may go round another ship for a while. Once it is sampling, it has no room for that. */
  isCrowdedOut(timeMs: number, isCrowded: boolean): boolean {
    if (!isCrowded) return false;
    this.crowdedSinceMs ??= timeMs;
    return this.phase !== "gate" || timeMs - this.crowdedSinceMs > LONGEST_DETOUR_MS;
  }

  /** The way out. After a break-off it leads further, and above the ship. */
  retreat(timeMs: number, isBreakOff: boolean): Retreat {
    return new Retreat(this.vessel, this.ships, this.track.at(-1) ?? this.from, isBreakOff, timeMs);
  }

  private goalOf(scene: Scene, leg: Leg, now: Surroundings): Point3 {
    const { hint } = this;
    const { vessel, volume, place } = scene;
    if (this.search) {
      const others = this.ships.all.filter(({ mmsi }) => mmsi !== vessel.mmsi);
      this.search.update(vessel, others, volume, limitsOf(hint, now));
      return this.search.goal;
    }
    const aim = aimOf(scene, hint, now);
    const gate = gateOf(volume, aim, this.from);
    const isAt = (point: Point3, withinM: number): boolean =>
      distanceM(place, point) <= withinM && Math.abs(place.heightM - point.heightM) <= LEVEL_M;
    const isReady = now.timeMs >= leg.opensMs && !now.gas?.needsMoreCleanAir(now.timeMs);
    if (this.phase === "gate" && isReady && isAt(gate, now.arrivalM)) this.phase = "plume";
    // A search starts at the gate, if it has time to spare. A sensor that only averages is started in the plume.
    if (this.phase === "plume" && ((now.gas && leg.dwellMs >= UNHURRIED_MS) || isAt(aim, now.arrivalM))) {
      this.phase = "sampling";
      if (now.gas) {
        this.search = new PlumeSearch(now.gas, vessel, aim, windOf(hint, now), new Random(vessel.mmsi + now.timeMs));
        this.searchUntilMs = now.timeMs + LONGEST_SEARCH_MS;
      }
    }
    if (this.phase !== "gate") return aim;
    return distanceM(place, gate) > DESCENT_M ? { ...gate, heightM: Math.max(gate.heightM, this.from.heightM) } : gate;
  }
}

/** Leaves a ship: out to its side, and up. */
export class Retreat {
  constructor(
    private vessel: Vessel,
    private readonly ships: ShipWatch,
    private readonly from: Vector,
    private readonly isBreakOff: boolean,
    private readonly sinceMs: number,
  ) {}

  /** Undefined once the drone is high enough to go on its way. */
  guide(cruiseHeightM: number, now: Surroundings): Steering | undefined {
    const { timeMs, position, zones, ceilingM } = now;
    this.vessel = this.ships.get(this.vessel.mmsi) ?? this.vessel;
    const { vessel, volume, place } = sceneOf(this.vessel, now);
    const aboveM = Math.min(ceilingM, overM(volume));
    const enoughM = this.isBreakOff ? aboveM : Math.min(aboveM, cruiseHeightM);
    if (place.heightM >= enoughM - LEVEL_M / 2 || timeMs - this.sinceMs > LONGEST_RETREAT_MS) return undefined;

    const gate = gateOf(volume, { ...this.from, heightM: Math.max(enoughM, cruiseHeightM) }, this.from);
    const exit = { ...gate, x: gate.x + (this.isBreakOff ? Math.sign(gate.x) * BREAK_OFF_M : 0) };
    const next = nextPoint(volume, place, exit, ceilingM);
    const at = fromShip(vessel.pose, next, timeMs);
    // Keeping pace with the ship must not carry the drone into a zone.
    const later = advance(at, vessel.pose.velocity, 5);
    if (!zones.isClear(later) || !zones.isOpen(position, later)) return undefined;
    return { kind: "fly", at, velocity: vessel.pose.velocity, heightM: next.heightM };
  }
}

function sceneOf(vessel: Vessel, { timeMs, position, heightM }: Surroundings): Scene {
  return { vessel, volume: volumeAt(vessel, timeMs), place: { ...toShip(vessel.pose, position, timeMs), heightM } };
}

function windOf(hint: PlumeHint, { measuredWind }: Surroundings): DoubtedWind {
  return measuredWind ? { velocity: measuredWind, doubtMps: MEASURED_WIND_DOUBT_MPS } : hint.wind;
}

function limitsOf({ standOffM, heightM }: PlumeHint, { ceilingM }: Surroundings): AimLimits {
  return { standOffM, heightM, ceilingM };
}

function aimOf({ vessel: { exhaust, pose }, volume }: Scene, hint: PlumeHint, now: Surroundings): Point3 {
  const apparent = alongShip(pose.ahead, subtract(windOf(hint, now).velocity, pose.velocity));
  return new ExpectedPlume(exhaust, apparent).aim(volume, limitsOf(hint, now));
}
