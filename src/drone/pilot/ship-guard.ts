import {
  alongShip,
  crossing,
  fromShip,
  roomM,
  toShip,
  type Volume,
  wayOut,
  widened,
} from "../../foundation/geo/ship-volume.js";
import {
  advance,
  bearingDeg,
  fromBearing,
  magnitude,
  subtract,
  type Vector,
  ZERO,
} from "../../foundation/geo/vector.js";
import { type Vessel, volumeAt } from "../../foundation/protocol/vessel.js";
import { groundSpeedMps, interceptS, lagS } from "./intercept.js";
import { DEFAULT_HEIGHT_M } from "./mission-legs.js";
import { overM } from "./ship-paths.js";
import type { Moment, Surroundings } from "./surroundings.js";
import type { Guidance, Steering } from "./types.js";

/** Long enough for a multirotor to stop from its cruise, or to turn about. */
const HORIZON_S = 15;
/** Kept outside a volume in passing, for the corners that a turning aircraft cuts. */
const PASSING_ROOM_M = 15;
/** What a multirotor can be counted on for, and how long a stretch of telemetry gives its velocity. */
const [BRAKING_MPS2, VELOCITY_SPAN_MS] = [2.5, 750];
const TURN_STEP_DEG = 10;
/** Among moored ships there may be no way round. After this long it goes over them. */
const PATIENCE_MS = 45_000;

/** A ship that the drone is not above, as the drone sees it now. */
interface Obstacle {
  vessel: Vessel;
  volume: Volume;
  /** The drone, in the ship's frame. */
  place: Vector;
  /** The drone's velocity on the plane. */
  moving: Vector;
}

/** Whether the straight way there keeps out of other drones' air. */
type MayPass = (place: Vector) => boolean;

/** The last word on any guidance: it goes round the ships in its way at its own height, and over those that it can't. */
export class ShipGuard {
  /** The ships for which the last guidance was changed. */
  inTheWay: number[] = [];
  private detour?: { sinceMs: number; turnDeg: number };
  private last?: Moment;
  private velocity: Vector = ZERO;

  check(wanted: Guidance, vessels: readonly Vessel[], now: Surroundings, mayPass: MayPass): Guidance {
    this.inTheWay = [];
    const moving = this.follow(now);
    if (wanted.kind !== "fly") return wanted;
    const { timeMs, position, heightM, ceilingM } = now;
    const obstacles = vessels
      .map((vessel) => ({
        vessel,
        volume: volumeAt(vessel, timeMs),
        place: toShip(vessel.pose, position, timeMs),
        moving,
      }))
      .filter(({ volume }) => Math.min(heightM, wanted.heightM) < volume.topM);
    const blocking = obstacles.filter((obstacle) => blocks(obstacle, wanted, now));
    if (blocking.length === 0) {
      this.detour = undefined;
      return wanted;
    }
    this.inTheWay = blocking.map(({ vessel }) => vessel.mmsi);
    // Two drones that climb over one ship stay as far apart as their layers, if the ceiling allows.
    const layerM = Math.max(0, wanted.heightM - DEFAULT_HEIGHT_M);
    const aboveM = Math.min(ceilingM, layerM + Math.max(...blocking.map(({ volume }) => overM(volume))));
    const high = { ...wanted, heightM: Math.max(wanted.heightM, aboveM) };
    const unclimbed = blocking.filter(({ volume }) => heightM < Math.min(volume.topM, ceilingM - 1));
    if (unclimbed.length === 0) return high;

    const entered = unclimbed.find(({ volume, place }) => roomM(volume, place) < 0);
    if (entered) {
      const { vessel, volume, place } = entered;
      const at = fromShip(vessel.pose, wayOut(widened(volume, PASSING_ROOM_M), place), timeMs);
      return { ...high, at, velocity: vessel.pose.velocity };
    }
    this.detour ??= { sinceMs: timeMs, turnDeg: 0 };
    const isEndless = timeMs - this.detour.sinceMs > PATIENCE_MS || blocking.some((each) => endsIn(each, wanted, now));
    const round = isEndless ? undefined : this.wayRound(this.detour, wanted, obstacles, now, mayPass);
    if (round) return round;
    // Keeping pace with the nearest keeps the gap to it while the drone climbs.
    const [nearest] = unclimbed.sort((a, b) => roomM(a.volume, a.place) - roomM(b.volume, b.place));
    return { ...high, at: position, velocity: nearest.vessel.pose.velocity };
  }

  /** The drone's velocity, from where it has been. */
  private follow({ timeMs, position }: Moment): Vector {
    const spanMs = timeMs - (this.last?.timeMs ?? Number.NEGATIVE_INFINITY);
    if (spanMs < VELOCITY_SPAN_MS) return this.velocity;
    this.velocity = advance(ZERO, subtract(position, this.last?.position ?? position), 1000 / spanMs);
    this.last = { timeMs, position };
    return this.velocity;
  }

  /** The clear course that is nearest to the wanted one, and to the last, so that it keeps to one side. */
  private wayRound(
    detour: { turnDeg: number },
    wanted: Steering,
    obstacles: readonly Obstacle[],
    now: Surroundings,
    mayPass: MayPass,
  ): Steering | undefined {
    const wantedDeg = bearingDeg(subtract(wanted.at, now.position));
    const cost = (turnDeg: number): number => Math.abs(turnDeg) + Math.abs(turnDeg - detour.turnDeg) / 2;
    const turnsDeg = Array.from({ length: 360 / TURN_STEP_DEG }, (_, index) => 180 - index * TURN_STEP_DEG);
    for (const turnDeg of turnsDeg.sort((a, b) => cost(a) - cost(b))) {
      const direction = fromBearing(wantedDeg + turnDeg, 1);
      const velocity = advance(ZERO, direction, groundSpeedMps(direction, now.air));
      const at = advance(now.position, velocity, HORIZON_S);
      const swing = advance(now.position, this.velocity, lagS(this.velocity, velocity, BRAKING_MPS2));
      const isOpen = now.zones.isOpen(now.position, at) && now.zones.isOpen(swing, at) && now.zones.isClear(swing);
      const tried = { ...wanted, at, velocity: ZERO, heightM: Math.max(wanted.heightM, now.heightM) };
      if (!isOpen || !mayPass(at) || obstacles.some((obstacle) => blocks(obstacle, tried, now))) continue;
      detour.turnDeg = turnDeg;
      return tried;
    }
    return undefined;
  }
}

/** The drone's next seconds in the ship's frame: where it reaches its point or the horizon, and where it then gets to. */
function pathOf({ vessel: { pose }, place }: Obstacle, goal: Steering, now: Surroundings): [Vector, Vector] {
  const gap = subtract(goal.at, now.position);
  const reachS = interceptS(now.position, goal, now.air);
  const drift = alongShip(pose.ahead, subtract(goal.velocity, pose.velocity));
  const flyingS = Math.min(HORIZON_S, reachS);
  const turn = advance(advance(place, alongShip(pose.ahead, gap), reachS > 0 ? flyingS / reachS : 1), drift, flyingS);
  return [turn, advance(turn, drift, HORIZON_S - flyingS)];
}

/** Where the drone will be, in the ship's frame, once it has lost the speed that isn't towards its point. */
function swingOf({ vessel: { pose }, place, moving }: Obstacle, goal: Steering, now: Surroundings): Vector {
  const gap = subtract(goal.at, now.position);
  const towards = advance(ZERO, gap, 1 / (magnitude(gap) || 1));
  const closing = subtract(moving, goal.velocity);
  const usefulMps = Math.max(0, closing.x * towards.x + closing.y * towards.y);
  const wasted = advance(closing, towards, -usefulMps);
  const swingS = magnitude(wasted) / BRAKING_MPS2;
  const flown = advance(advance(ZERO, wasted, swingS / 2), towards, Math.min(magnitude(gap), usefulMps * swingS));
  return advance(place, alongShip(pose.ahead, advance(flown, subtract(goal.velocity, pose.velocity), swingS)), 1);
}

function blocks(obstacle: Obstacle, goal: Steering, now: Surroundings): boolean {
  const { vessel, volume, place } = obstacle;
  const [turn, end] = pathOf(obstacle, goal, now);
  // A drone that is alongside on purpose, or is on its way out, is not pushed further off.
  const goalRoomM = roomM(volume, toShip(vessel.pose, goal.at, now.timeMs));
  const keptM = Math.min(PASSING_ROOM_M, roomM(volume, place) / 2, goalRoomM > 0 ? goalRoomM / 2 : PASSING_ROOM_M);
  const room = widened(volume, Math.max(0, keptM));
  const swing = swingOf(obstacle, goal, now);
  return Boolean(crossing(room, place, turn) ?? crossing(room, turn, end) ?? crossing(volume, place, swing));
}

/** Whether the point itself is under the ship's volume, so that no way round leads to it. */
function endsIn(obstacle: Obstacle, goal: Steering, now: Surroundings): boolean {
  if (interceptS(now.position, goal, now.air) > HORIZON_S) return false;
  return crossing(obstacle.volume, ...pathOf(obstacle, goal, now)) !== undefined;
}
