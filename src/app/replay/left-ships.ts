import { MISS_REASONS } from "../../sim/referee.js";
import type { FlownSortie } from "../../sim/sorties.js";
import type { ShipView } from "../../station/contract/view-types.js";

/** A ship that was under way in the area and was not inspected. */
export interface LeftShip {
  mmsi: number;
  name: string | null;
  shipType: number | null;
  reason: string;
}

/** By then the station has had a plan in which to consider the report. */
const ASK_AFTER_MS = 15_000;
const PLANNED = "Planned for, but it stopped or left, or the log ended, before a drone came";
const UNASKED = "Under way in the area only as the log ended";

interface Seen {
  name: string | null;
  shipType: number | null;
  /** How often the station gave each reason, the latest last. */
  reasons: Map<string, number>;
}

/** Keeps asking the station why it is not inspecting each ship that is under way in the area. */
export class LeftShips {
  private readonly ships = new Map<number, Seen>();
  private readonly dueMs = new Map<number, number>();

  get underWay(): number {
    return this.ships.size;
  }

  heard(mmsi: number, nowMs: number): void {
    if (!this.ships.has(mmsi)) this.ships.set(mmsi, { name: null, shipType: null, reasons: new Map() });
    if (!this.dueMs.has(mmsi)) this.dueMs.set(mmsi, nowMs + ASK_AFTER_MS);
  }

  ask(nowMs: number, viewOf: (mmsi: number) => ShipView | undefined): void {
    for (const [mmsi, dueMs] of this.dueMs) {
      if (dueMs > nowMs) return;
      this.dueMs.delete(mmsi);
      const [seen, view] = [this.ships.get(mmsi), viewOf(mmsi)];
      if (!seen || !view) continue;
      seen.name = view.name ?? seen.name;
      seen.shipType = view.shipType ?? seen.shipType;
      const reason = view.state === "assigned" ? PLANNED : view.reason;
      const times = seen.reasons.get(reason) ?? 0;
      seen.reasons.delete(reason);
      seen.reasons.set(reason, times + 1);
    }
  }

  /** A ship's reason is that of its last failed visit, or else the one that the station gave most often. */
  list(sorties: readonly FlownSortie[]): LeftShip[] {
    const inspected = new Set(sorties.flatMap(({ inspections }) => inspections.map(({ mmsi }) => mmsi)));
    const misses = new Map(sorties.flatMap(({ misses }) => misses.map(({ mmsi, reason }) => [mmsi, reason] as const)));
    return [...this.ships]
      .filter(([mmsi]) => !inspected.has(mmsi))
      .map(([mmsi, { name, shipType, reasons }]) => {
        const miss = misses.get(mmsi);
        const usual = [...reasons].sort((a, b) => a[1] - b[1]).at(-1)?.[0] ?? UNASKED;
        return { mmsi, name, shipType, reason: miss ? `Visited, but ${MISS_REASONS[miss]}` : usual };
      })
      .sort((a, b) => a.mmsi - b.mmsi);
  }
}

/** The commonest reason first. Each ship is its name and number. */
export function byReason(ships: readonly LeftShip[]): { reason: string; ships: string[] }[] {
  const groups = new Map<string, string[]>();
  for (const { mmsi, name, reason } of ships) {
    if (!groups.has(reason)) groups.set(reason, []);
    groups.get(reason)?.push(name ? `${name} (${mmsi})` : String(mmsi));
  }
  return [...groups]
    .map(([reason, names]) => ({ reason, ships: names }))
    .sort((a, b) => b.ships.length - a.ships.length);
}
