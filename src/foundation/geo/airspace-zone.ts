import {
  distanceToSegmentM,
  type EdgeRun,
  isAnticlockwise,
  passesNearRing,
  type Ring,
  ringContains,
} from "./polygon.js";
import { advance, distanceM, subtract, type Vector } from "./vector.js";

/** A corner is rounded in turns no sharper than this. */
const MAX_TURN_RAD = Math.PI / 3;
/** Ways keep this much more than the clearance, so that a drone that is a little off its leg is still clear. */
const SPARE_M = 5;
const TANGENT_TOLERANCE = 0.05;
const MIN_RUN_EDGES = 12;

/** A place at which a shortest way may turn, off a convex corner of a zone. */
export interface Turn extends Vector {
  outward: Vector;
  maxSine: number;
  /** How far inside the line of the turns a clear place can lie. */
  slackM: number;
}

interface Circle {
  centre: Vector;
  radiusM: number;
}

interface Corner {
  at: Vector;
  /** The direction of the edge that leads to it, anticlockwise from east, and the turn to the left from there. */
  inRad: number;
  bendRad: number;
}

/** A shortest way only grazes a corner. Most places fail this, which saves looking whether they are in sight. */
export function grazes(turn: Turn, place: Vector): boolean {
  const outwardM = (place.x - turn.x) * turn.outward.x + (place.y - turn.y) * turn.outward.y;
  return Math.abs(outwardM) <= turn.maxSine * distanceM(turn, place) + turn.slackM;
}

/** A keep-out polygon and the clearance round it. */
export class Zone {
  private readonly ring: Ring;
  private readonly bounds: Circle;
  /** The outline in runs with bounds of their own, so that a leg is measured only against the edges near it. */
  private readonly runs: (EdgeRun & Circle)[] = [];

  constructor(
    outline: Ring,
    private readonly clearanceM: number,
  ) {
    const distinct = outline.filter((corner, index) => index === 0 || distanceM(corner, outline[index - 1]) > 0);
    const ring = isAnticlockwise(distinct) ? distinct : distinct.toReversed();
    this.ring = ring;
    this.bounds = circleRound(ring);
    const length = Math.max(MIN_RUN_EDGES, Math.ceil(Math.sqrt(ring.length)));
    for (let first = 0; first < ring.length; first += length) {
      const end = Math.min(ring.length, first + length);
      this.runs.push({ first, end, ...circleRound([ring[(first || ring.length) - 1], ...ring.slice(first, end)]) });
    }
  }

  /** Whether any of the straight leg is in the zone or its clearance. */
  blocks(from: Vector, to: Vector): boolean {
    const { ring, bounds, clearanceM } = this;
    if (distanceToSegmentM(from, to, bounds.centre) > bounds.radiusM + clearanceM) return false;
    let inside = false;
    for (const run of this.runs) {
      const isNear = distanceToSegmentM(from, to, run.centre) <= run.radiusM + clearanceM;
      if (isNear && passesNearRing(ring, from, to, clearanceM, run)) return true;
      if (Math.abs(from.y - run.centre.y) <= run.radiusM && ringContains(ring, from, run)) inside = !inside;
    }
    return inside;
  }

  /** The corners of a polygon drawn round the zone and its clearance. Some may lie in another part of the zone. */
  turns(): Turn[] {
    const gapM = this.clearanceM + SPARE_M;
    const toleranceM = gapM / 4;
    return coarseCorners(this.ring, toleranceM).flatMap(({ at, inRad, bendRad }) => {
      // A ring that crosses itself has outer corners that bend to the right.
      const startRad = bendRad < 0 ? inRad + Math.PI : inRad;
      const count = Math.ceil(Math.abs(bendRad) / MAX_TURN_RAD);
      const halfRad = bendRad / count / 2;
      return Array.from({ length: count }, (_, step): Turn => {
        const headingRad = startRad + (2 * step + 1) * halfRad;
        const outward = { x: Math.sin(headingRad), y: -Math.cos(headingRad) };
        const { x, y } = advance(at, outward, gapM / Math.cos(halfRad));
        const maxSine = Math.abs(Math.sin(halfRad)) + TANGENT_TOLERANCE;
        return { x, y, outward, maxSine, slackM: SPARE_M + 2 * toleranceM };
      });
    });
  }
}

function circleRound(points: Ring): Circle {
  const middle = (axis: "x" | "y"): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  const centre = { x: middle("x"), y: middle("y") };
  return { centre, radiusM: points.reduce((most, point) => Math.max(most, distanceM(centre, point)), 0) };
}

/**
 * The corners of an anticlockwise ring, with each gentle curve replaced by the one corner where its tangents
 * meet, at most `toleranceM` outside it. A finely drawn circle would otherwise take hundreds of waypoints.
 */
function coarseCorners(ring: Ring, toleranceM: number): Corner[] {
  const headingsRad = ring.map((corner, index) => {
    const edge = subtract(corner, ring[(index || ring.length) - 1]);
    return Math.atan2(edge.y, edge.x);
  });
  const bendsRad = headingsRad.map((inRad, index) => {
    const changeRad = headingsRad[(index + 1) % ring.length] - inRad;
    return Math.atan2(Math.sin(changeRad), Math.cos(changeRad));
  });
  const corners: Corner[] = [];
  for (let first = 0, end = 1; first < ring.length; first = end++) {
    let bendRad = bendsRad[first];
    for (; end < ring.length && bendRad > 0 && bendsRad[end] >= 0; end++) {
      const widerRad = bendRad + bendsRad[end];
      if (widerRad > MAX_TURN_RAD || (distanceM(ring[first], ring[end]) * widerRad) / 4 > toleranceM) break;
      bendRad = widerRad;
    }
    const inRad = headingsRad[first];
    const chord = subtract(ring[end - 1], ring[first]);
    const acrossM = chord.x * Math.sin(inRad + bendRad) - chord.y * Math.cos(inRad + bendRad);
    const alongM = Math.abs(Math.sin(bendRad)) > 1e-9 ? acrossM / Math.sin(bendRad) : 0;
    corners.push({ at: advance(ring[first], { x: Math.cos(inRad), y: Math.sin(inRad) }, alongM), inRad, bendRad });
  }
  return corners;
}
