import type { LocalPlane } from "../../foundation/geo/plane.js";
import { HEADROOM_M } from "../../foundation/geo/ship-volume.js";
import { advance, fromBearing, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Order, OrderShip, Visit } from "../../foundation/protocol/messages.js";

// The last check's part about ships. Like the rest, it reads only the order, and has its own geometry.

/** Places and headings in an order are rounded. */
const SLACK_M = 3;
/** Further ahead than this, nobody knows where the other ships will be. */
const FORESEEN_MS = 45_000;
/** Below this speed a course says nothing about a turn. */
const STEERING_KN = 1;

/** What is wrong with the visit's sampling point, if it is too near any ship of the order. */
export function hullObjection(
  order: Order,
  visit: Visit,
  plane: LocalPlane,
  nowMs: number,
  readMs: (time: string) => number,
): string | null {
  const isFirst = visit === order.visits[0];
  const own = order.ships?.find(({ mmsi }) => mmsi === visit.mmsi);
  if (isFirst && visit.plume && !own) return "it doesn't describe the ship's hull";
  if (!visit.sample) return null;
  const etaMs = readMs(visit.eta);
  const point = plane.toPlane(visit.sample);
  const { heightM } = visit.sample;
  if (own) {
    const turnDeg = Math.min(own.sogKn, visit.sogKn) >= STEERING_KN ? visit.cogDeg - own.cogDeg : 0;
    const bow = plane.toVelocity(visit, 1, own.headingDeg + turnDeg);
    if (isTooNear(own, bow, subtract(point, plane.toPlane(visit)), heightM))
      return "the sampling point is too near the ship";
  }
  if (!isFirst || etaMs - nowMs > FORESEEN_MS) return null;

  const timeMs = Math.max(nowMs, etaMs);
  const then = advance(point, plane.toVelocity(visit, visit.sogKn, visit.cogDeg), (timeMs - etaMs) / 1000);
  const other = order.ships?.find((ship) => {
    const velocity = plane.toVelocity(ship, ship.sogKn, ship.cogDeg);
    const antenna = advance(plane.toPlane(ship), velocity, (timeMs - readMs(ship.time)) / 1000);
    return (
      ship !== own && isTooNear(ship, plane.toVelocity(ship, 1, ship.headingDeg), subtract(then, antenna), heightM)
    );
  });
  return other ? `the sampling point is too near ship ${other.mmsi}` : null;
}

/** `bow` is any vector along the ship's heading. */
function isTooNear(ship: OrderShip, bow: Vector, fromAntenna: Vector, heightM: number): boolean {
  const offDeg = ((Math.atan2(fromAntenna.x, fromAntenna.y) - Math.atan2(bow.x, bow.y)) * 180) / Math.PI;
  const { x, y } = fromBearing(offDeg, Math.hypot(fromAntenna.x, fromAntenna.y));
  const [fromSternM, fromPortM] = [y + ship.toSternM, x + ship.toPortM];
  const gapM = Math.max(-fromSternM, fromSternM - ship.lengthM, -fromPortM, fromPortM - ship.beamM);
  return gapM < ship.clearanceM - SLACK_M && heightM < ship.heightM + HEADROOM_M;
}
