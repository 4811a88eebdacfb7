import type { Exhaust } from "../geo/expected-plume.js";
import type { LocalPlane } from "../geo/plane.js";
import { alongPlane, type Hull, type Pose, type Volume, volumeOf } from "../geo/ship-volume.js";
import { KNOT_MPS, subtract, type Vector } from "../geo/vector.js";
import type { OrderShip } from "./messages.js";

/** A ship of an order, on a plane. */
export interface Vessel {
  mmsi: number;
  hull: Hull;
  pose: Pose;
  exhaust: Exhaust;
  /** The standard error of the funnel's place along the hull. */
  funnelDoubtM: number;
  /** The place that the ship reports, in its own frame. */
  antenna: Vector;
}

/** `timeMs` is the ship's `time`, on the caller's clock. */
export function vesselOf(ship: Omit<OrderShip, "time">, plane: LocalPlane, timeMs: number): Vessel {
  const { mmsi, lengthM, beamM, heightM, clearanceM, reportEveryS, funnel } = ship;
  const ahead = plane.toVelocity(ship, 1 / KNOT_MPS, ship.headingDeg);
  const antenna = { x: ship.toPortM - beamM / 2, y: ship.toSternM - lengthM / 2 };
  const middle = subtract(plane.toPlane(ship), alongPlane(ahead, antenna));
  return {
    mmsi,
    hull: { lengthM, beamM, heightM, clearanceM, reportEveryS },
    pose: { timeMs, middle, ahead, velocity: plane.toVelocity(ship, ship.sogKn, ship.cogDeg) },
    exhaust: { funnel: { x: 0, y: funnel.toSternM - lengthM / 2, heightM: funnel.heightM }, co2KgS: funnel.co2KgS },
    funnelDoubtM: funnel.doubtM,
    antenna,
  };
}

export function volumeAt({ hull, pose }: Vessel, timeMs: number): Volume {
  return volumeOf(hull, pose.velocity, (timeMs - pose.timeMs) / 1000);
}
