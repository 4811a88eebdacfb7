import type { PositionReport } from "../foundation/ais/report.js";
import type { LocalPlane } from "../foundation/geo/plane.js";
import { advance, distanceM, KNOT_MPS, magnitude, subtract, type Vector } from "../foundation/geo/vector.js";

/** Across a longer silence nobody can say where a ship was. */
export const MAX_GAP_MS = 600_000;
/** Reports from further off than this are of no ship that a drone could reach. */
const RELEVANT_RANGE_M = 500_000;

interface Fix extends Vector {
  timeMs: number;
  sogKn: number | null;
}

export interface TruePlace {
  position: Vector;
  speedKn: number;
}

/**
 * Where ships really were: a straight line between their own reports. It shares nothing with the
 * station's tracks and forecasts, so that a wrong forecast costs an inspection.
 */
export class ShipTruth {
  private readonly fixes = new Map<number, Fix[]>();

  constructor(private readonly plane: LocalPlane) {}

  /** Takes reports in time order. Returns the ship's place, unless the report gives no usable one. */
  add({ mmsi, lat, lon, sogKn, coarse }: PositionReport, timeMs: number): Vector | undefined {
    if (lat === null || lon === null || coarse) return undefined;
    const position = this.plane.toPlane({ lat, lon });
    if (magnitude(position) > RELEVANT_RANGE_M) return undefined;
    const fix = { x: position.x, y: position.y, timeMs, sogKn };
    const fixes = this.fixes.get(mmsi);
    if (fixes) fixes.push(fix);
    else this.fixes.set(mmsi, [fix]);
    return position;
  }

  /** `awaited` while a report that would settle it may still come after `nowMs`; `unknown` once none can. */
  placeAt(mmsi: number, timeMs: number, nowMs: number): TruePlace | "awaited" | "unknown" {
    const fixes = this.fixes.get(mmsi) ?? [];
    const index = fixes.findLastIndex((fix) => fix.timeMs <= timeMs);
    if (index < 0) return "unknown";
    const [before, after] = [fixes[index], fixes.at(index + 1)];
    if (!after) return nowMs - before.timeMs > MAX_GAP_MS ? "unknown" : "awaited";
    const gapMs = after.timeMs - before.timeMs;
    if (gapMs > MAX_GAP_MS) return "unknown";
    const speedKn =
      before.sogKn === null && after.sogKn === null
        ? (1000 * distanceM(before, after)) / gapMs / KNOT_MPS
        : Math.max(before.sogKn ?? 0, after.sogKn ?? 0);
    return { position: advance(before, subtract(after, before), (timeMs - before.timeMs) / gapMs), speedKn };
  }

  /** Drops what is not needed to place ships at `timeMs` or later. */
  forgetBefore(timeMs: number): void {
    for (const [mmsi, fixes] of this.fixes) {
      const firstNeeded = fixes.findIndex((fix) => fix.timeMs >= timeMs - MAX_GAP_MS);
      if (firstNeeded < 0) this.fixes.delete(mmsi);
      else fixes.splice(0, firstNeeded);
    }
  }
}
