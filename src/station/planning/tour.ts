import { earliestMeeting, type Meeting, type Start } from "./earliest-meeting.js";
import { planMarginS, straightHome } from "./itinerary.js";
import { setOutS } from "./overheads.js";
import type { Conditions, PlanDrone, PlannedSortie, PlanRequest, PlanShip } from "./request.js";

/** One drone's next sortie, put together a ship at a time, as the baseline policies do. */
export class Tour {
  private launchS: number;
  private readonly meetings: Meeting[] = [];

  constructor(
    private readonly conditions: Conditions,
    readonly drone: PlanDrone,
  ) {
    this.launchS = drone.freeS;
  }

  /** Where and when the drone is free after the ships so far. */
  get next(): Start {
    const last = this.meetings.at(-1);
    const landByS = this.launchS + this.drone.leftS - planMarginS(this.drone.airborne);
    return { from: last?.end ?? this.drone.freeAt, departS: last?.endS ?? this.launchS + setOutS(this.drone), landByS };
  }

  /** Adds whichever of the ships can be met soonest, and returns it. */
  addSoonest(ships: Iterable<PlanShip>): PlanShip | undefined {
    const { next } = this;
    let best: { ship: PlanShip; meeting: Meeting } | undefined;
    for (const ship of ships) {
      const meeting = earliestMeeting(this.conditions, this.drone, ship, next);
      if (meeting && meeting.endS < (best?.meeting.endS ?? Infinity)) best = { ship, meeting };
    }
    if (!best) return undefined;
    // Waiting for the first ship costs no battery on the ground.
    if (!this.drone.airborne && this.meetings.length === 0) this.launchS += best.meeting.waitS;
    this.meetings.push(best.meeting);
    return best.ship;
  }

  /** Nothing for a drone that stays on the ground. */
  sorties(): PlannedSortie[] {
    const { drone, launchS, meetings } = this;
    if (!drone.airborne && meetings.length === 0) return [];
    const { landS } = meetings.at(-1) ?? straightHome(this.conditions, drone, launchS);
    const visits = meetings.map(({ visit }) => ({ mmsi: visit.mmsi, etaS: visit.etaS }));
    return [{ drone: drone.id, launchS, landS, visits }];
  }
}

/**
 * A tour for each drone that may fly, with what no policy is free to choose: urgent ships come first, and
 * any other drone keeps the ship that it is flying to. `free` are the ships that remain.
 */
export function openTours({ conditions, drones, ships }: PlanRequest): { tours: Tour[]; free: Set<PlanShip> } {
  const free = new Set(ships);
  const tours = drones.filter((drone) => drone.airborne || drone.mayLaunch).map((drone) => new Tour(conditions, drone));
  const diverted = new Set<Tour>();
  for (const ship of ships.filter(({ urgent }) => urgent)) {
    const endsS = tours.map((tour) => earliestMeeting(conditions, tour.drone, ship, tour.next)?.endS ?? Infinity);
    const quickest = tours[endsS.indexOf(Math.min(...endsS))];
    if (!quickest?.addSoonest([ship])) continue;
    free.delete(ship);
    diverted.add(quickest);
  }
  for (const tour of tours.filter((each) => !diverted.has(each))) {
    const kept = tour.addSoonest([...free].filter(({ mmsi }) => mmsi === tour.drone.ordered[0]));
    if (kept) free.delete(kept);
  }
  return { tours, free };
}
