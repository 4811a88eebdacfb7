import { hybridSearch } from "../../routing/search/hybrid-search.js";
import { hosted } from "../../routing/search/search-model.js";
import type { StopRule } from "../../routing/search/stop-rule.js";
import { FleetModel } from "./fleet-model.js";
import { holdsFor, mayHold } from "./holding.js";
import { buildItinerary } from "./itinerary.js";
import { Legs } from "./legs.js";
import { patienceOf } from "./patience.js";
import { KEEP_BONUS, SORTIE_COST } from "./preferences.js";
import type { Conditions, PlanDrone, PlannedSortie, PlanRequest, PlanShip } from "./request.js";
import { Splitter, type Stretch } from "./split.js";
import { kindsOf, type Target } from "./target.js";

/** More ships than a drone gets through before the forecasts run out. The search is given the most promising. */
const SHIPS_PER_DRONE = 25;
const MIN_SHIPS = 60;
/** So few ships have so few plans that a short search finds the best, whatever the time allowed. */
const FEW_SHIPS = 4;
const FEW_SHIPS_ITERATIONS = 6;
/** As a share of a mean visit. It is low because the last plan is usually nearly right. */
const TEMPERATURE = 0.05;

/** Of a time limit. The rest is for trying a launch against the ships that may yet come. */
const SEARCH_SHARE = 0.7;

interface Candidate {
  target: Target;
  /** When the best placed drone could start sampling it, and what that would gain. */
  soonestS: number;
  gain: number;
}

/** The `plan` policy: every drone's sorties for the next hour or two, by the hybrid GA. */
export function planAhead(request: PlanRequest, targets: readonly Target[], stop: StopRule): PlannedSortie[] {
  const { conditions, drones } = request;
  const { kinds, kindOf } = kindsOf(drones);
  const legsByKind = kinds.map((kind, index) => new Legs(conditions, kind, index));
  const legs = kindOf.map((kind) => legsByKind[kind]);
  const candidates = shortlist(targets, drones, legs);
  const chosen = candidates.map(({ target }) => target);
  const { meanGain, leastValue } = scalesOf(candidates);
  const patienceS = patienceOf(request);
  const splitters = drones.map((drone, index) => {
    const costPerS = (SORTIE_COST * leastValue) / (drone.fullSortieS + drone.turnaroundS);
    return new Splitter(conditions, drone, legs[index], chosen, costPerS, patienceS);
  });
  const model = new FleetModel(
    chosen,
    splitters,
    Float64Array.from(candidates, ({ target }) => target.topGain + KEEP_BONUS * target.ship.value),
    TEMPERATURE * meanGain,
    candidates.map(({ soonestS }) => soonestS),
    conditions.dwellS,
  );
  const looksFurther = mayHold(request, chosen);
  const searchStop = looksFurther && "progress" in stop ? { progress: () => stop.progress() / SEARCH_SHARE } : stop;
  const { routes } = hybridSearch(hosted(model), {
    stop: chosen.length <= FEW_SHIPS ? { iterations: FEW_SHIPS_ITERATIONS * chosen.length } : searchStop,
    seed: request.seed,
    warmStart: warmStart(request, chosen),
  });
  const sortiesOf = (drone: PlanDrone, index: number): PlannedSortie[] => {
    const ships = routes[index].map((ship) => chosen[ship].ship);
    return settle(conditions, drone, ships, model.stretchesOf(index));
  };
  const planned = drones.map(sortiesOf);
  if (!looksFurther) return planned.flat();
  const firstSorties = planned.map(([first]) => first);
  return holdsFor(request, chosen, legs, firstSorties, stop).flatMap((freeS, index) => {
    if (freeS === undefined) return planned[index];
    return freeS < Infinity ? sortiesOf({ ...drones[index], freeS }, index) : [];
  });
}

function shortlist(targets: readonly Target[], drones: readonly PlanDrone[], legs: readonly Legs[]): Candidate[] {
  const ordered = new Set(drones.flatMap((drone) => drone.ordered));
  const rank = ({ target }: Candidate): number => Number(target.ship.urgent || ordered.has(target.ship.mmsi));
  return targets
    .filter((target) => target.reason === "no-time")
    .map((target): Candidate => {
      const etasS = drones.map(({ airborne, mayLaunch, freeAt, freeS }, index) =>
        airborne || mayLaunch ? legs[index].meetS(target, freeAt.x, freeAt.y, freeS) : Infinity,
      );
      const soonestS = Math.min(...etasS);
      return { target, soonestS, gain: soonestS < Infinity ? target.gainAt(soonestS) : 0 };
    })
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => rank(b) - rank(a) || b.gain - a.gain)
    .slice(0, Math.max(MIN_SHIPS, SHIPS_PER_DRONE * drones.length));
}

/**
 * Time is priced against the least valuable kind of ship on offer, so that no drone stands idle
 * merely because better ships are expected later.
 */
function scalesOf(candidates: readonly Candidate[]): { meanGain: number; leastValue: number } {
  const ordinary = candidates.filter(({ target }) => !target.ship.urgent);
  if (ordinary.length === 0) return { meanGain: 1, leastValue: 1 };
  return {
    meanGain: ordinary.reduce((sum, { gain }) => sum + gain, 0) / ordinary.length,
    leastValue: Math.min(...ordinary.map(({ target }) => target.ship.value)),
  };
}

/** Each drone's live order, then the rest of what the last plan gave it. */
function warmStart({ drones, previous }: PlanRequest, targets: readonly Target[]): number[][] {
  const indexOf = new Map(targets.map(({ ship }, index) => [ship.mmsi, index]));
  return drones.map(({ id, ordered }) => {
    const planned = previous
      .filter(({ drone }) => drone === id)
      .flatMap(({ visits }) => visits.map(({ mmsi }) => mmsi));
    return [...new Set([...ordered, ...planned])].flatMap((mmsi) => indexOf.get(mmsi) ?? []);
  });
}

/** Works a route out as its orders will be, so that the plan holds nothing that can't be flown. */
function settle(conditions: Conditions, drone: PlanDrone, ships: PlanShip[], stretches: Stretch[]): PlannedSortie[] {
  const sorties: PlannedSortie[] = [];
  let state = drone;
  for (const { first, end, launchS: wantedS } of stretches) {
    const { launchS, landS, visits } = buildItinerary(conditions, state, ships.slice(first, end), wantedS);
    if (visits.length === 0 && !state.airborne) continue;
    sorties.push({ drone: drone.id, launchS, landS, visits: visits.map(({ mmsi, etaS }) => ({ mmsi, etaS })) });
    state = {
      ...drone,
      airborne: false,
      freeAt: drone.base,
      freeS: landS + drone.turnaroundS,
      leftS: drone.fullSortieS,
    };
  }
  return sorties;
}
