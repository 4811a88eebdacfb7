import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD } from "../../foundation/geo/vector.js";

/** A place where a ship was, with how many ships came within about `BUSY_RADIUS_KM` of it. */
export interface Water extends LatLon {
  ships: number;
}

interface Cell extends LatLon {
  ships: Set<number>;
}

export const BUSY_RADIUS_KM = 10;
const CELL_KM = 4;
const CELL_DEG = CELL_KM / 111.2;
/** Past this many visits of a ship to a cell, the rest of the log is not counted, so that memory stays bounded. */
const MAX_VISITS = 300_000;
const MAX_CELLS = 60_000;

/** Cells are about square at any latitude, so a row nearer a pole has fewer. */
function cellsInRow(row: number): number {
  return Math.max(1, Math.round((360 * Math.cos(row * CELL_DEG * DEGREE_RAD)) / CELL_DEG));
}

function keyOf(row: number, lon: number): number {
  const count = cellsInRow(row);
  return row * 16_384 + (Math.floor(((wrapDeg(lon) + 180) / 360) * count) % count);
}

/** Finds the water that most ships pass through. Ships are counted, not reports, so one busy ferry is one ship. */
export class BusyWater {
  private readonly cells = new Map<number, Cell>();
  private visits = 0;

  add(mmsi: number, lat: number, lon: number): void {
    // Receivers with no fix report 0, 0.
    if (this.visits >= MAX_VISITS || (lat === 0 && lon === 0)) return;
    const key = keyOf(Math.round(lat / CELL_DEG), lon);
    let cell = this.cells.get(key);
    if (!cell) {
      if (this.cells.size >= MAX_CELLS) return;
      cell = { lat, lon, ships: new Set() };
      this.cells.set(key, cell);
    }
    if (cell.ships.has(mmsi)) return;
    cell.ships.add(mmsi);
    this.visits++;
  }

  /** Of the cells with most ships around them, the one with most in it. */
  busiest(): Water | null {
    let best: Water | null = null;
    for (const cell of [...this.cells.values()].sort((a, b) => b.ships.size - a.ships.size).slice(0, 2000)) {
      const ships = this.shipsAround(cell);
      if (ships > (best?.ships ?? 0)) best = { lat: cell.lat, lon: cell.lon, ships };
    }
    return best;
  }

  private shipsAround({ lat, lon }: Cell): number {
    const ships = new Set<number>();
    const reach = Math.floor(BUSY_RADIUS_KM / CELL_KM);
    for (let north = -reach; north <= reach; north++) {
      const row = Math.round(lat / CELL_DEG) + north;
      for (let east = -reach; east <= reach; east++) {
        if (Math.hypot(north, east) * CELL_KM > BUSY_RADIUS_KM) continue;
        const cell = this.cells.get(keyOf(row, lon + (east * 360) / cellsInRow(row)));
        for (const mmsi of cell?.ships ?? []) ships.add(mmsi);
      }
    }
    return ships.size;
  }
}
