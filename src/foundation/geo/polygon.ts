import { advance, distanceM, subtract, type Vector } from "./vector.js";

/** A polygon's corners, in either direction, the first not repeated. */
export type Ring = readonly Vector[];

export interface Polygon {
  outline: Vector[];
  holes: Vector[][];
}

export function polygonContains({ outline, holes }: Polygon, point: Vector): boolean {
  return ringContains(outline, point) && !holes.some((hole) => ringContains(hole, point));
}

/** The edges that end at the corners from `first` up to, but not including, `end`. */
export interface EdgeRun {
  first: number;
  end: number;
}

/** Given a run, it tells only whether those edges cross the ray east from the point an odd number of times. */
export function ringContains(ring: Ring, point: Vector, run?: EdgeRun): boolean {
  const first = run?.first ?? 0;
  const end = run?.end ?? ring.length;
  let inside = false;
  let a = ring[(first || ring.length) - 1];
  for (let index = first; index < end; index++) {
    const b = ring[index];
    if (a.y > point.y !== b.y > point.y && point.x < a.x + ((point.y - a.y) / (b.y - a.y)) * (b.x - a.x)) {
      inside = !inside;
    }
    a = b;
  }
  return inside;
}

export function isAnticlockwise(ring: Ring): boolean {
  return ring.reduce((sum, corner, index) => sum + side(ring[0], corner, ring[(index + 1) % ring.length]), 0) > 0;
}

/** Positive if `point` lies to the left of the line from `a` to `b`: its distance from it times the line's length. */
function side(a: Vector, b: Vector, point: Vector): number {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

/** How far along the segment its nearest place to `point` is, from 0 to 1. */
function nearestFraction(a: Vector, b: Vector, point: Vector): number {
  const along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
  return along <= 0 ? 0 : Math.min(1, along / ((b.x - a.x) ** 2 + (b.y - a.y) ** 2));
}

function squaredDistanceToSegment(a: Vector, b: Vector, point: Vector): number {
  const fraction = nearestFraction(a, b, point);
  return (a.x + fraction * (b.x - a.x) - point.x) ** 2 + (a.y + fraction * (b.y - a.y) - point.y) ** 2;
}

export function distanceToSegmentM(a: Vector, b: Vector, point: Vector): number {
  return Math.sqrt(squaredDistanceToSegment(a, b, point));
}

/** The place on the ring's edge that is nearest to `point`. */
export function nearestOnRing(ring: Ring, point: Vector): Vector {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; index < ring.length; index++) {
    const squared = squaredDistanceToSegment(ring[index], ring[(index + 1) % ring.length], point);
    if (squared < least) {
      least = squared;
      nearest = index;
    }
  }
  const [a, b] = [ring[nearest], ring[(nearest + 1) % ring.length]];
  return advance(a, subtract(b, a), nearestFraction(a, b, point));
}

/** The distance to the ring's edge, from inside or outside. */
export function distanceToRingM(ring: Ring, point: Vector): number {
  return distanceM(nearestOnRing(ring, point), point);
}

export function distanceToEdgeM({ outline, holes }: Polygon, point: Vector): number {
  return Math.min(...[outline, ...holes].map((ring) => distanceToRingM(ring, point)));
}

/** Whether any part of the segment crosses the ring's edge, or comes nearer to it than `gapM`. */
export function passesNearRing(ring: Ring, from: Vector, to: Vector, gapM: number, run?: EdgeRun): boolean {
  const first = run?.first ?? 0;
  const end = run?.end ?? ring.length;
  const band = gapM * distanceM(from, to);
  const squaredGap = gapM * gapM;
  let a = ring[(first || ring.length) - 1];
  let sideOfA = side(from, to, a);
  for (let index = first; index < end; index++) {
    const b = ring[index];
    const sideOfB = side(from, to, b);
    // Most edges lie wholly to one side of the line, which settles it without measuring.
    if (Math.min(sideOfA, sideOfB) <= band && Math.max(sideOfA, sideOfB) >= -band) {
      if (sideOfA > 0 !== sideOfB > 0 && side(a, b, from) > 0 !== side(a, b, to) > 0) return true;
      if (squaredDistanceToSegment(from, to, b) < squaredGap) return true;
      if (squaredDistanceToSegment(a, b, from) < squaredGap || squaredDistanceToSegment(a, b, to) < squaredGap) {
        return true;
      }
    }
    a = b;
    sideOfA = sideOfB;
  }
  return false;
}
