import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { StationMemory } from "../contract/records.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Site } from "../site/site.js";
import { type Drone, newDrone } from "./drone.js";
import { restoreSortie } from "./sortie.js";

/** The drones, which of their states are believed, and which ships they are after. */
export class Fleet {
  readonly drones: readonly Drone[];
  private readonly byId: Map<string, Drone>;

  constructor(
    private readonly site: Site,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
    /** Since when the station has been able to hear its drones. Silence before that is not theirs. */
    private listeningMs: number,
  ) {
    const { drones, bases } = site.settings;
    const heightsM = site.cruiseHeightsM();
    this.drones = drones.map((drone, index) => {
      const { lat, lon } = bases[bases.findIndex(({ id }) => id === drone.base)];
      return newDrone(drone, {
        home: { lat, lon },
        base: site.plane.toPlane({ lat, lon }),
        cruiseHeightM: heightsM[index],
      });
    });
    this.byId = new Map(this.drones.map((drone) => [drone.id, drone]));
  }

  get(id: string): Drone | undefined {
    return this.byId.get(id);
  }

  /** Takes up the sorties that an earlier run left open. */
  restore(nowMs: number, open: StationMemory["openSorties"]): void {
    for (const { sortie: record, order } of open) {
      const sortie = restoreSortie(record, order, this.clock);
      // A silent drone may have been left on its order while its ships went to others. The later order keeps them.
      const later = open.filter((other) => other.order.issuedAt > order.issuedAt);
      for (const { mmsi } of later.flatMap((other) => other.order.visits)) {
        sortie.drop(mmsi);
        sortie.revisions.release(mmsi);
      }
      const drone = this.get(record.drone);
      if (drone) drone.open(sortie);
      else this.journal.store({ kind: "sortie", sortie: sortie.record(this.clock, nowMs) });
    }
  }

  startListening(nowMs: number): void {
    this.listeningMs = nowMs;
  }

  /** Takes a state if it is fresh and in order. A delayed state and a wrong clock look alike: neither is used. */
  sight(nowMs: number, drone: Drone, state: State): boolean {
    const timeMs = this.clock.read(state.time);
    const offsetMs = timeMs - nowMs;
    if (Math.abs(offsetMs) > this.site.settings.safety.maxClockSkewS * 1000) {
      if (drone.clockOffsetMs === null) {
        this.journal.notify(nowMs, "warn", `Ignoring states from ${drone.id}: ${clockFault(offsetMs)}`, {
          drone: drone.id,
        });
      }
      drone.noteWrongClock(nowMs, offsetMs);
      return false;
    }
    const last = drone.sighting;
    if (last && last.heardMs >= this.listeningMs && isOlder(state, last.state, this.clock)) return false;
    if (this.isDoubtfulLanding(nowMs, drone, state)) return false;
    const position = this.site.plane.toPlane(state);
    drone.see({ state, position, heardMs: nowMs, trueAtMs: Math.min(timeMs, nowMs) });
    return true;
  }

  /** With the drone's clock ahead, a late state from before the launch looks fresh, and the true ones don't. */
  private isDoubtfulLanding(nowMs: number, drone: Drone, state: State): boolean {
    const { sighting, heardAheadMs } = drone;
    if (!sighting || !(drone.airborne || drone.sortie) || isAirborne(state)) return false;
    const overtaken = drone.airborne && isOlder(state, sighting.state, this.clock);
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

  /** When its last state was believed, or else when the station began to listen. */
  lastHeardMs(drone: Drone): number {
    return drone.sighting?.heardMs ?? this.listeningMs;
  }

  /** Whether another drone may be flying to this ship. */
  isHeldByOther(drone: Drone, mmsi: number): boolean {
    if (drone.sortie?.revisions.holds(mmsi)) return false;
    return this.drones.some(
      (other) =>
        other !== drone && other.sortie && (other.sortie.revisions.uncertain || other.sortie.revisions.holds(mmsi)),
    );
  }

  *heldShips(): Iterable<number> {
    for (const { sortie } of this.drones) if (sortie) yield* sortie.revisions.heldShips();
  }
}

export type FleetReader = Omit<Fleet, "restore" | "startListening" | "sight">;

/** Two states may bear the same time. Then one that may be from just before a launch or a dwell waits for the next. */
function isOlder(state: State, last: State, clock: ClockReader): boolean {
  const laterMs = clock.read(state.time) - clock.read(last.time);
  if (laterMs !== 0) return laterMs < 0;
  return (isAirborne(last) && state.status === "ready") || (last.status === "sampling" && state.status === "flying");
}

export function clockFault(offsetMs: number): string {
  const seconds = Math.round(Math.abs(offsetMs) / 1000);
  return offsetMs > 0
    ? `its clock is ${seconds} s ahead`
    : `its clock is ${seconds} s behind, or its messages are that late`;
}
