import { z } from "zod";
import { Airspace } from "../../foundation/geo/airspace.js";
import { type LocalPlane, wrapDeg } from "../../foundation/geo/plane.js";
import { nearestOnRing, passesNearRing, ringContains } from "../../foundation/geo/polygon.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import { type AirspaceMessage, airspaceSchema } from "../../foundation/protocol/messages.js";

const LEAST_CLEARANCE_M = 4;

const looseSchema = airspaceSchema.extend({ keepOut: z.array(z.unknown()) });
/** An older station may send a corner past longitude 180. */
const zoneSchema = z.object({
  name: z.string().catch(""),
  outline: z
    .array(
      z.object({
        lat: z.number().min(-90).max(90),
        lon: z
          .number()
          .min(-360)
          .max(360)
          .transform((lon) => (Math.abs(lon) > 180 ? wrapDeg(lon) : lon)),
      }),
    )
    .min(3),
});

/** One bad zone doesn't cost the others. While there is one, nothing that was known `before` is dropped either. */
export function readAirspace(
  payload: unknown,
  before: AirspaceMessage | undefined,
  note: (text: string) => void,
): AirspaceMessage | undefined {
  const { data } = looseSchema.safeParse(payload);
  if (!data) return undefined;
  const keepOut = data.keepOut.flatMap((zone) => zoneSchema.safeParse(zone).data ?? []);
  if (keepOut.length === data.keepOut.length) return { ...data, keepOut };
  note(`${data.keepOut.length - keepOut.length} of the station's ${data.keepOut.length} keep-out zones can't be read`);
  const all = [...keepOut, ...(before?.keepOut ?? [])];
  return { ...data, keepOut: [...new Map(all.map((zone) => [JSON.stringify(zone.outline), zone])).values()] };
}

/**
 * The keep-out zones as the drone treats them. It lays its own detours at the station's clearance, but
 * objects to a leg only within half of it, so that rounding never puts the two at odds.
 */
export class Zones {
  /** False until the station has said what the zones are, even that there are none. */
  readonly known: boolean;
  /** How near a waypoint the aircraft must come before it turns, so that the corner it cuts stays open. */
  readonly cornerM: number;
  private readonly wide: Airspace;
  private readonly tight: Airspace;

  constructor(plane: LocalPlane, message?: AirspaceMessage) {
    const keepOut = message?.keepOut.map(({ outline }) => outline.map((corner) => plane.toPlane(corner))) ?? [];
    const clearanceM = Math.max(LEAST_CLEARANCE_M, message?.clearanceM ?? 0);
    this.known = message !== undefined;
    this.cornerM = keepOut.length > 0 ? clearanceM / 4 : Number.POSITIVE_INFINITY;
    this.wide = new Airspace({ circles: [], polygons: [], keepOut, clearanceM });
    this.tight = new Airspace({ ...this.wide.shape, clearanceM: clearanceM / 2 });
  }

  /** Whether a drone may sample there. */
  isClear(point: Vector): boolean {
    return this.tight.isClear(point);
  }

  keepsClearance(from: Vector, to: Vector): boolean {
    return this.wide.isLegClear(from, to);
  }

  /** Whether the straight leg is allowed. One that starts or ends beside a zone, as at a base, may pass closer. */
  isOpen(from: Vector, to: Vector): boolean {
    if (this.tight.isLegClear(from, to)) return true;
    if (this.isClear(from) && this.isClear(to)) return false;
    const { keepOut, clearanceM } = this.tight.shape;
    return keepOut.every((ring) => {
      if (ringContains(ring, to)) return false;
      const gapM = Math.min(clearanceM, ...[from, to].map((end) => distanceM(nearestOnRing(ring, end), end)));
      return ringContains(ring, from) || !passesNearRing(ring, from, to, gapM / 2);
    });
  }

  /** Waypoints round the zones, at the whole clearance where there is room: none if straight, null if there is no way. */
  detour(from: Vector, to: Vector): Vector[] | null {
    if (this.isOpen(from, to)) return [];
    return this.wide.waypoints(from, to) ?? this.tight.waypoints(from, to);
  }

  /** A drone has to land, so there is always a way home. */
  wayHome(from: Vector, home: Vector): Vector[] {
    return this.detour(from, home) ?? this.tight.wayHome(from, home);
  }

  /** The way for a drone that has no time to spare. */
  shortestWayHome(from: Vector, home: Vector): Vector[] {
    return this.isOpen(from, home) ? [] : this.tight.wayHome(from, home);
  }
}
