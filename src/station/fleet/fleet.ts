import { magnitude } from "../../foundation/geo/vector.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { Journal } from "../journal/journal.js";
import type { Operator } from "../site/operator.js";
import type { Site } from "../site/site.js";
import type { Weather } from "../site/weather.js";
import { Drone } from "./drone.js";

/** A launch needs a state at least this recent. */
const LAUNCH_FRESHNESS_MS = 15_000;
/** In a wind above this share of its airspeed, a drone makes too little headway to be sure of home. */
const MAX_WIND_SHARE = 0.8;
const SERVICING_OVERDUE_MS = 60_000;

/** The drones, and the rules for when one may fly. */
export class Fleet {
  readonly drones: Drone[];
  private readonly byId: Map<string, Drone>;

  constructor(
    private readonly site: Site,
    private readonly journal: Journal,
    private readonly weather: Weather,
    private readonly operator: Operator,
    /** Since when the station has been able to hear its drones. Silence before that is not theirs. */
    public listeningMs: number,
  ) {
    const { drones, bases } = site.settings;
    const heightsM = site.cruiseHeightsM();
    this.drones = drones.map((drone, index) => {
      const { lat, lon } = bases[bases.findIndex(({ id }) => id === drone.base)];
      return new Drone(drone, { lat, lon }, site.plane.toPlane({ lat, lon }), heightsM[index]);
    });
    this.byId = new Map(this.drones.map((drone) => [drone.id, drone]));
  }

  get(id: string): Drone | undefined {
    return this.byId.get(id);
  }

  /** Takes a state if it is fresh and in order. A delayed state and a wrong clock look alike: neither is used. */
  sight(nowMs: number, drone: Drone, state: State): boolean {
    const timeMs = Date.parse(state.time);
    const offsetMs = timeMs - nowMs;
    if (Math.abs(offsetMs) > this.site.settings.safety.maxClockSkewS * 1000) {
      if (drone.clockOffsetMs === null) {
        this.journal.notify(nowMs, "warn", `Ignoring states from ${drone.id}: ${clockFault(offsetMs)}`, {
          drone: drone.id,
        });
      }
      drone.clockOffsetMs = offsetMs;
      if (offsetMs > 0) drone.heardAheadMs = nowMs;
      return false;
    }
    const last = drone.sighting;
    if (last && last.heardMs >= this.listeningMs && isOlder(state, last.state)) return false;
    if (this.isDoubtfulLanding(nowMs, drone, state)) return false;
    if (drone.airborne && !isAirborne(state)) drone.landedMs = Math.min(timeMs, nowMs);
    if (state.status === "servicing" && last?.state.status !== "servicing") drone.servicingSinceMs = nowMs;
    drone.sighting = {
      state,
      position: this.site.plane.toPlane(state),
      heardMs: nowMs,
      trueAtMs: Math.min(timeMs, nowMs),
    };
    drone.clockOffsetMs = null;
    drone.offline = false;
    return true;
  }

  /** With the drone's clock ahead, a late state from before the launch looks fresh, and the true ones don't. */
  private isDoubtfulLanding(nowMs: number, drone: Drone, state: State): boolean {
    const { sighting, heardAheadMs } = drone;
    if (!sighting || !(drone.airborne || drone.sortie) || isAirborne(state)) return false;
    const overtaken = drone.airborne && isOlder(state, sighting.state);
    const laterHeardMs = overtaken ? Math.max(heardAheadMs, sighting.heardMs) : heardAheadMs;
    return nowMs - laterHeardMs < this.site.settings.safety.maxClockSkewS * 1000;
  }

  /** Heard lately, and since the last outage. */
  isInTouch(nowMs: number, drone: Drone): boolean {
    const heardMs = drone.sighting?.heardMs ?? Number.NEGATIVE_INFINITY;
    return heardMs >= this.listeningMs && !this.isSilent(nowMs, drone);
  }

  isSilent(nowMs: number, drone: Drone): boolean {
    const heardMs = Math.max(this.listeningMs, drone.sighting?.heardMs ?? this.listeningMs);
    return nowMs - heardMs > this.site.settings.safety.droneSilentS * 1000;
  }

  /** Why this drone must not be in the air. */
  recallReason(nowMs: number, drone: Drone): string | null {
    if (this.operator.isGrounded(drone.id)) return "Grounded by the operator";
    if (drone.sighting?.state.status === "fault") return "It reports a fault";
    const tooSlow = magnitude(this.weather.velocity) > MAX_WIND_SHARE * drone.settings.speedMps;
    return tooSlow || this.weather.tooStrong(nowMs) ? "The wind is too strong" : null;
  }

  /** Why no drone may launch. */
  stationHold(nowMs: number): string | null {
    if (this.operator.paused) return "Launches are paused";
    if (this.weather.tooStrong(nowMs)) return "The wind is too strong";
    if (this.journal.storageError !== null) return "The database can't be written";
    return this.journal.linkUp ? null : "The broker is not connected";
  }

  /** Why this drone can't be counted on for any ship. */
  droneHold(nowMs: number, drone: Drone): string | null {
    if (!this.isInTouch(nowMs, drone)) {
      if (drone.clockOffsetMs !== null) return `Not trusted: ${clockFault(drone.clockOffsetMs)}`;
      return drone.sighting ? "Not heard lately" : "Not heard yet";
    }
    if (drone.bench && nowMs < drone.bench.untilMs) return drone.bench.reason;
    if (!drone.sortie && (drone.offline || nowMs - (drone.sighting?.heardMs ?? 0) > LAUNCH_FRESHNESS_MS))
      return "Not heard lately";
    if (drone.sighting?.state.status === "servicing" && nowMs > drone.readyMs() + SERVICING_OVERDUE_MS) {
      return "Its turnaround is overdue";
    }
    return this.recallReason(nowMs, drone) ?? drone.sortie?.recalled ?? null;
  }

  /** Whether another drone may be flying to this ship. */
  isHeldByOther(drone: Drone, mmsi: number): boolean {
    if (drone.sortie?.holds(mmsi)) return false;
    return this.drones.some(
      (other) => other !== drone && other.sortie && (other.sortie.uncertain || other.sortie.holds(mmsi)),
    );
  }

  *heldShips(): Iterable<number> {
    for (const { sortie } of this.drones) if (sortie) yield* sortie.heldShips();
  }
}

/** Two states may bear the same time. Then one that may be from just before a launch or a dwell waits for the next. */
function isOlder(state: State, last: State): boolean {
  const laterMs = Date.parse(state.time) - Date.parse(last.time);
  if (laterMs !== 0) return laterMs < 0;
  return (isAirborne(last) && state.status === "ready") || (last.status === "sampling" && state.status === "flying");
}

function clockFault(offsetMs: number): string {
  const seconds = Math.round(Math.abs(offsetMs) / 1000);
  return offsetMs > 0
    ? `its clock is ${seconds} s ahead`
    : `its clock is ${seconds} s behind, or its messages are that late`;
}
