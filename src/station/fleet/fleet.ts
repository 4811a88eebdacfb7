import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { State } from "../../foundation/protocol/messages.js";
import { isAirborne, isOnTheGround } from "../../foundation/protocol/status.js";
import { dronesToCommand, type StationMemory } from "../contract/records.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Refusals } from "../journal/refusals.js";
import { preferredLayersM } from "../site/layers.js";
import type { Site } from "../site/site.js";
import { type Berth, type Drone, newDrone, type Sighting } from "./drone.js";
import { restoreSortie } from "./sortie.js";

/** A twin in the air that was thrown off the broker is back within this. */
const TWIN_RETURN_MS = 10_000;
/** A drone in the air says so again within this. */
const NEXT_STATE_MS = 2500;
/** No drone moves further between two states than this, and twice its airspeed. */
const JUMP_M = 500;

type FleetMemory = Pick<StationMemory, "openSorties" | "sorties">;

/** The drones, which of their states are believed, and which ships they are after. */
export class Fleet {
  private readonly list: Drone[];
  private byId: Map<string, Drone>;

  constructor(
    private readonly site: Site,
    private readonly journal: JournalWriter,
    private readonly refusals: Refusals,
    private readonly clock: ClockReader,
    /** Since when the station has been able to hear its drones. Silence before that is not theirs. */
    private listeningMs: number,
    memory: FleetMemory,
  ) {
    const { drones, bases } = site.settings;
    const heightsM = preferredLayersM(site.settings);
    this.list = dronesToCommand(drones, memory).map((drone, index) => {
      const base = index < drones.length ? bases.find(({ id }) => id === drone.base) : undefined;
      return newDrone(drone, base ? this.berthAt(base, heightsM[index]) : null);
    });
    this.byId = new Map(this.drones.map((drone) => [drone.id, drone]));
    this.restore(listeningMs, memory);
  }

  /** The same list through a reload, so a part may keep it. */
  get drones(): readonly Drone[] {
    return this.list;
  }

  /** After the settings have changed. A drone that has left them stays in the fleet if it is out, to be sent home. */
  reconfigure(nowMs: number): void {
    const { drones, bases } = this.site.settings;
    const heightsM = preferredLayersM(this.site.settings);
    const isOut = (drone: Drone): boolean => drone.sortie !== null || this.mayBeAirborne(nowMs, drone);
    const configured = drones.map((settings, index) => {
      const berth = this.berthAt(bases.find(({ id }) => id === settings.base) as LatLon, heightsM[index]);
      const drone = this.get(settings.id) ?? newDrone(settings, berth);
      drone.reconfigure(settings, berth, isOut(drone));
      return drone;
    });
    const leaving = this.list.filter((drone) => !configured.includes(drone) && isOut(drone));
    for (const drone of leaving) drone.reconfigure(drone.settings, null, true);
    // What was planned under the old settings is not launched under the new.
    for (const drone of this.list) drone.intend([]);
    this.list.splice(0, this.list.length, ...configured, ...leaving);
    this.byId = new Map(this.list.map((drone) => [drone.id, drone]));
  }

  get(id: string): Drone | undefined {
    return this.byId.get(id);
  }

  startListening(nowMs: number): void {
    this.listeningMs = nowMs;
  }

  hearPresence(nowMs: number, drone: Drone, online: boolean): void {
    drone.setPresence(online);
    if (online) drone.twins.noteConnection(nowMs);
  }

  /** Takes a state if it is fresh and in order. A delayed state and a wrong clock look alike: neither is believed. */
  sight(nowMs: number, drone: Drone, state: State): boolean {
    const timeMs = this.clock.read(state.time);
    const offsetMs = timeMs - nowMs;
    const position = this.site.plane.toPlane(state);
    if (Math.abs(offsetMs) > this.site.settings.safety.maxClockSkewS * 1000) {
      const fault = clockFault(offsetMs);
      if (drone.clockOffsetMs === null)
        this.journal.notify(nowMs, "warn", `Ignoring states from ${drone.id}: ${fault}`, { drone: drone.id });
      this.refusals.tell(nowMs, drone.id, "state", fault);
      drone.noteWrongClock({ state, position, heardMs: nowMs }, offsetMs);
      return false;
    }
    if (state.status !== "fault") drone.twins.noteState(nowMs, isAirborne(state));
    const last = drone.sighting;
    if (last && last.heardMs >= this.listeningMs && isOlder(state, last.state, this.clock)) return false;
    if (this.isDoubtfulLanding(nowMs, drone, state)) return false;
    const isHeld = this.isTwinLanding(nowMs, drone, state, position);
    drone.twins.holdLanding(isHeld ? state : null);
    if (isHeld) return false;
    drone.see({ state, position, heardMs: nowMs, trueAtMs: Math.min(timeMs, nowMs) });
    return true;
  }

  /** A landing that is waiting to be believed, if it is still fresh. It may be the last state that the drone sends. */
  heldLanding(nowMs: number, { twins }: Drone): State | null {
    const state = twins.heldLanding;
    const maxSkewMs = this.site.settings.safety.maxClockSkewS * 1000;
    return state && Math.abs(nowMs - this.clock.read(state.time)) <= maxSkewMs ? state : null;
  }

  /** The latest word of the drone, believed or not, unless it has gone silent. For stops, which need no trust. */
  lastWord(nowMs: number, { sighting, untimely }: Drone): Omit<Sighting, "trueAtMs"> | null {
    // Among timely states, an untimely one is a straggler.
    const isStraggler = sighting && untimely && untimely.heardMs - sighting.heardMs < NEXT_STATE_MS;
    const word = isStraggler ? sighting : (untimely ?? sighting);
    return word && nowMs - word.heardMs <= this.site.settings.safety.droneSilentS * 1000 ? word : null;
  }

  mayBeAirborne(nowMs: number, drone: Drone): boolean {
    const word = this.lastWord(nowMs, drone);
    return drone.airborne || (word !== null && isAirborne(word.state));
  }

  /** Heard lately, and since the last outage. */
  isInTouch(nowMs: number, drone: Drone): boolean {
    const heardMs = drone.sighting?.heardMs ?? Number.NEGATIVE_INFINITY;
    return heardMs >= this.listeningMs && !this.isSilent(nowMs, drone);
  }

  isSilent(nowMs: number, drone: Drone): boolean {
    return nowMs - this.quietSinceMs(drone) > this.site.settings.safety.droneSilentS * 1000;
  }

  quietSinceMs(drone: Drone): number {
    return Math.max(this.listeningMs, this.lastHeardMs(drone));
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

  private berthAt({ lat, lon }: LatLon, cruiseHeightM: number): Berth {
    return { home: { lat, lon }, base: this.site.plane.toPlane({ lat, lon }), cruiseHeightM };
  }

  /** Takes up the sorties that an earlier run left open, and the turnarounds after those that it closed. */
  private restore(nowMs: number, { openSorties, sorties }: FleetMemory): void {
    for (const { drone, launchedAt, closedAt } of sorties) {
      if (launchedAt && closedAt) this.get(drone)?.rememberLanding(Math.min(nowMs, this.clock.read(closedAt)));
    }
    for (const { sortie: record, order } of openSorties) {
      const sortie = restoreSortie(nowMs, record, order, this.clock);
      // A silent drone may have been left on its order while its ships went to others. The later order keeps them.
      const later = openSorties.filter((other) => other.order.issuedAt > order.issuedAt);
      for (const { mmsi } of later.flatMap((other) => other.order.visits)) {
        sortie.drop(mmsi);
        sortie.revisions.release(mmsi);
      }
      const drone = this.get(record.drone) as Drone;
      const heightM = order.cruiseHeightM ?? this.site.settings.safety.lowestCruiseHeightM;
      const mayHaveFlown = sortie.launchedMs !== null || nowMs > this.clock.read(order.expiresAt);
      drone.resume(sortie, this.berthAt(order.home, heightM), mayHaveFlown);
    }
  }

  /** With the drone's clock ahead, a late state from before the launch looks fresh, and the true ones don't. */
  private isDoubtfulLanding(nowMs: number, drone: Drone, state: State): boolean {
    const { sighting, heardAheadMs } = drone;
    if (!sighting || !(drone.airborne || drone.sortie) || isAirborne(state)) return false;
    const overtaken = drone.airborne && isOlder(state, sighting.state, this.clock);
    const laterHeardMs = overtaken ? Math.max(heardAheadMs, sighting.heardMs) : heardAheadMs;
    return nowMs - laterHeardMs < this.site.settings.safety.maxClockSkewS * 1000;
  }

  /** A drone that is suddenly on the ground may be another controller. It is believed once the one in the air stays silent. */
  private isTwinLanding(nowMs: number, drone: Drone, state: State, position: Vector): boolean {
    const { sighting, twins } = drone;
    if (!sighting || !drone.airborne || !isOnTheGround(state)) return false;
    const sinceMs = nowMs - sighting.heardMs;
    const [movedM, flownM] = [distanceM(position, sighting.position), (drone.settings.speedMps * sinceMs) / 1000];
    // With twins about, silence is not enough: it must also have had the time to fly there.
    if (twins.isSuspected(sighting.heardMs)) return sinceMs < TWIN_RETURN_MS || movedM > flownM;
    if (twins.connectedMs > sighting.heardMs) return sinceMs < TWIN_RETURN_MS;
    return sinceMs < NEXT_STATE_MS && movedM > JUMP_M + 2 * flownM;
  }
}

export type FleetReader = Omit<Fleet, "reconfigure" | "startListening" | "hearPresence" | "sight">;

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
