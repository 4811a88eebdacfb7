import { InputError } from "../../foundation/common/input-error.js";
import { MAX_EXACT_DRONES, MAX_EXACT_SHIPS } from "../model/instance-limits.js";
import { canShadow } from "../model/meeting.js";
import { compareScores, type Problem } from "../model/problem.js";
import { type FleetPlan, flySequences } from "../model/sequential-insert.js";

/** How many sets of ships are worked through between looks at the clock. */
const SETS_PER_LOOK = 256;

/** One drone's quickest sortie to each set of ships. A set is a bit mask. */
interface Tours {
  /** Infinity where the set can't be flown. */
  flightS: Float64Array;
  last: Uint8Array;
  /** At `set * shipCount + ship`: what comes before that ship when it ends that set. */
  previous: Uint8Array;
}

/**
 * The proved optimum, by dynamic programming over sets of ships; undefined if `shouldStop` ends it first.
 * A drone can shadow any ship that it visits, so meeting one earlier never makes the rest of a sortie later,
 * and the earliest time for each set and last ship is all that needs keeping.
 */
export function solveExact(problem: Problem, shouldStop: () => boolean): FleetPlan | undefined {
  const drones = usefulDrones(problem);
  const toursOfKind = new Map<number, Tours>();
  const steps: { drone: number; tours: Tours; shares: Uint16Array }[] = [];
  let flightS: Float64Array = new Float64Array(1 << problem.shipCount).fill(Infinity);
  flightS[0] = 0;
  for (const drone of drones) {
    const tours = toursOfKind.get(problem.kinds[drone]) ?? quickestTours(problem, drone, shouldStop);
    const joined = tours && joinDrone(flightS, tours.flightS, shouldStop);
    if (!joined) return undefined;
    toursOfKind.set(problem.kinds[drone], tours);
    steps.push({ drone, tours, shares: joined.shares });
    flightS = joined.flightS;
  }
  const routes: number[][] = [];
  let set = bestSet(problem, flightS);
  for (const { drone, tours, shares } of steps.reverse()) {
    routes[drone] = orderOf(tours, shares[set], problem.shipCount);
    set ^= shares[set];
  }
  return flySequences(problem, routes);
}

/** Of drones that are alike, no more can fly than there are ships. */
function usefulDrones({ shipCount, kinds }: Problem): number[] {
  if (shipCount > MAX_EXACT_SHIPS)
    throw new InputError(`ships: exact takes at most ${MAX_EXACT_SHIPS}, and there are ${shipCount}. Use hybrid.`);
  const alikeBefore = (drone: number): number =>
    kinds.subarray(0, drone).filter((kind) => kind === kinds[drone]).length;
  const drones = [...kinds.keys()].filter((drone) => alikeBefore(drone) < shipCount);
  if (drones.length > MAX_EXACT_DRONES)
    throw new InputError(`drones: exact takes at most ${MAX_EXACT_DRONES}, and there are ${kinds.length}. Use hybrid.`);
  return drones;
}

function quickestTours(problem: Problem, drone: number, shouldStop: () => boolean): Tours | undefined {
  const { shipCount, dwellS, reachByS } = problem;
  const setCount = 1 << shipCount;
  const base = problem.baseNode(drone);
  const startS = problem.startS[drone];
  const leaveS = new Float64Array(setCount * shipCount).fill(Infinity);
  const previous = new Uint8Array(setCount * shipCount);
  const flightS = new Float64Array(setCount).fill(Infinity);
  const last = new Uint8Array(setCount);
  const sizes = new Uint8Array(setCount);
  let shadowed = 0;
  for (let ship = 0; ship < shipCount; ship++) {
    if (canShadow(problem.vx[ship], problem.vy[ship], problem.speedSquared[drone])) shadowed |= 1 << ship;
    leaveS[(1 << ship) * shipCount + ship] = problem.visitS(drone, problem.startNode(drone), startS, ship) + dwellS;
  }
  flightS[0] = problem.arrivalS(drone, problem.startNode(drone), startS, base) - startS;
  for (let set = 1; set < setCount; set++) {
    if (set % SETS_PER_LOOK === 0 && shouldStop()) return undefined;
    sizes[set] = sizes[set >> 1] + (set & 1);
    if (sizes[set] > problem.maxShips[drone]) continue;
    for (let from = 0; from < shipCount; from++) {
      const timeS = leaveS[set * shipCount + from];
      if (timeS === Infinity) continue;
      const landS = problem.arrivalS(drone, from, timeS, base);
      if (landS > reachByS[base]) continue;
      if (landS - startS < flightS[set]) {
        flightS[set] = landS - startS;
        last[set] = from;
      }
      for (let open = shadowed & ~set; open !== 0; open &= open - 1) {
        const to = 31 - Math.clz32(open & -open);
        const meetS = problem.arrivalS(drone, from, timeS, to);
        const state = (set | (1 << to)) * shipCount + to;
        if (meetS > reachByS[to] || meetS + dwellS >= leaveS[state]) continue;
        leaveS[state] = meetS + dwellS;
        previous[state] = from;
      }
    }
  }
  return { flightS, last, previous };
}

/** The fleet's least flight time for each set once another drone helps, and that drone's share of the set. */
function joinDrone(
  fleetS: Float64Array,
  droneS: Float64Array,
  shouldStop: () => boolean,
): { flightS: Float64Array; shares: Uint16Array } | undefined {
  const all = fleetS.length - 1;
  const flightS = new Float64Array(fleetS.length).fill(Infinity);
  const shares = new Uint16Array(fleetS.length);
  for (let done = 0; done <= all; done++) {
    if (done % SETS_PER_LOOK === SETS_PER_LOOK - 1 && shouldStop()) return undefined;
    const doneS = fleetS[done];
    if (doneS === Infinity) continue;
    const open = all ^ done;
    for (let share = open; ; share = (share - 1) & open) {
      if (doneS + droneS[share] < flightS[done | share]) {
        flightS[done | share] = doneS + droneS[share];
        shares[done | share] = share;
      }
      if (share === 0) break;
    }
  }
  return { flightS, shares };
}

function bestSet(problem: Problem, flightS: Float64Array): number {
  const values = new Float64Array(flightS.length);
  let best = { set: 0, value: 0, flightS: flightS[0] };
  for (let set = 1; set < flightS.length; set++) {
    const ship = 31 - Math.clz32(set);
    values[set] = values[set ^ (1 << ship)] + problem.values[ship];
    const candidate = { set, value: values[set], flightS: flightS[set] };
    if (candidate.flightS < Infinity && compareScores(candidate, best) < 0) best = candidate;
  }
  return best.set;
}

function orderOf(tours: Tours, set: number, shipCount: number): number[] {
  const ships: number[] = [];
  for (let left = set, ship = tours.last[set]; left !== 0; ) {
    ships.unshift(ship);
    ship = tours.previous[left * shipCount + ship];
    left ^= 1 << ships[0];
  }
  return ships;
}
