import { isoTime } from "../../foundation/common/time.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { SortieRecord } from "../contract/records.js";
import type { Route } from "./route.js";

/** One flight under one order id, from its first order until the drone is down. */
export class Sortie {
  /** The highest revision, and the route that it was written from, unless it is from before a restart. */
  order: Order | null = null;
  route: Route | null = null;
  /** The last revision with a visit, for as long as the drone may be flying it. */
  orderWithShips: Order | null = null;
  /** The ships that the plan wants it to visit, and since when. */
  wanted: number[] = [];
  wantedMs = Number.NEGATIVE_INFINITY;
  launchedMs: number | null = null;
  recalled: string | null = null;
  sampling: { mmsi: number; sinceMs: number } | null = null;
  readonly flown: { mmsi: number; etaMs: number; outcome: "sampled" | "missed" | null }[] = [];

  /** The highest revision that the drone has shown it holds, and when it first did. */
  confirmedRevision = 0;
  confirmedMs = Number.NEGATIVE_INFINITY;
  /** Since when it has confirmed nothing although there was something to confirm. */
  unansweredMs: number | null = null;
  sentMs = Number.NEGATIVE_INFINITY;
  resendUntilMs = Number.NEGATIVE_INFINITY;
  /** After this, no revision with a ship in it can still be accepted. */
  shipsExpireMs = Number.NEGATIVE_INFINITY;
  /** The present revision must not be sent again: the next is due whether or not anything has moved. */
  stale = false;
  /** How often the drone has said that it is unable. Each time, more battery is left unused. */
  refusals = 0;
  /** Until it confirms a revision, the drone may be on an order unknown to this run, and so flying to any ship. */
  uncertain = false;
  /** For each ship, the last revision that had it. */
  private readonly lastRevisionWith = new Map<number, number>();

  constructor(
    readonly orderId: string,
    readonly drone: string,
    readonly openedAt: string,
    public launchMs: number,
  ) {}

  static restore(record: SortieRecord, order: Order): Sortie {
    const sortie = new Sortie(record.orderId, record.drone, record.openedAt, Date.parse(order.launchAt));
    sortie.launchedMs = record.launchedAt === null ? null : Date.parse(record.launchedAt);
    sortie.recalled = record.recalled;
    sortie.wanted = order.visits.map(({ mmsi }) => mmsi);
    sortie.adopt(order, null);
    sortie.uncertain = true;
    sortie.stale = true;
    return sortie;
  }

  get confirmed(): boolean {
    return this.order !== null && this.confirmedRevision >= this.order.revision;
  }

  get orderedShips(): number[] {
    return this.order?.visits.map(({ mmsi }) => mmsi) ?? [];
  }

  adopt(order: Order, route: Route | null): void {
    this.order = order;
    this.route = route;
    this.stale = false;
    for (const { mmsi } of order.visits) this.lastRevisionWith.set(mmsi, order.revision);
    if (order.visits.length === 0) return;
    this.orderWithShips = order;
    this.shipsExpireMs = Date.parse(order.expiresAt);
  }

  confirm(nowMs: number, revision: number): void {
    if (revision <= this.confirmedRevision || !this.order || revision > this.order.revision) return;
    this.confirmedRevision = revision;
    this.confirmedMs = nowMs;
    // After a restart or an outage, the wait for an answer starts only when something is sent again.
    if (this.unansweredMs !== null) this.unansweredMs = this.confirmed ? null : nowMs;
    if (this.confirmed) this.uncertain = false;
    if (revision > (this.orderWithShips?.revision ?? 0)) this.orderWithShips = null;
    for (const [mmsi, last] of this.lastRevisionWith) if (last < revision) this.lastRevisionWith.delete(mmsi);
  }

  /** Whether the drone may be flying to this ship, by any revision that it could be holding. */
  holds(mmsi: number): boolean {
    return this.lastRevisionWith.has(mmsi);
  }

  heldShips(): Iterable<number> {
    return this.lastRevisionWith.keys();
  }

  /** The next revision is to have no ships. */
  callOff(): void {
    this.wanted = [];
    this.sampling = null;
  }

  /** The drone is out of touch: other drones may have its ships. */
  letGo(): void {
    this.callOff();
    this.lastRevisionWith.clear();
    this.uncertain = false;
  }

  /** Another drone has this ship. */
  giveUp(mmsi: number): void {
    this.lastRevisionWith.delete(mmsi);
    this.wanted = this.wanted.filter((each) => each !== mmsi);
  }

  /** The drone is done with this ship. */
  leave(nowMs: number, mmsi: number): void {
    const sinceMs = this.sampling?.mmsi === mmsi ? this.sampling.sinceMs : nowMs;
    if (this.sampling?.mmsi === mmsi) this.sampling = null;
    this.wanted = this.wanted.filter((each) => each !== mmsi);
    if (!this.flown.some((visit) => visit.mmsi === mmsi && visit.outcome === null)) {
      this.flown.push({ mmsi, etaMs: sinceMs, outcome: null });
    }
  }

  noteOutcome(mmsi: number, outcome: "sampled" | "missed"): void {
    const visit = this.flown.findLast((each) => each.mmsi === mmsi);
    if (visit) visit.outcome = outcome;
  }

  record(closedMs: number | null = null): SortieRecord {
    const { orderId, drone, openedAt, recalled } = this;
    const [launchedAt, closedAt] = [this.launchedMs, closedMs].map((timeMs) =>
      timeMs === null ? null : isoTime(timeMs),
    );
    return { orderId, drone, openedAt, launchedAt, closedAt, recalled };
  }

  shift(byMs: number): void {
    this.launchMs += byMs;
    this.wantedMs += byMs;
    this.confirmedMs += byMs;
    this.sentMs += byMs;
    this.shipsExpireMs += byMs;
    if (this.launchedMs !== null) this.launchedMs += byMs;
    if (this.sampling) this.sampling.sinceMs += byMs;
    this.route = null;
  }
}
