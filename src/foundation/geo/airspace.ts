import { VisibilityGraph } from "./airspace-graph.js";
import {
  distanceToEdgeM,
  distanceToRingM,
  type Polygon,
  passesNearRing,
  polygonContains,
  ringContains,
} from "./polygon.js";
import { advance, distanceM, fromBearing, type Vector } from "./vector.js";

export interface AirspaceShape {
  /** Where ships may be inspected: inside any circle, or any polygon but not its holes. */
  circles: { centre: Vector; radiusM: number }[];
  polygons: Polygon[];
  keepOut: Vector[][];
  clearanceM: number;
}

const EXIT_BEARINGS = 32;
const FIRST_EXIT_M = 4;
const EXIT_GROWTH = 1.25;
const MAX_EXIT_M = 500_000;
/** What is left of the clearance when nothing else gets a drone home. */
const LAST_CLEARANCE_M = 2;

const built = new WeakMap<AirspaceShape, Airspace>();

/** Where ships may be inspected, and how to fly between two places without nearing a keep-out zone. */
export class Airspace {
  private readonly graph: VisibilityGraph;
  private readonly without = new Map<string, Airspace>();
  private squeezed: Airspace | undefined;

  constructor(readonly shape: AirspaceShape) {
    this.graph = new VisibilityGraph(shape.keepOut, shape.clearanceM);
  }

  /** One airspace for each shape object, so that what it has worked out is kept. The shape must not change. */
  static of(shape: AirspaceShape): Airspace {
    const airspace = built.get(shape) ?? new Airspace(shape);
    built.set(shape, airspace);
    return airspace;
  }

  inArea(point: Vector): boolean {
    for (const { centre, radiusM } of this.shape.circles) if (distanceM(centre, point) <= radiusM) return true;
    return this.shape.polygons.some((polygon) => polygonContains(polygon, point));
  }

  /** 0 inside the area. */
  distanceToAreaM(point: Vector): number {
    if (this.inArea(point)) return 0;
    let leastM = Infinity;
    for (const { centre, radiusM } of this.shape.circles) leastM = Math.min(leastM, distanceM(centre, point) - radiusM);
    for (const polygon of this.shape.polygons) leastM = Math.min(leastM, distanceToEdgeM(polygon, point));
    return leastM;
  }

  /** How far inside the area the point is, by whichever of its parts holds it deepest. 0 outside. */
  depthInAreaM(point: Vector): number {
    let depthM = 0;
    for (const { centre, radiusM } of this.shape.circles) depthM = Math.max(depthM, radiusM - distanceM(centre, point));
    for (const polygon of this.shape.polygons) {
      if (polygonContains(polygon, point)) depthM = Math.max(depthM, distanceToEdgeM(polygon, point));
    }
    return depthM;
  }

  /** Whether the point is outside every zone by the clearance. */
  isClear(point: Vector): boolean {
    return this.graph.isOpen(point, point);
  }

  isLegClear(from: Vector, to: Vector): boolean {
    return this.graph.isOpen(from, to);
  }

  /**
   * The waypoints of the shortest way that keeps the clearance: none if the straight leg does, and null if
   * there is no way or `to` is in a zone. An end that is not clear is joined to the nearest clear place.
   */
  waypoints(from: Vector, to: Vector): Vector[] | null {
    if (this.graph.isOpen(from, to)) return [];
    if (this.shape.keepOut.some((ring) => ringContains(ring, to))) return null;
    const [start, end] = [this.nearestClear(from), this.nearestClear(to)];
    if (!start || !end) return null;
    // A drone on its last metres to a base within the clearance must not be sent out again.
    if (start !== from && end !== to && this.isShortHop(from, to, distanceM(end, to))) return [];
    const way = this.graph.shortestWay(start, end);
    return way && [...(start === from ? [] : [start]), ...way, ...(end === to ? [] : [end])];
  }

  /** As `waypoints`, for a drone that has to land: if shut in it gives up the clearance, and at last the zones. */
  wayHome(from: Vector, base: Vector): Vector[] {
    const way = this.waypoints(from, base);
    if (way) return way;
    // A zone that has closed over the base can't be avoided, but the others still can.
    const keepOut = this.shape.keepOut.filter((ring) => !ringContains(ring, base));
    if (keepOut.length < this.shape.keepOut.length) {
      const key = this.shape.keepOut.map((ring) => Number(keepOut.includes(ring))).join("");
      const others = this.without.get(key) ?? new Airspace({ ...this.shape, keepOut });
      this.without.set(key, others);
      return others.wayHome(from, base);
    }
    this.squeezed ??= new Airspace({ ...this.shape, clearanceM: LAST_CLEARANCE_M });
    return this.squeezed.waypoints(from, base) ?? [];
  }

  private isShortHop(from: Vector, to: Vector, entryM: number): boolean {
    return distanceM(from, to) <= entryM + FIRST_EXIT_M && this.entersNoZone(from, to);
  }

  /** The point itself if it is clear. Otherwise the search widens until a clear place is in straight reach. */
  private nearestClear(point: Vector): Vector | undefined {
    if (this.isClear(point)) return point;
    for (let radiusM = FIRST_EXIT_M; radiusM < MAX_EXIT_M; radiusM *= EXIT_GROWTH) {
      for (let step = 0; step < EXIT_BEARINGS; step++) {
        const exit = advance(point, fromBearing((360 * step) / EXIT_BEARINGS, 1), radiusM);
        if (this.isClear(exit) && this.entersNoZone(point, exit)) return exit;
      }
    }
    return undefined;
  }

  /** Leaving a zone that `from` is already in does not count. */
  private entersNoZone(from: Vector, to: Vector): boolean {
    return this.shape.keepOut.every((ring) => {
      if (ringContains(ring, from)) return true;
      const gapM = Math.min(this.shape.clearanceM, distanceToRingM(ring, from), distanceToRingM(ring, to));
      return !passesNearRing(ring, from, to, gapM / 2);
    });
  }
}
