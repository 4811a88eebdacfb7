// Which problems suit the kernel's two methods that use SIMD. `routes` is any plan to which no ship can be added.
import { HORIZON_S } from "../model/meeting.js";
import type { Problem } from "../model/problem.js";
import { Kernel } from "./kernel.js";
import type { Routes } from "./route-model.js";
import type { Relaxable } from "./search-model.js";

/** Single precision copes with ships and wind up to this share of the drones' speed. */
const MOST_SPEED_SHARE = 0.9;
/** A packed annealer tries every leg of a route, and looks at every route. Neighbour lists beat it on more. */
const MOST_PACKED_VISITS = 60;
const MOST_PACKED_ROUTES = 40;
/** Column generation needs short routes, and searches once for each kind of drone. */
const MOST_RELAXED_VISITS = 24;
const MOST_RELAXED_KINDS = 6;
/** With the most bands, this keeps its labels within 16 bits. */
const MOST_RELAXED_SHIPS = 500;
const BANDS_PER_VISIT = 4.5;

export function isPackable(problem: Problem, routes: Routes): boolean {
  const { shipCount, droneCount, maxShips, values, reachByS } = problem;
  return (
    droneCount > 1 &&
    droneCount <= MOST_PACKED_ROUTES &&
    routes.flat().length === shipCount &&
    maxShips.every((most) => most <= MOST_PACKED_VISITS) &&
    values.every((value) => value > 0) &&
    reachByS.every((timeS) => timeS === HORIZON_S) &&
    hasTracks(problem) &&
    Kernel.hasSimd
  );
}

export function relaxableOf(problem: Problem, routes: Routes): Relaxable | undefined {
  const { shipCount, kinds, reachByS } = problem;
  const mostVisits = Math.max(0, ...routes.map((ships) => ships.length));
  const horizonS = Math.min(Math.max(...reachByS.subarray(0, shipCount)), Math.max(...reachByS.subarray(shipCount)));
  const isSuited =
    routes.length > 1 &&
    // It works through time, so time must be what ends a route.
    routes.some((ships, drone) => ships.length < problem.maxShips[drone]) &&
    shipCount <= MOST_RELAXED_SHIPS &&
    mostVisits <= MOST_RELAXED_VISITS &&
    horizonS > 0 &&
    horizonS < HORIZON_S &&
    new Set(kinds).size <= MOST_RELAXED_KINDS &&
    hasTracks(problem) &&
    Kernel.hasSimd;
  return isSuited ? { kinds, horizonS, bandCount: Math.ceil(BANDS_PER_VISIT * (mostVisits + 1)) } : undefined;
}

/** Whether ../kernel/scaled-track.ts can describe everything that moves. */
function hasTracks({ speedSquared, vx, vy }: Problem): boolean {
  const most = MOST_SPEED_SHARE ** 2 * speedSquared[0];
  return speedSquared.every((each) => each === speedSquared[0]) && vx.every((x, node) => x * x + vy[node] ** 2 <= most);
}
