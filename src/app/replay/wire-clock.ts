import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { isoTime } from "../../foundation/common/time.js";
import type { Order } from "../../foundation/protocol/messages.js";

/** A replay that falls further behind than this carries on from where it is, rather than rushing. */
const MAX_LAG_MS = 1000;
const SHORTEST_SLEEP_MS = 4;

/**
 * Paces a replay, and maps its times to the wall clock. Times are shifted and never scaled, so that at any
 * pace an order is one that an aircraft could fly from the moment it was issued.
 */
export class WireClock {
  private offsetMs = 0;
  private dueMs = -Infinity;

  /** Waits until the simulated second that ends at `nowMs` has lasted its share of wall time. */
  async pace(nowMs: number, speed: number): Promise<void> {
    this.dueMs += 1000 / speed;
    if (Math.abs(this.dueMs - Date.now()) > MAX_LAG_MS + 1000 / speed) this.dueMs = Date.now();
    const waitMs = this.dueMs - Date.now();
    await (waitMs >= SHORTEST_SLEEP_MS ? sleep(waitMs) : nextTurn());
    this.offsetMs = Math.round(this.dueMs - nowMs);
  }

  toWall(time: string): string {
    return isoTime(Date.parse(time) + this.offsetMs);
  }

  toLog(time: string): string {
    return isoTime(Date.parse(time) - this.offsetMs);
  }

  orderOnWall(order: Order): Order {
    return {
      ...order,
      issuedAt: this.toWall(order.issuedAt),
      expiresAt: this.toWall(order.expiresAt),
      launchAt: this.toWall(order.launchAt),
      visits: order.visits.map((visit) => ({ ...visit, eta: this.toWall(visit.eta) })),
      home: { ...order.home, eta: this.toWall(order.home.eta) },
    };
  }
}
