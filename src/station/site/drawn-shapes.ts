import { periodUntil } from "../../foundation/geo/airspace-times.js";
import { fitZones } from "../../foundation/geo/geozone-fit.js";
import { type Geozone, readGeozones } from "../../foundation/geo/geozones.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import type { ZoneDraft } from "../contract/drawn-zone.js";
import type { Settings } from "../contract/settings.js";
import { reachOf } from "./zone-list.js";

const lonLat = ({ lat, lon }: LatLon): number[] => [lon, lat];

export function isInForce({ until }: ZoneDraft, wallMs: number): boolean {
  return (periodUntil(until).toMs ?? Number.POSITIVE_INFINITY) > wallMs;
}

/** The part of it that is within reach, as a zone from a file would be. It has no ceiling, and no authorisation lifts it. */
export function geozonesOf({ name, until, outline, centre, radiusM }: ZoneDraft, settings: Settings): Geozone[] {
  const shape = outline
    ? { type: "Polygon", coordinates: [outline.map(lonLat)] }
    : { type: "Point", coordinates: lonLat(centre as LatLon), extent: { radius: radiusM } };
  const periods = [periodUntil(until)];
  const zones = readGeozones(shape).map((zone) => ({ ...zone, id: name, name, periods }));
  return fitZones(zones, reachOf(settings));
}

/** Why the shape can't be what was meant. */
export function shapeProblem(draft: ZoneDraft, settings: Settings): string | null {
  if (draft.outline) {
    const plane = new LocalPlane(draft.outline[0]);
    const corners = draft.outline.map((corner) => plane.toPlane(corner));
    const ring = corners.filter((corner, index) => distanceM(corner, corners[(index + 1) % corners.length]) > 0);
    if (crossesItself(ring)) return "Its outline crosses itself. Give the corners in order round it.";
    if (areaM2(ring) < 1) return "Its corners enclose nothing.";
  }
  return geozonesOf(draft, settings).length > 0 ? null : "It is beyond the reach of every drone. Check its position.";
}

/** Positive if `point` is left of the line from `a` to `b`. */
function side(a: Vector, b: Vector, point: Vector): number {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

function areaM2(ring: Vector[]): number {
  return Math.abs(ring.slice(2).reduce((sum, corner, index) => sum + side(ring[0], ring[index + 1], corner), 0)) / 2;
}

function crossesItself(ring: Vector[]): boolean {
  const edges = ring.map((corner, index) => [corner, ring[(index + 1) % ring.length]]);
  return edges.some(([a, b], index) =>
    edges.slice(0, index).some(([c, d]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0),
  );
}
