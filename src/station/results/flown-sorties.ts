import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Visit } from "../../foundation/protocol/messages.js";
import { MEMORY_SORTIES, type SortieRecord, type StationMemory } from "../contract/records.js";

/** A result that comes later than this many sorties is judged without the sortie's ships. */
const WITH_MEETINGS = 100;
const NONE: FlownSortie["meetings"] = new Map();

export interface FlownSortie {
  record: SortieRecord;
  /** The record's times, read before the clock could step. */
  openedMs: number;
  closedMs: number | null;
  /** Of one that an earlier run left open. The config's base may have changed since. */
  home?: LatLon;
  /** The ships that it was sent to, as last ordered. */
  meetings: ReadonlyMap<number, Visit>;
  /** Whether those are all that it was ever sent to. */
  isWhole: boolean;
}

/** The sorties that a result may belong to. */
export class FlownSorties {
  /** Oldest first. */
  private readonly byOrderId = new Map<string, FlownSortie>();

  constructor(
    private readonly clock: ClockReader,
    { sorties, openSorties }: Pick<StationMemory, "sorties" | "openSorties">,
  ) {
    for (const record of sorties) this.keep(record, NONE, false);
    for (const { sortie: record, order } of openSorties) {
      const meetings = new Map(order.visits.map((visit) => [visit.mmsi, visit]));
      this.keep(record, meetings, false).home = order.home;
    }
  }

  get(orderId: string): FlownSortie | undefined {
    return this.byOrderId.get(orderId);
  }

  note(record: SortieRecord, meetings: ReadonlyMap<number, Visit>): void {
    const known = this.byOrderId.get(record.orderId);
    this.keep(record, meetings, known?.isWhole ?? true);
    if (known) return;
    const all = [...this.byOrderId.values()];
    const old = all.at(-WITH_MEETINGS);
    if (old?.record.closedAt) Object.assign(old, { meetings: NONE, isWhole: false });
    if (all.length > MEMORY_SORTIES) this.byOrderId.delete(all[0].record.orderId);
  }

  private keep(record: SortieRecord, meetings: FlownSortie["meetings"], isWhole: boolean): FlownSortie {
    const { openedMs = this.clock.read(record.openedAt), home } = this.get(record.orderId) ?? {};
    const closedMs = record.closedAt === null ? null : this.clock.read(record.closedAt);
    const sortie = { record, openedMs, closedMs, home, meetings, isWhole };
    this.byOrderId.set(record.orderId, sortie);
    return sortie;
  }
}
