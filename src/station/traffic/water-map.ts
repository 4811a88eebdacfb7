import { advance, magnitude, type Vector } from "../../foundation/geo/vector.js";

const CELL_M = 1400;
/** Past this many passages a square counts the older ones for less, so that a new antenna or berth soon shows. */
const REMEMBERED_PASSAGES = 60;
/** A ship that falls silent is taken to sail on unheard for this long. */
const UNHEARD_RUN_S = 900;
const TRAIL_STEP_M = 200;

/** What has become of the ships that sailed through a place, counted in passages. */
export interface Tally {
  heard: number;
  unheard: number;
}

/** Where reception fails, on a grid. */
export class WaterMap {
  private readonly cells = new Map<number, Tally>();

  /** A ship was heard as it sailed this far here. */
  noteHeard(at: Vector, runM: number): void {
    this.count(at, "heard", runM / CELL_M);
  }

  /** A ship that was under way was last heard here. */
  noteLoss(at: Vector, velocity: Vector): void {
    const stepS = TRAIL_STEP_M / magnitude(velocity);
    for (let timeS = stepS / 2; timeS < UNHEARD_RUN_S; timeS += stepS) {
      this.count(advance(at, velocity, timeS), "unheard", TRAIL_STEP_M / CELL_M);
    }
  }

  /** Blended from the four nearest squares. */
  tallyAt({ x, y }: Vector): Tally {
    const [east, north] = [x / CELL_M - 0.5, y / CELL_M - 0.5];
    const sum = { heard: 0, unheard: 0 };
    for (let corner = 0; corner < 4; corner++) {
      const column = Math.floor(east) + (corner & 1);
      const row = Math.floor(north) + (corner >> 1);
      const cell = this.cells.get(keyOf(column, row));
      if (!cell) continue;
      const weight = (1 - Math.abs(east - column)) * (1 - Math.abs(north - row));
      sum.heard += weight * cell.heard;
      sum.unheard += weight * cell.unheard;
    }
    return sum;
  }

  private count({ x, y }: Vector, what: keyof Tally, passages: number): void {
    const key = keyOf(Math.floor(x / CELL_M), Math.floor(y / CELL_M));
    const cell = this.cells.get(key) ?? { heard: 0, unheard: 0 };
    this.cells.set(key, cell);
    cell[what] += passages;
    const kept = Math.min(1, REMEMBERED_PASSAGES / (cell.heard + cell.unheard));
    cell.heard *= kept;
    cell.unheard *= kept;
  }
}

function keyOf(column: number, row: number): number {
  return column * 2 ** 15 + row;
}
