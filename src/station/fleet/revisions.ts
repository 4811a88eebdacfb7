import { invariant } from "../../foundation/common/invariant.js";
import type { Order, Visit } from "../../foundation/protocol/messages.js";
import type { Route } from "./route.js";

const RESEND_MS = 2000;

/** The revisions of one sortie's order: which is the latest, which the drone holds, and so which ships it may be after. */
class RevisionLedger {
  /** The highest revision, and the route that it was written from, unless it is from before a restart. */
  order: Order | null = null;
  route: Route | null = null;
  /** The last revision with a visit, for as long as the drone may be flying it. */
  orderWithShips: Order | null = null;
  /** After this, no revision with a ship in it can still be accepted. */
  shipsExpireMs = Number.NEGATIVE_INFINITY;
  /** The highest revision that the drone has shown it holds, and when it first did. */
  confirmedRevision = 0;
  confirmedMs = Number.NEGATIVE_INFINITY;
  /** Since when it has confirmed nothing although there was something to confirm. */
  unansweredMs: number | null = null;
  /** The present revision must not be sent again: the next is due whether or not anything has moved. */
  stale = false;
  /** How often the drone has said that it is unable. Each time, more battery is left unused. */
  refusals = 0;
  /** Each ship that any revision has named, as the last of them had it. */
  readonly meetings = new Map<number, Visit>();
  private sentMs = Number.NEGATIVE_INFINITY;
  private resendUntilMs = Number.NEGATIVE_INFINITY;
  /** For each ship, the last revision that had it. */
  private readonly lastRevisionWith = new Map<number, number>();

  /** `uncertain`: until it confirms a revision, the drone may be on an order unknown to this run, and so after any ship. */
  constructor(public uncertain: boolean) {}

  get confirmed(): boolean {
    return this.order !== null && this.confirmedRevision >= this.order.revision;
  }

  get orderedShips(): number[] {
    return this.order?.visits.map(({ mmsi }) => mmsi) ?? [];
  }

  /** Whether the drone may be flying to this ship, by any revision that it could be holding. */
  holds(mmsi: number): boolean {
    return this.lastRevisionWith.has(mmsi);
  }

  heldShips(): Iterable<number> {
    return this.lastRevisionWith.keys();
  }

  isResendDue(nowMs: number): boolean {
    return this.order !== null && !this.confirmed && nowMs - this.sentMs >= RESEND_MS;
  }

  /** Whether a copy sent now could expire before the next was due. */
  isAboutToExpire(nowMs: number): boolean {
    return nowMs + RESEND_MS > this.resendUntilMs;
  }

  restore(order: Order, expiresMs: number): void {
    this.adopt(order, expiresMs);
    this.stale = true;
  }

  issue(nowMs: number, order: Order, route: Route | null, lifetimeMs: number): void {
    invariant(order.revision > (this.order?.revision ?? 0), "each revision is higher than the last");
    this.resendUntilMs = nowMs + lifetimeMs;
    this.adopt(order, Math.round(this.resendUntilMs));
    this.route = route;
    this.stale = false;
    this.unansweredMs ??= nowMs;
  }

  noteSent(nowMs: number): void {
    this.sentMs = nowMs;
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

  countRefusal(): void {
    this.refusals++;
  }

  invalidate(): void {
    this.stale = true;
  }

  /** After an outage or a clock step, no earlier revision is sent again, and the drone is not blamed for the gap. */
  startAfresh(): void {
    this.stale = true;
    this.unansweredMs = null;
  }

  /** Other drones may have this ship. */
  release(mmsi: number): void {
    this.lastRevisionWith.delete(mmsi);
  }

  releaseAll(): void {
    this.lastRevisionWith.clear();
    this.uncertain = false;
  }

  private adopt(order: Order, expiresMs: number): void {
    this.order = order;
    for (const visit of order.visits) {
      this.lastRevisionWith.set(visit.mmsi, order.revision);
      this.meetings.set(visit.mmsi, visit);
    }
    if (order.visits.length === 0) return;
    this.orderWithShips = order;
    this.shipsExpireMs = expiresMs;
  }
}

/** Only its own methods write its fields. */
export type Revisions = Readonly<RevisionLedger>;

export function newRevisions(uncertain: boolean): Revisions {
  return new RevisionLedger(uncertain);
}
