import { isoTime, MINUTE_MS } from "../../foundation/common/time.js";
import type { Ack, Result, State } from "../../foundation/protocol/messages.js";
import type { StationMemory } from "../contract/records.js";
import type { Drone, Sighting } from "../fleet/drone.js";
import { Sortie } from "../fleet/sortie.js";
import { RECENT_COUNT } from "../journal/journal.js";
import { planDrone } from "../orders/build-route.js";
import { Orders } from "../orders/orders.js";
import type { StationParts } from "../parts.js";
import { straightHome } from "../planning/itinerary.js";
import { followProgress } from "./progress.js";

/** A launch order goes out this long before its time, to allow for the link. */
const LAUNCH_LEAD_MS = 2000;
/** How long a drone that refused or didn't answer is given no launch. */
const BENCH_MS = 30_000;
const REFUSALS_BEFORE_RECALL = 3;
/** How long after its time a launch may take, pre-flight checks included. */
const TAKE_OFF_MS = 3 * MINUTE_MS;
/** A drone in the air with no order is called home when it has only this much to spare on the way. */
const IDLE_MARGIN_S = 30;
/** After a restart, how long the feeds get to report the ships of the sorties in the air. */
const FEED_GRACE_MS = MINUTE_MS;

/** The life of each sortie: launch, progress, recall and landing. */
export class Dispatcher {
  readonly orders: Orders;
  readonly closed: { sortie: Sortie; closedMs: number }[] = [];
  /** Set when ships or drones have come free, so that the next plan shouldn't wait for the schedule. */
  wantsPlan = false;
  private sortieCount: number;
  private feedsDueMs: number;

  constructor(
    private readonly parts: StationParts,
    memory: StationMemory,
    nowMs: number,
  ) {
    this.orders = new Orders(parts);
    this.sortieCount = memory.sortieCount;
    this.feedsDueMs = nowMs + FEED_GRACE_MS;
    for (const { sortie: record, order } of memory.openSorties) {
      const drone = parts.fleet.get(record.drone);
      const sortie = Sortie.restore(record, order);
      // A silent drone may have been left on its order while its ships went to others. The later order keeps them.
      const later = memory.openSorties.filter((other) => other.order.issuedAt > order.issuedAt);
      for (const { mmsi } of later.flatMap((other) => other.order.visits)) sortie.giveUp(mmsi);
      for (const mmsi of sortie.wanted) parts.targets.restoredShips.add(mmsi);
      if (drone) drone.sortie = sortie;
      else parts.journal.store({ kind: "sortie", sortie: sortie.record(nowMs) });
    }
  }

  hearState(nowMs: number, drone: Drone, state: State): void {
    const before = drone.sighting;
    if (!this.parts.fleet.sight(nowMs, drone, state)) return;
    const { sortie } = drone;
    const sighting = drone.sighting as Sighting;
    if (sortie) {
      if (state.orderId === sortie.orderId) sortie.confirm(nowMs, state.revision ?? 0);
      if (drone.airborne && sortie.launchedMs === null) {
        sortie.launchedMs = sighting.trueAtMs;
        this.save(sortie);
      }
      followProgress(nowMs, sortie, sighting, before, this.parts);
    }
    if (state.status !== before?.state.status || sortie?.stale) this.attend(nowMs, drone);
  }

  hearAck(nowMs: number, drone: Drone, ack: Ack): void {
    const { sortie } = drone;
    if (sortie?.orderId !== ack.orderId || sortie.confirmedRevision >= ack.revision) return;
    this.parts.journal.storeSoon({ kind: "ack", drone: drone.id, time: isoTime(nowMs), ack });
    if (ack.accepted) sortie.confirm(nowMs, ack.revision);
    else if (ack.revision === sortie.order?.revision && !sortie.stale)
      this.hearRefusal(nowMs, drone, sortie, ack.reason ?? "no reason");
  }

  hearResult(nowMs: number, drone: Drone, { orderId, mmsi, outcome }: Result): void {
    const sortie = [drone.sortie, ...this.closed.map((each) => each.sortie)].find((each) => each?.orderId === orderId);
    if (sortie === drone.sortie) sortie?.leave(nowMs, mmsi);
    sortie?.noteOutcome(mmsi, outcome);
    this.attendAll(nowMs);
  }

  /** Corrects the order of the drone that is flying to this ship. */
  hearShip(nowMs: number, mmsi: number): void {
    for (const drone of this.parts.fleet.drones) if (drone.sortie?.holds(mmsi)) this.attend(nowMs, drone);
  }

  attendAll(nowMs: number): void {
    for (const drone of this.parts.fleet.drones) this.attend(nowMs, drone);
  }

  /** Sends the drone home for good. False if it is neither on a sortie nor in the air. */
  recall(nowMs: number, drone: Drone, reason: string): boolean {
    if (!drone.sortie && drone.airborne) this.open(nowMs, drone, [], reason);
    const { sortie } = drone;
    if (!sortie || sortie.recalled !== null) return sortie !== null;
    sortie.recalled = reason;
    this.save(sortie);
    drone.intended = [];
    this.wantsPlan = true;
    this.parts.journal.notify(nowMs, "warn", `Recalling ${drone.id}. ${reason}`, { drone: drone.id });
    return true;
  }

  /** The ships of the launch that is due, if nothing but a person's approval could stand in its way. */
  dueLaunch(nowMs: number, drone: Drone): number[] | null {
    const { fleet } = this.parts;
    const next = drone.intended[0];
    if (!next || drone.sortie || next.launchMs > nowMs + LAUNCH_LEAD_MS) return null;
    if (!drone.airborne && (drone.sighting?.state.status !== "ready" || nowMs < drone.readyMs())) return null;
    return (fleet.stationHold(nowMs) ?? fleet.droneHold(nowMs, drone)) === null
      ? next.visits.map(({ mmsi }) => mmsi)
      : null;
  }

  launch(nowMs: number, drone: Drone): boolean {
    const ships = this.dueLaunch(nowMs, drone);
    if (!ships || ships.some((mmsi) => this.parts.fleet.isHeldByOther(drone, mmsi))) return false;
    const launched = this.open(nowMs, drone, ships, null);
    drone.intended = launched ? drone.intended.slice(1) : [];
    return launched;
  }

  /** After an outage or a clock step, no earlier revision is sent again, and no drone is blamed for the gap. */
  resume(): void {
    for (const { sortie } of this.parts.fleet.drones) {
      if (!sortie) continue;
      sortie.stale = true;
      sortie.unansweredMs = null;
    }
  }

  shift(byMs: number): void {
    this.feedsDueMs += byMs;
    for (const drone of this.parts.fleet.drones) drone.shift(byMs);
  }

  private attend(nowMs: number, drone: Drone): void {
    const { fleet, journal, settings } = this.parts;
    if (!journal.open) return;
    if (drone.sortie && this.isOver(nowMs, drone, drone.sortie)) this.close(nowMs, drone, drone.sortie);
    const inTouch = fleet.isInTouch(nowMs, drone);
    if (inTouch && drone.sortie && isLateOffTheGround(nowMs, drone.sortie))
      this.bench(nowMs, drone, "It didn't take off");
    const reason =
      drone.sortie || inTouch ? (fleet.recallReason(nowMs, drone) ?? this.strayReason(nowMs, drone)) : null;
    if (reason !== null) this.recall(nowMs, drone, reason);
    const { sortie } = drone;
    if (!sortie) {
      if (settings.planning.launch === "auto") this.launch(nowMs, drone);
      return;
    }
    const lost = this.letGoIfLost(nowMs, drone, sortie);
    if (lost || sortie.recalled !== null || (inTouch && !this.awaitsFeeds(nowMs, sortie)))
      this.orders.update(nowMs, drone, sortie);
  }

  private strayReason(nowMs: number, drone: Drone): string | null {
    const state = drone.sighting?.state;
    if (drone.sortie) return state?.status === "servicing" ? "It is being serviced" : null;
    if (!drone.airborne) return null;
    if (state?.orderId) return "It is flying an order that this station doesn't know";
    const { site, weather } = this.parts;
    const start = planDrone(nowMs, drone, this.parts);
    const homeS = straightHome(site.conditions(weather.velocity), start, 0).landS;
    return start.leftS - homeS < IDLE_MARGIN_S ? "It has no order, and its battery is low" : null;
  }

  private bench(nowMs: number, drone: Drone, reason: string): void {
    drone.bench = { untilMs: nowMs + BENCH_MS, reason };
    this.recall(nowMs, drone, reason);
  }

  /** Tracks are not stored. Until they are back, the drone is better off with the order that it has. */
  private awaitsFeeds(nowMs: number, sortie: Sortie): boolean {
    if (sortie.route || nowMs >= this.feedsDueMs) return false;
    const next = sortie.sampling?.mmsi ?? sortie.wanted[0];
    return next !== undefined && !this.parts.traffic.get(next) && !this.parts.operator.isIgnored(next);
  }

  private letGoIfLost(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    const { fleet, journal, settings } = this.parts;
    const patienceMs = settings.safety.droneSilentS * 1000;
    const silent = fleet.isSilent(nowMs, drone);
    const deaf = sortie.unansweredMs !== null && nowMs - sortie.unansweredMs > patienceMs;
    if (!silent && !deaf) return false;
    if (!silent) drone.bench = { untilMs: nowMs + BENCH_MS, reason: "It doesn't answer its orders" };
    // One that still answers is flying to its ships until it says that it has dropped them.
    const answers = !deaf && nowMs - sortie.confirmedMs <= patienceMs;
    const hasShips = answers ? sortie.wanted.length > 0 : sortie.uncertain || [...sortie.heldShips()].length > 0;
    if (hasShips) {
      const text = `${drone.id} ${silent ? "has gone silent" : "doesn't answer its orders"}: its ships go to others`;
      journal.notify(nowMs, "warn", text, { drone: drone.id });
      this.wantsPlan = true;
      // What it has yet to confirm was written for where it was then.
      if (silent) sortie.stale = true;
    }
    if (answers) sortie.callOff();
    else sortie.letGo();
    drone.intended = [];
    return true;
  }

  private hearRefusal(nowMs: number, drone: Drone, sortie: Sortie, reason: string): void {
    this.parts.journal.notify(
      nowMs,
      "warn",
      `${drone.id} refused revision ${sortie.order?.revision} of ${sortie.orderId}: ${reason}`,
      { drone: drone.id },
    );
    if (sortie.orderedShips.length === 0) return;
    sortie.stale = true;
    // From the ground, "outdated" means that the drone has already flown this sortie.
    if (reason === "expired" || (reason === "outdated" && drone.airborne)) return;
    sortie.refusals++;
    if (drone.airborne && reason === "unable" && sortie.refusals < REFUSALS_BEFORE_RECALL) return;
    this.bench(nowMs, drone, "It refused its last order");
  }

  private isOver(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    const { fleet, settings } = this.parts;
    const { sighting } = drone;
    const skewMs = settings.safety.maxClockSkewS * 1000;
    if (!sighting || !fleet.isInTouch(nowMs, drone)) {
      // By now its battery is empty, wherever it is.
      const lastMs = Math.max(sighting?.heardMs ?? fleet.listeningMs, sortie.shipsExpireMs);
      return fleet.isSilent(nowMs, drone) && nowMs > lastMs + drone.settings.enduranceS * 1000;
    }
    if (sighting.state.status !== "ready" && sighting.state.status !== "servicing") return false;
    if (sortie.launchedMs !== null) return true;
    // A launch is off once the drone is seen on the ground after it can no longer be acting on it.
    const cancelledMs = sortie.confirmed ? sortie.confirmedMs : sortie.shipsExpireMs + skewMs;
    return sortie.orderedShips.length === 0 && sighting.trueAtMs > cancelledMs;
  }

  /** Opens a sortie, unless it would launch a drone to no ship. */
  private open(nowMs: number, drone: Drone, ships: number[], recalled: string | null): boolean {
    const openedAt = isoTime(nowMs);
    // The count alone would repeat after a lost database, and the time alone after a clock step.
    const orderId = `${drone.id}-${openedAt.slice(0, 19).replace(/[-:]/g, "")}-${this.sortieCount + 1}`;
    const sortie = new Sortie(orderId, drone.id, openedAt, Math.max(nowMs, drone.intended[0]?.launchMs ?? nowMs));
    sortie.wanted = ships;
    sortie.launchedMs = drone.airborne ? nowMs : null;
    const first = this.orders.nextOrder(nowMs, drone, sortie);
    if (!first || (first.order.visits.length === 0 && recalled === null)) return false;
    this.sortieCount++;
    sortie.uncertain = drone.airborne && Boolean(drone.sighting?.state.orderId);
    drone.sortie = sortie;
    this.save(sortie);
    this.orders.issue(nowMs, drone, sortie, first.order, first.route);
    return true;
  }

  private close(nowMs: number, drone: Drone, sortie: Sortie): void {
    const { journal, fleet } = this.parts;
    drone.sortie = null;
    journal.store({ kind: "sortie", sortie: sortie.record(nowMs) });
    if (sortie.launchedMs === null) return;
    if (this.closed.push({ sortie, closedMs: nowMs }) > RECENT_COUNT) this.closed.shift();
    if (fleet.isInTouch(nowMs, drone)) journal.notify(nowMs, "info", `${drone.id} has landed`, { drone: drone.id });
    else
      journal.notify(nowMs, "error", `${drone.id} was never heard to land, and its battery is empty by now`, {
        drone: drone.id,
      });
  }

  private save(sortie: Sortie): void {
    this.parts.journal.store({ kind: "sortie", sortie: sortie.record() });
  }
}

function isLateOffTheGround(nowMs: number, { launchedMs, launchMs, recalled }: Sortie): boolean {
  return launchedMs === null && recalled === null && nowMs > launchMs + TAKE_OFF_MS;
}
