import type { LatLon, LocalPlane } from "../../../foundation/geo/plane.js";
import { distanceToRingM, distanceToSegmentM, passesNearRing, ringContains } from "../../../foundation/geo/polygon.js";
import { distanceM, type Vector, ZERO } from "../../../foundation/geo/vector.js";
import type { KeepOut } from "../adapter.js";

/** One item of an autopilot's fence. `x` and `y` are latitude and longitude, in 10⁻⁷ degrees. */
export interface FenceItem {
  command: number;
  frame: number;
  /** A polygon's count of corners, or a circle's radius. */
  param1: number;
  x: number;
  y: number;
}

const COMMAND = { stayInPolygon: 5001, keepOutPolygon: 5002, stayInCircle: 5003, keepOutCircle: 5004 };
const GLOBAL_FRAME = 0;
/** What PX4 holds on a flight controller. ArduPilot holds a few more. */
export const MOST_FENCE_ITEMS = 64;
/** Fence items have no names, so the bridge knows its own by their last digits, which are worth a centimetre. */
const MARK = { x: 7, y: 3 };
/** A fence this near the base would keep the aircraft from arming, or be crossed as it lands. */
const BASE_MARGIN_M = 30;
/** An outline may move by this much of the clearance that drones keep from it. */
const SIMPLIFIED_SHARE = 0.25;

function shapesOf(items: readonly FenceItem[]): FenceItem[][] {
  const shapes: FenceItem[][] = [];
  for (let index = 0; index < items.length; index += shapes[shapes.length - 1].length) {
    const { command, param1 } = items[index];
    const isPolygon = command === COMMAND.stayInPolygon || command === COMMAND.keepOutPolygon;
    shapes.push(items.slice(index, index + (isPolygon && param1 >= 1 ? param1 : 1)));
  }
  return shapes;
}

const marked = (degrees: number, digit: number): number => Math.floor(degrees * 1e6) * 10 + digit;
const hasMark = (value: number, digit: number): boolean => (value - digit) % 10 === 0;

export function isOwnShape(shape: readonly FenceItem[]): boolean {
  return shape.every(
    ({ command, x, y }) => command === COMMAND.keepOutPolygon && hasMark(x, MARK.x) && hasMark(y, MARK.y),
  );
}

/** How many of the fence's shapes the bridge put there, and how many someone else did. */
export function countShapes(items: readonly FenceItem[]): { zones: number; others: number } {
  const shapes = shapesOf(items);
  const zones = shapes.filter(isOwnShape).length;
  return { zones, others: shapes.length - zones };
}

/** The fence with other people's shapes kept, and as many zones as fit, the nearest to the base first. */
export function fenceWith(
  present: readonly FenceItem[],
  { outlines, clearanceM }: KeepOut,
  plane: LocalPlane,
): { items: FenceItem[]; leftOut: number } {
  const items = shapesOf(present).flatMap((shape) => (isOwnShape(shape) ? [] : shape));
  const rings = outlines
    .map((outline) => outline.map((corner) => plane.toPlane(corner)))
    .map((ring) => ({ ring, awayM: ringContains(ring, ZERO) ? 0 : distanceToRingM(ring, ZERO) }))
    .sort((a, b) => a.awayM - b.awayM);
  const toleranceM = SIMPLIFIED_SHARE * clearanceM;
  let leftOut = 0;
  for (const { ring, awayM } of rings) {
    const corners = simplified(ring, toleranceM).map((corner) => plane.toLatLon(corner));
    if (awayM < BASE_MARGIN_M + toleranceM || items.length + corners.length > MOST_FENCE_ITEMS) leftOut++;
    else items.push(...corners.map((corner) => cornerItem(corner, corners.length)));
  }
  return { items, leftOut };
}

function cornerItem({ lat, lon }: LatLon, count: number): FenceItem {
  const place = { x: marked(lat, MARK.x), y: marked(lon, MARK.y) };
  return { command: COMMAND.keepOutPolygon, frame: GLOBAL_FRAME, param1: count, ...place };
}

/** Keeps the corner that lies furthest from the outline so far, until none lies further than `toleranceM`. */
function simplified(ring: Vector[], toleranceM: number): Vector[] {
  const kept = [0, ring.length];
  while (kept.length <= MOST_FENCE_ITEMS + 1) {
    let worst = { offM: 0, index: 0, after: 0 };
    for (let after = 0; after + 1 < kept.length; after++) {
      for (let index = kept[after] + 1; index < kept[after + 1]; index++) {
        const offM = distanceToSegmentM(ring[kept[after]], ring[kept[after + 1] % ring.length], ring[index]);
        if (offM > worst.offM) worst = { offM, index, after };
      }
    }
    if (worst.offM === 0 || (worst.offM <= toleranceM && kept.length > 3)) break;
    kept.splice(worst.after + 1, 0, worst.index);
  }
  return kept.length > 3 ? kept.slice(0, -1).map((index) => ring[index]) : ring;
}

/** Gives a test of whether a straight way stays on the allowed side of each shape. The way back from a breach does. */
export function fenceTest(items: readonly FenceItem[], plane: LocalPlane): (from: Vector, to: Vector) => boolean {
  const tests = shapesOf(items).map((shape) => {
    const [{ command, param1: radiusM }] = shape;
    const ring = shape.map(({ x, y }) => plane.toPlane({ lat: x / 1e7, lon: y / 1e7 }));
    return (from: Vector, to: Vector): boolean => {
      if (command === COMMAND.stayInCircle) return staysWithin(ring[0], radiusM, from, to);
      if (command === COMMAND.keepOutCircle)
        return distanceM(from, ring[0]) < radiusM || distanceToSegmentM(from, to, ring[0]) > radiusM;
      if (ring.length < 3) return true;
      const breached = ringContains(ring, from) === (command === COMMAND.keepOutPolygon);
      return breached || !passesNearRing(ring, from, to, 0);
    };
  });
  return (from, to) => tests.every((test) => test(from, to));
}

export function staysWithin(centre: Vector, radiusM: number, from: Vector, to: Vector): boolean {
  return distanceM(to, centre) <= Math.max(radiusM, distanceM(from, centre));
}
