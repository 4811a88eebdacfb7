import { messageOf } from "../../foundation/common/input-error.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { Ack, Result, State } from "../../foundation/protocol/messages.js";
import type { Drone, Sighting } from "../fleet/drone.js";
import type { Fleet, FleetReader } from "../fleet/fleet.js";
import type { FlightRules } from "../fleet/flight-rules.js";
import type { Sortie } from "../fleet/sortie.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Orders } from "../orders/orders.js";
import { runsIntoZone } from "../orders/way-home.js";
import { straightHome } from "../planning/itinerary.js";
import type { Operator } from "../site/operator.js";
import type { Site } from "../site/site.js";
import type { WeatherReader } from "../site/weather.js";
import type { History } from "../targets/history.js";
import type { TrafficReader } from "../traffic/traffic.js";
import { LostDrones } from "./lost-drones.js";
import type { Plans } from "./plans.js";
import { followProgress } from "./progress.js";
import { isLateOffTheGround, isOver } from "./sortie-end.js";
import type { SortieLog } from "./sortie-log.js";

const REFUSALS_BEFORE_RECALL = 3;
/** A drone in the air with no order is called home when it has only this much to spare on the way. */
const IDLE_MARGIN_S = 30;
/** After a restart, how long the feeds get to report the ships of the sorties in the air. */
const FEED_GRACE_MS = MINUTE_MS;

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  weather: WeatherReader;
  traffic: TrafficReader;
  operator: Pick<Operator, "isIgnored" | "setPaused">;
  history: Pick<History, "awaitResult">;
  fleet: FleetReader & Pick<Fleet, "sight">;
  rules: FlightRules;
  orders: Orders;
  plans: Readonly<Pick<Plans, "requestSoon" | "lastPlanId">>;
  sorties: SortieLog;
}

/** Hears each drone, and decides what it is to do next: launch, carry on, come home or stand down. */
export class Dispatcher {
  /** The fault that the station has found in itself. It stands until the operator resumes. */
  breakdown: string | null = null;
  private readonly feedsDueMs: number;
  private readonly zonesAtStart: Site["closedZones"];
  private readonly lostDrones: LostDrones;

  constructor(
    private readonly needs: Needs,
    nowMs: number,
  ) {
    this.feedsDueMs = nowMs + FEED_GRACE_MS;
    this.zonesAtStart = needs.site.closedZones;
    this.lostDrones = new LostDrones(needs.site.settings.safety, needs.fleet, needs.plans, needs.journal, needs.clock);
  }

  hearState(nowMs: number, drone: Drone, state: State): void {
    const { fleet, sorties, history, site, clock, traffic } = this.needs;
    const before = drone.sighting;
    const isBelieved = fleet.sight(nowMs, drone, state);
    const { sortie } = drone;
    if (sortie && state.orderId === sortie.orderId) this.hearRevision(nowMs, drone, sortie, state.revision ?? 0);
    if (!isBelieved) return;
    const sighting = drone.sighting as Sighting;
    if (sortie) {
      if (drone.airborne && sortie.launchedMs === null) sorties.noteLaunch(sortie, sighting.trueAtMs);
      const left = followProgress(nowMs, sortie, sighting, before, { site, clock, traffic });
      for (const mmsi of left) history.awaitResult(nowMs, mmsi);
    }
    if (state.status !== before?.state.status || sortie?.revisions.stale) this.attend(nowMs, drone);
  }

  hearAck(nowMs: number, drone: Drone, ack: Ack): void {
    const { journal, clock } = this.needs;
    const { sortie } = drone;
    if (sortie?.orderId !== ack.orderId || sortie.revisions.confirmedRevision >= ack.revision) return;
    const { revisions } = sortie;
    journal.storeSoon({ kind: "ack", drone: drone.id, time: clock.write(nowMs), ack });
    if (ack.accepted) revisions.confirm(nowMs, ack.revision);
    else if (ack.revision === revisions.order?.revision && !revisions.stale)
      this.hearRefusal(nowMs, drone, sortie, ack);
  }

  hearResult(nowMs: number, drone: Drone, { orderId, mmsi, outcome }: Result): void {
    const known = [drone.sortie, ...this.needs.sorties.closed.map((each) => each.sortie)];
    const sortie = known.find((each) => each?.orderId === orderId);
    if (sortie === drone.sortie) sortie?.leave(nowMs, mmsi);
    sortie?.noteOutcome(mmsi, outcome);
    this.attendAll(nowMs);
  }

  /** Corrects the order of the drone that is flying to this ship. */
  hearShip(nowMs: number, mmsi: number): void {
    for (const drone of this.needs.fleet.drones) if (drone.sortie?.revisions.holds(mmsi)) this.attend(nowMs, drone);
  }

  attendAll(nowMs: number): void {
    for (const drone of this.needs.fleet.drones) this.attend(nowMs, drone);
  }

  /** Lets go the launch that is waiting for a person, if there is one. */
  approve(nowMs: number, drone: Drone): boolean {
    try {
      return this.needs.sorties.launch(nowMs, drone);
    } catch (error) {
      this.breakDown(nowMs, error);
      return false;
    }
  }

  forgetBreakdown(): void {
    this.breakdown = null;
  }

  private attend(nowMs: number, drone: Drone): void {
    try {
      if (this.needs.journal.open) this.direct(nowMs, drone);
      else this.stopIfNeeded(nowMs, drone);
    } catch (error) {
      this.breakDown(nowMs, error);
    }
  }

  /** Whatever a state's time, it shows which revision the drone holds. */
  private hearRevision(nowMs: number, drone: Drone, { revisions }: Sortie, revision: number): void {
    if (revision <= (revisions.order?.revision ?? 0)) {
      revisions.confirm(nowMs, revision);
      return;
    }
    // Only a recall is ever sent without being stored.
    this.needs.sorties.recall(nowMs, drone, "It holds a later order than the database has");
    revisions.invalidate();
  }

  /** All that is done for a drone while the disk or the broker is away. */
  private stopIfNeeded(nowMs: number, drone: Drone): void {
    const { journal, orders } = this.needs;
    this.recallIfNeeded(nowMs, drone);
    const { sortie } = drone;
    // Even with no link a sortie gets its first order, which is how a restart finds it.
    if (sortie?.recalled && (journal.linkUp || !sortie.revisions.order)) orders.update(nowMs, drone, sortie, null);
  }

  private recallIfNeeded(nowMs: number, drone: Drone): void {
    const { fleet, rules, sorties } = this.needs;
    if (!drone.sortie && !fleet.lastWord(nowMs, drone)) return;
    const reason = rules.recallReason(nowMs, drone) ?? this.strayReason(nowMs, drone);
    if (reason !== null) sorties.recall(nowMs, drone, reason);
  }

  private direct(nowMs: number, drone: Drone): void {
    const { fleet, site, sorties, orders, plans } = this.needs;
    if (drone.sortie && isOver(nowMs, drone, drone.sortie, fleet, site.settings))
      sorties.close(nowMs, drone, drone.sortie);
    const inTouch = fleet.isInTouch(nowMs, drone);
    if (inTouch && drone.sortie && isLateOffTheGround(nowMs, drone.sortie))
      this.bench(nowMs, drone, "It didn't take off");
    this.recallIfNeeded(nowMs, drone);
    const { sortie } = drone;
    if (!sortie) {
      if (site.settings.planning.launch === "auto") sorties.launch(nowMs, drone);
      return;
    }
    const lost = this.lostDrones.letGoIfLost(nowMs, drone, sortie);
    if (lost || sortie.recalled !== null || (inTouch && !this.awaitsFeeds(nowMs, drone, sortie)))
      orders.update(nowMs, drone, sortie, plans.lastPlanId);
  }

  /** An invariant is broken or the code has failed, so nothing that it plans can be trusted until a person has looked. */
  breakDown(nowMs: number, error: unknown): void {
    const { fleet, journal, operator, sorties, orders } = this.needs;
    const text = `The station found a fault in itself, recalled its drones and paused launches: ${messageOf(error)}`;
    if (text !== this.breakdown) journal.notify(nowMs, "error", text);
    this.breakdown = text;
    operator.setPaused(true);
    for (const drone of fleet.drones) {
      if (!sorties.recall(nowMs, drone, "The station found a fault in itself") || !drone.sortie) continue;
      try {
        orders.update(nowMs, drone, drone.sortie, null);
      } catch {
        orders.sendHomeUnrouted(nowMs, drone, drone.sortie);
      }
    }
  }

  private strayReason(nowMs: number, drone: Drone): string | null {
    const state = drone.sighting?.state;
    if (drone.sortie) return state?.status === "servicing" ? "It is being serviced" : null;
    if (!drone.airborne) return null;
    if (state?.orderId) return "It is flying an order that this station doesn't know";
    const { site, weather, orders } = this.needs;
    const start = orders.planDrone(nowMs, drone);
    const homeS = straightHome(site.conditions(weather.velocity), start, 0).landS;
    return start.leftS - homeS < IDLE_MARGIN_S ? "It has no order, and its battery is low" : null;
  }

  private bench(nowMs: number, drone: Drone, reason: string): void {
    drone.bench(nowMs, reason);
    this.needs.sorties.recall(nowMs, drone, reason);
  }

  /** Tracks are not stored. Until they are back, the drone is better off with the order that it has. */
  private awaitsFeeds(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    if (sortie.revisions.route || nowMs >= this.feedsDueMs) return false;
    const { order } = sortie.revisions;
    if (order && runsIntoZone(order, drone.sighting?.position ?? drone.base, this.needs.site, this.zonesAtStart))
      return false;
    const next = sortie.sampling?.mmsi ?? sortie.wanted[0];
    return next !== undefined && !this.needs.traffic.get(next) && !this.needs.operator.isIgnored(next);
  }

  private hearRefusal(nowMs: number, drone: Drone, { revisions }: Sortie, { orderId, revision, reason }: Ack): void {
    const text = `${drone.id} refused revision ${revision} of ${orderId}: ${reason ?? "no reason"}`;
    this.needs.journal.notify(nowMs, "warn", text, { drone: drone.id });
    if (revisions.orderedShips.length === 0) return;
    revisions.invalidate();
    // From the ground, "outdated" means that the drone has already flown this sortie.
    if (reason === "expired" || (reason === "outdated" && drone.airborne)) return;
    revisions.countRefusal();
    if (drone.airborne && reason === "unable" && revisions.refusals < REFUSALS_BEFORE_RECALL) return;
    this.bench(nowMs, drone, "It refused its last order");
  }
}
