import { Clipper, EndType, FillRule, JoinType, type Paths64 } from "clipper2-ts";
import { beside, boxOf, boxRound, type DegreeBox, touches } from "./degree-box.js";
import type { Region } from "./geojson.js";
import { type LatLon, LocalPlane } from "./plane.js";
import { distanceToRingM, distanceToSegmentM, type Ring, ringContains } from "./polygon.js";
import { advance, distanceM, subtract, type Vector } from "./vector.js";

// Published zones can span the globe, have holes, and follow a shore in thousands of corners. Routing needs a few
// simple rings. Every change here keeps all of a zone that is within reach, and may only add to it.

export interface Reach {
  bases: readonly LatLon[];
  /** No drone gets further from its base. */
  reachM: number;
  clearanceM: number;
}

/** Zones are coarsened until they have no more corners than this between them, or can't be any further. */
const WANTED_CORNERS = 400;
const TOLERANCES_M = [8, 25, 60, 150];
/** Clipper works in whole numbers: millionths of a degree, or decimetres. */
const PER_DEGREE = 1e6;
const PER_METRE = 10;
/** An edge that is straight in degrees bends on the plane, but by under a metre in this length. */
const STRAIGHT_DEG = 0.04;
const FAR_M = 2_000_000;

/** The parts of the zones that are within reach, as rings with no holes. */
export function fitZones<Zone extends Region>(zones: readonly Zone[], reach: Reach): Zone[] {
  const plane = new LocalPlane(reach.bases[0]);
  const box = boxRound(reach.bases, reach.reachM);
  const bases = reach.bases.map((base) => plane.toPlane(base));
  const fittings = zones
    .filter(({ outline }) => touches(box, outline))
    .map((zone) => new Fitting(zone, box, plane, bases));
  for (const toleranceM of TOLERANCES_M) {
    if (fittings.reduce((sum, { corners }) => sum + corners, 0) <= WANTED_CORNERS) break;
    // Growing a ragged outline is slow, so a tolerance that is plainly too fine is passed over.
    const thinnedCorners = fittings.reduce(
      (sum, fitting) => sum + cornersOf(fitting.thinned(toleranceM * PER_METRE)),
      0,
    );
    if (thinnedCorners > 2 * WANTED_CORNERS && toleranceM !== TOLERANCES_M.at(-1)) continue;
    for (const fitting of fittings) fitting.coarsen(toleranceM, reach.clearanceM);
  }
  return fittings.flatMap((fitting) => fitting.outlines().map((outline) => ({ ...fitting.zone, outline, holes: [] })));
}

class Fitting<Zone extends Region> {
  private readonly exact: Paths64;
  private paths: Paths64;
  private isAsWritten: boolean;
  private readonly bases: Vector[];

  constructor(
    readonly zone: Zone,
    box: DegreeBox,
    private readonly plane: LocalPlane,
    bases: Vector[],
  ) {
    this.bases = bases.map(toWhole);
    const [outline, ...holes] = [zone.outline, ...zone.holes].map((ring) => beside(box, ring));
    const project = (ring: LatLon[]): Vector[] => ring.map((corner) => toWhole(plane.toPlane(corner)));
    // A hole with no base in it can't be reached without crossing the zone.
    const inhabited = holes.filter((hole) =>
      beside(
        box,
        bases.map((base) => plane.toLatLon(base)),
      ).some((base) => ringContains(hole.map(toXy), toXy(base))),
    );
    const own = boxOf(outline);
    const isInside = own.west >= box.west && own.east <= box.east && own.south >= box.south && own.north <= box.north;
    this.isAsWritten = isInside && inhabited.length === 0 && outline.length === inShortEdges(outline, 4).length;
    this.exact = this.isAsWritten
      ? [project(outline)]
      : thin(
          clip(outline, inhabited, box).map((ring) => project(inShortEdges(ring, 1))),
          PER_METRE,
        );
    this.paths = this.exact;
  }

  get corners(): number {
    return cornersOf(this.paths);
  }

  /** Nowhere further than half the tolerance from the exact outline. */
  thinned(tolerance: number): Paths64 {
    return thin(this.exact, tolerance / 2);
  }

  /** Thinned, grown by the tolerance, and thinned again. A zone near a base stays finer, so as not to swallow it. */
  coarsen(toleranceM: number, clearanceM: number): void {
    const gaps = this.exact.flatMap((path) => this.bases.map((base) => distanceToRingM(path, base)));
    const room = gaps.reduce((least, gap) => Math.min(least, gap), Infinity) - clearanceM * PER_METRE;
    const tolerance = Math.min(toleranceM * PER_METRE, room > 0 ? room / 4 : Infinity);
    if (tolerance < PER_METRE || this.corners <= 4) return;
    const rough = this.thinned(tolerance);
    // The band along the outline also holds a spike or a sliver that thinning has left with no area.
    const band = Clipper.inflatePaths(rough, tolerance + 1, JoinType.Miter, EndType.Joined, 2);
    const grown = Clipper.union(Clipper.union(rough, FillRule.NonZero), band, FillRule.NonZero);
    const thinned = thin(grown, tolerance / 2).filter((path) => path.length >= 3);
    const corners = cornersOf(thinned);
    if (corners < 3 || corners >= this.corners) return;
    this.paths = thinned;
    this.isAsWritten = false;
  }

  outlines(): LatLon[][] {
    if (this.isAsWritten) return [this.zone.outline];
    const isHole = (path: Ring): boolean => Clipper.area([...path]) < 0;
    const inHoles = this.bases.filter((base) => this.paths.some((path) => isHole(path) && ringContains(path, base)));
    // A cut through each base opens the hole that it lies in.
    const cuts = [-FAR_M * PER_METRE, ...inHoles.map(({ x }) => x).sort((a, b) => a - b), FAR_M * PER_METRE];
    const strips = cuts.slice(1).map((east, index) => rectangle(cuts[index], cuts[0], east, -cuts[0]));
    return strips
      .flatMap((strip) => (inHoles.length > 0 ? Clipper.intersect(this.paths, [strip], FillRule.NonZero) : this.paths))
      .filter((path) => path.length >= 3 && !isHole(path))
      .map((path) => path.map(({ x, y }) => this.plane.toLatLon({ x: x / PER_METRE, y: y / PER_METRE })));
  }
}

/** By Douglas and Peucker. Clipper's own measures from the whole line, not the edge, and so cuts the tip off a spike. */
function thin(paths: Paths64, tolerance: number): Paths64 {
  return paths.map((path) => {
    const kept = new Set([0]);
    const stretches = [[0, path.length]];
    for (const [first, end] of stretches) {
      let [furthest, most] = [-1, tolerance];
      for (let index = first + 1; index < end; index++) {
        const away = distanceToSegmentM(path[first], path[end % path.length], path[index]);
        if (away > most) [furthest, most] = [index, away];
      }
      if (furthest < 0) continue;
      kept.add(furthest);
      stretches.push([first, furthest], [furthest, end]);
    }
    // Clipper can't grow a single point.
    if (kept.size === 1) kept.add(path.length >> 1);
    return path.filter((_, index) => kept.has(index));
  });
}

function cornersOf(paths: Paths64): number {
  return paths.reduce((sum, path) => sum + path.length, 0);
}

function toWhole({ x, y }: Vector): Vector {
  return { x: Math.round(x * PER_METRE), y: Math.round(y * PER_METRE) };
}

function toXy({ lat, lon }: LatLon): Vector {
  return { x: Math.round(lon * PER_DEGREE), y: Math.round(lat * PER_DEGREE) };
}

function rectangle(west: number, south: number, east: number, north: number): Vector[] {
  return [
    { x: west, y: south },
    { x: east, y: south },
    { x: east, y: north },
    { x: west, y: north },
  ];
}

/** Outlines run anticlockwise and holes clockwise. */
function clip(outline: LatLon[], holes: LatLon[][], { west, south, east, north }: DegreeBox): LatLon[][] {
  const [low, high] = [toXy({ lat: south, lon: west }), toXy({ lat: north, lon: east })];
  const inside = Clipper.intersect([outline.map(toXy)], [rectangle(low.x, low.y, high.x, high.y)], FillRule.NonZero);
  const paths = holes.reduce((left, hole) => Clipper.difference(left, [hole.map(toXy)], FillRule.NonZero), inside);
  return paths.map((path) => path.map(({ x, y }) => ({ lat: y / PER_DEGREE, lon: x / PER_DEGREE })));
}

/** With corners put in wherever an edge is over `times` the straight length. */
function inShortEdges(ring: LatLon[], times: number): LatLon[] {
  return ring.flatMap((corner, index) => {
    const [from, to] = [toXy(corner), toXy(ring[(index + 1) % ring.length])];
    const count = Math.ceil(distanceM(from, to) / (times * STRAIGHT_DEG * PER_DEGREE));
    if (count <= 1) return [corner];
    return Array.from({ length: count }, (_, step) => {
      const { x, y } = advance(from, subtract(to, from), step / count);
      return { lat: y / PER_DEGREE, lon: x / PER_DEGREE };
    });
  });
}
