import { roomM, toShip } from "../../foundation/geo/ship-volume.js";
import { DEGREE_RAD, magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Vessel } from "../../foundation/protocol/vessel.js";

/** A position is stale when two reports in a row are missing, within these limits. */
const STALE = { reports: 2.5, leastS: 20, mostS: 150 };
/** A rate of turn is taken over at least this long, and a change of heading this small is rounding and yaw. */
const TURN = { baselineMs: 5000, noiseRad: 1.5 * DEGREE_RAD };
/** A ship turns towards a drone if going on for this long would take away half of the gap between them. */
const TURN_AHEAD_S = 25;
/** In a turn this hard, no side of the ship is safe for long. */
const HARD_TURN_RAD_PER_S = (40 * DEGREE_RAD) / 60;

interface Watched {
  vessel: Vessel;
  /** Clockwise, since the pose `since`. */
  turnRadPerS: number;
  since: Vessel["pose"];
}

/** The ships that the station has told of, and what their successive reports show. */
export class ShipWatch {
  private watched = new Map<number, Watched>();

  get all(): Vessel[] {
    return Array.from(this.watched.values(), ({ vessel }) => vessel);
  }

  get(mmsi: number): Vessel | undefined {
    return this.watched.get(mmsi)?.vessel;
  }

  /** An order that lists no ships at all says nothing about them, and the last list stands. */
  hear(vessels: readonly Vessel[] | undefined): void {
    if (vessels) this.watched = new Map(vessels.map((vessel) => [vessel.mmsi, this.followed(vessel)]));
  }

  /** Why a drone at `position` may not be alongside this ship now. */
  hazard(mmsi: number, position: Vector, timeMs: number): "ship-unheard" | "ship-turned" | undefined {
    const watched = this.watched.get(mmsi);
    if (!watched) return "ship-unheard";
    const { hull, pose } = watched.vessel;
    const staleS = Math.min(STALE.mostS, Math.max(STALE.leastS, STALE.reports * hull.reportEveryS));
    if (timeMs - pose.timeMs > staleS * 1000) return "ship-unheard";
    const isHard = Math.abs(watched.turnRadPerS) > HARD_TURN_RAD_PER_S;
    return isHard || turnsTowards(watched, toShip(pose, position, timeMs)) ? "ship-turned" : undefined;
  }

  private followed(vessel: Vessel): Watched {
    const last = this.watched.get(vessel.mmsi);
    if (!last) return { vessel, turnRadPerS: 0, since: vessel.pose };
    const spanMs = vessel.pose.timeMs - last.since.timeMs;
    if (spanMs < TURN.baselineMs) return { ...last, vessel };
    const [from, to] = [last.since.ahead, vessel.pose.ahead];
    const turnedRad = Math.atan2(from.y * to.x - from.x * to.y, from.x * to.x + from.y * to.y);
    const surelyRad = Math.sign(turnedRad) * Math.max(0, Math.abs(turnedRad) - TURN.noiseRad);
    return { vessel, turnRadPerS: (1000 * surelyRad) / spanMs, since: vessel.pose };
  }
}

/** For a drone that keeps the ship's present course and speed. The stern swings out as the bow swings in. */
function turnsTowards({ vessel, turnRadPerS }: Watched, place: Vector): boolean {
  const { hull, pose, antenna } = vessel;
  const bare = { sideM: hull.beamM / 2, aftM: hull.lengthM / 2, foreM: hull.lengthM / 2, topM: hull.heightM };
  const gapM = roomM(bare, place);
  return [0.25, 0.5, 0.75, 1].some((share) => {
    const turnRad = turnRadPerS * TURN_AHEAD_S * share;
    const x = place.x - antenna.x - (magnitude(pose.velocity) * TURN_AHEAD_S * share * turnRad) / 2;
    const y = place.y - antenna.y;
    const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
    const later = { x: antenna.x + x * cos - y * sin, y: antenna.y + x * sin + y * cos };
    return turnRad !== 0 && gapM > 0 && roomM(bare, later) < gapM / 2;
  });
}
