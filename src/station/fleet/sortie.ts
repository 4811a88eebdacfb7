import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { SortieRecord } from "../contract/records.js";
import { newRevisions, type Revisions } from "./revisions.js";

type Outcome = "sampled" | "missed";

export interface SortieStart {
  orderId: string;
  drone: string;
  openedAt: string;
  launchMs: number;
  /** Null while the drone is on the ground. */
  launchedMs: number | null;
  ships: readonly number[];
  /** The drone may be on an order that this run has not issued. */
  uncertain: boolean;
}

/** One flight under one order id, from its first order until the drone is down. */
class SortieState {
  readonly orderId: string;
  readonly drone: string;
  readonly openedAt: string;
  readonly revisions: Revisions;
  launchMs: number;
  isPutOff = false;
  launchedMs: number | null;
  /** The ships that the plan wants it to visit, and since when. */
  wanted: readonly number[];
  wantedMs = Number.NEGATIVE_INFINITY;
  /** Why it was sent home for good. */
  recalled: string | null = null;
  sampling: Readonly<{ mmsi: number; sinceMs: number }> | null = null;
  flown: readonly Readonly<{ mmsi: number; etaMs: number; outcome: Outcome | null }>[] = [];

  constructor(start: SortieStart) {
    this.orderId = start.orderId;
    this.drone = start.drone;
    this.openedAt = start.openedAt;
    this.launchMs = start.launchMs;
    this.launchedMs = start.launchedMs;
    this.wanted = start.ships;
    this.revisions = newRevisions(start.uncertain);
  }

  putOff(untilMs: number): void {
    this.launchMs = untilMs;
    this.isPutOff = true;
    this.revisions.invalidate();
  }

  noteLaunch(atMs: number): void {
    this.launchedMs ??= atMs;
  }

  /** The launch began, but the aircraft never left the ground. */
  undoLaunch(): void {
    this.launchedMs = null;
  }

  want(nowMs: number, ships: readonly number[]): void {
    this.wanted = ships;
    this.wantedMs = nowMs;
  }

  keepOnly(isKept: (mmsi: number) => boolean): void {
    this.wanted = this.wanted.filter(isKept);
  }

  drop(mmsi: number): void {
    this.keepOnly((each) => each !== mmsi);
  }

  startSampling(mmsi: number, sinceMs: number): void {
    this.sampling = { mmsi, sinceMs };
  }

  stopSampling(): void {
    this.sampling = null;
  }

  /** The next revision is to have no ships. */
  callOff(): void {
    this.wanted = [];
    this.sampling = null;
  }

  recall(reason: string): void {
    this.recalled ??= reason;
  }

  /** The drone is done with this ship. */
  leave(nowMs: number, mmsi: number): void {
    const sinceMs = this.sampling?.mmsi === mmsi ? this.sampling.sinceMs : nowMs;
    if (this.sampling?.mmsi === mmsi) this.sampling = null;
    this.drop(mmsi);
    if (!this.flown.some((visit) => visit.mmsi === mmsi && visit.outcome === null)) {
      this.flown = [...this.flown, { mmsi, etaMs: sinceMs, outcome: null }];
    }
  }

  noteOutcome(mmsi: number, outcome: Outcome): void {
    const index = this.flown.findLastIndex((each) => each.mmsi === mmsi);
    if (index >= 0) this.flown = this.flown.with(index, { ...this.flown[index], outcome });
  }

  record(clock: ClockReader, closedMs: number | null = null): SortieRecord {
    const { orderId, drone, openedAt, recalled } = this;
    const [launchedAt, closedAt] = [this.launchedMs, closedMs].map((timeMs) =>
      timeMs === null ? null : clock.write(timeMs),
    );
    return { orderId, drone, openedAt, launchedAt, closedAt, recalled };
  }
}

/** Only its own methods write its fields. */
export type Sortie = Readonly<SortieState>;

export function newSortie(start: SortieStart): Sortie {
  return new SortieState(start);
}

/**
 * A sortie that an earlier run left open, with its highest stored revision. That run's clock may have been ahead, so no
 * time is taken to be later than it would be for an order written now.
 */
export function restoreSortie(nowMs: number, record: SortieRecord, order: Order, clock: ClockReader): Sortie {
  const aheadMs = Math.max(0, clock.read(order.issuedAt) - nowMs);
  const sortie = newSortie({
    ...record,
    launchMs: clock.read(order.launchAt) - aheadMs,
    launchedMs: record.launchedAt === null ? null : Math.min(nowMs, clock.read(record.launchedAt)),
    ships: order.visits.map(({ mmsi }) => mmsi),
    uncertain: true,
  });
  if (record.recalled !== null) sortie.recall(record.recalled);
  sortie.revisions.restore(order, clock.read(order.expiresAt) - aheadMs);
  return sortie;
}
