import { encodeReport } from "../../foundation/ais/encoder.js";
import type { ShipReport, StaticReport } from "../../foundation/ais/report.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { TimedReport } from "../../io/logs/sorting/report-codec.js";

type Broadcast = ShipReport & { timeMs: number };

/** As often as a transponder says who it is. A table says so in every row. */
const PARTICULARS_EVERY_MS = 6 * MINUTE_MS;

/**
 * What a log's ships send from `fromMs` on. What a ship said of itself before then follows its first position,
 * so that the station knows as much as one that had been running.
 */
export function* broadcasts(batches: Iterable<readonly TimedReport[]>, fromMs: number): Generator<Broadcast> {
  const ships = new Map<number, { particulars: StaticReport; sent: string; sentMs: number }>();
  for (const batch of batches) {
    for (const report of batch) {
      if (report.kind === "wind") continue;
      const { timeMs, mmsi } = report;
      let ship = ships.get(mmsi);
      if (report.kind === "static") {
        // Class B sends its particulars in two halves.
        const known = Object.entries(report).filter(([, value]) => value !== null);
        const particulars = { ...(ship?.particulars ?? report), ...Object.fromEntries(known) };
        ship = { sent: "", sentMs: timeMs, ...ship, particulars };
        ships.set(mmsi, ship);
      }
      if (timeMs < fromMs) continue;
      if (report.kind === "position") yield report;
      if (!ship || (report.kind === "position" && ship.sent !== "")) continue;
      const text = encodeReport(ship.particulars).join();
      if (text === ship.sent && timeMs - ship.sentMs < PARTICULARS_EVERY_MS) continue;
      [ship.sent, ship.sentMs] = [text, timeMs];
      yield { ...ship.particulars, timeMs };
    }
  }
}

/** The sentences that say the same `shiftS` seconds later. */
export function sentencesAfter(shiftS: number, report: Broadcast): string[] {
  if (report.kind === "static" || report.second === null || report.second > 59) return encodeReport(report);
  return encodeReport({ ...report, second: (((report.second + shiftS) % 60) + 60) % 60 });
}
