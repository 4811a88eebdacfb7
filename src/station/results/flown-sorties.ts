import type { Visit } from "../../foundation/protocol/messages.js";
import { MEMORY_SORTIES, type SortieRecord } from "../contract/records.js";

/** A result that comes later than this many sorties is judged without the sortie's ships. */
const WITH_MEETINGS = 100;

export interface FlownSortie {
  record: SortieRecord;
  /** Each ship that it was ever sent to, as last ordered. Null if some of them are no longer known. */
  meetings: ReadonlyMap<number, Visit> | null;
}

/** The sorties that a result may belong to. */
export class FlownSorties {
  /** Oldest first. */
  private readonly byOrderId = new Map<string, FlownSortie>();

  constructor(earlier: readonly SortieRecord[]) {
    for (const record of earlier) this.byOrderId.set(record.orderId, { record, meetings: null });
  }

  get(orderId: string): FlownSortie | undefined {
    return this.byOrderId.get(orderId);
  }

  note(record: SortieRecord, meetings: ReadonlyMap<number, Visit>): void {
    const known = this.byOrderId.get(record.orderId);
    this.byOrderId.set(record.orderId, { record, meetings: known ? known.meetings : meetings });
    if (known) return;
    const all = [...this.byOrderId.values()];
    const old = all.at(-WITH_MEETINGS);
    if (old?.record.closedAt) old.meetings = null;
    if (all.length > MEMORY_SORTIES) this.byOrderId.delete(all[0].record.orderId);
  }
}
