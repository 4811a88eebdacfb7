import type { Report } from "../../../foundation/ais/report.js";
import { DAY_MS } from "../../../foundation/common/time.js";

const NEIGHBOURS = 2;
/** A table sorted by ship jumps back and forth through its whole span, so only a far larger jump is wrong. */
const FARTHEST_MS = 366 * DAY_MS;

/** Passes on a table's rows with their own times, except that a time years from all its neighbours becomes unknown. */
export class RowTimes {
  strays = 0;
  private readonly held: { reports: Report[]; timeMs: number }[] = [];
  private readonly earlierMs: number[] = [];

  constructor(private readonly pass: (report: Report) => void) {}

  get isUsed(): boolean {
    return this.earlierMs.length > 0;
  }

  row(reports: Report[], timeMs: number): void {
    if (this.held.push({ reports, timeMs }) > NEIGHBOURS) this.release();
  }

  flush(): void {
    while (this.held.length > 0) this.release();
  }

  private release(): void {
    const { held, earlierMs } = this;
    const [{ reports, timeMs }] = held.splice(0, 1);
    const isFar = (otherMs: number): boolean => Math.abs(otherMs - timeMs) > FARTHEST_MS;
    const hasWitnesses = earlierMs.length + held.length >= NEIGHBOURS;
    if (hasWitnesses && earlierMs.every(isFar) && held.every((row) => isFar(row.timeMs))) {
      this.strays++;
      for (const report of reports) report.timeMs = null;
    }
    if (earlierMs.push(timeMs) > NEIGHBOURS) earlierMs.shift();
    for (const report of reports) this.pass(report);
  }
}
