import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { magnitude } from "../../foundation/geo/vector.js";
import type { ZoneDraft } from "../../station/contract/drawn-zone.js";
import { ZONE_LIMITS } from "../../station/contract/zone-limits.js";

/** A zone as far as it has been drawn. A circle's one point is its centre. */
export interface Sketch {
  kind: "polygon" | "circle";
  points: LatLon[];
  radiusM: number | null;
}

function radiusTo(centre: LatLon, edge: LatLon): number {
  const radiusM = Math.round(magnitude(new LocalPlane(centre).toPlane(edge)));
  return Math.min(ZONE_LIMITS.mostRadiusM, Math.max(ZONE_LIMITS.leastRadiusM, radiusM));
}

export function withPoint(sketch: Sketch, place: LatLon): Sketch {
  const { kind, points } = sketch;
  if (kind === "circle" && points.length > 0) return { ...sketch, radiusM: radiusTo(points[0], place) };
  return points.length < ZONE_LIMITS.corners ? { ...sketch, points: [...points, place] } : sketch;
}

export function undone(sketch: Sketch): Sketch {
  return sketch.radiusM === null ? { ...sketch, points: sketch.points.slice(0, -1) } : { ...sketch, radiusM: null };
}

/** Null until enough of it is drawn. */
export function shapeOf({ kind, points, radiusM }: Sketch): Pick<ZoneDraft, "outline" | "centre" | "radiusM"> | null {
  if (kind === "polygon") return points.length >= 3 ? { outline: points } : null;
  return points.length > 0 && radiusM !== null ? { centre: points[0], radiusM } : null;
}

export function nextStep({ kind, points, radiusM }: Sketch): string {
  if (kind === "circle") {
    if (points.length === 0) return "Tap the centre on the map.";
    return radiusM === null ? "Tap its edge, or type a radius." : "Tap to resize. Drag the centre to move.";
  }
  if (points.length === ZONE_LIMITS.corners) return `A zone has at most ${ZONE_LIMITS.corners} corners.`;
  return points.length < 3 ? "Tap each corner on the map." : "Tap more corners, or drag one.";
}

/** Decimal degrees, latitude first. Null for anything else. */
export function parsePlace(text: string): LatLon | null {
  const [, lat, lon] = (/^\s*(-?\d+(?:\.\d+)?)\s*[,\s]\s*(-?\d+(?:\.\d+)?)\s*$/.exec(text) ?? []).map(Number);
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { lat, lon } : null;
}
