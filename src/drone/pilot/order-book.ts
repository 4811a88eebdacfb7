import type { Order } from "../../foundation/protocol/messages.js";

/** Orders expire within a minute or so; this is many sorties' worth. */
const REMEMBERED = 64;

export interface Refusal {
  reason: "expired" | "outdated" | "invalid" | "unable";
  /** For the log. */
  detail: string;
}

/** What the drone has been told, so that repeats, stragglers and finished sorties get the right answer. */
export class OrderBook {
  private readonly sorties = new Map<string, { revision: number; flown: boolean }>();
  /** The station acts on a refusal, so a copy of the same order must not be accepted later. */
  private readonly refusals = new Map<string, Refusal>();

  /** The answer that the protocol alone gives. "settled" is accepted and changes nothing; "new" is yet to be judged. */
  screen(order: Order, lateS: number): Refusal | "settled" | "new" {
    const known = this.sorties.get(order.orderId);
    if (known?.revision === order.revision) return "settled";
    if (lateS > 0) return { reason: "expired", detail: `it expired ${lateS.toFixed(1)} s ago by this clock` };
    if (known && order.revision < known.revision) {
      return { reason: "outdated", detail: `revision ${known.revision} came first` };
    }
    if (known?.flown) {
      return order.visits.length === 0 ? "settled" : { reason: "outdated", detail: "that sortie is over" };
    }
    return (this.refusals.size > 0 && this.refusals.get(keyOf(order))) || "new";
  }

  knows(orderId: string): boolean {
    return this.sorties.has(orderId);
  }

  accept({ orderId, revision }: Order): void {
    remember(this.sorties, orderId, { revision, flown: false });
  }

  refuse(order: Order, refusal: Refusal): void {
    remember(this.refusals, keyOf(order), refusal);
  }

  /** No later revision may start this sortie again. */
  close(orderId: string): void {
    remember(this.sorties, orderId, { revision: this.sorties.get(orderId)?.revision ?? -1, flown: true });
  }
}

function keyOf({ orderId, revision, visits }: Order): string {
  return JSON.stringify([orderId, revision, visits]);
}

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key);
  map.set(key, value);
  const [oldest] = map.keys();
  if (map.size > REMEMBERED) map.delete(oldest);
}
