import { FUTURE_S, type Future, type Guest } from "./futures.js";
import type { Legs } from "./legs.js";
import type { PlanDrone } from "./request.js";

/** A visit this much later counts 1/e as much, since a future is less sure the further it goes. */
const FADE_S = 7200;
/** How long it takes to see that a ship is gone. */
const NOTICE_S = 240;
const LEAST_CHANCE = 0.25;
/** Added to the time that each visit takes, or the very nearest ship would win whatever it is worth. */
const VISIT_OVERHEAD_S = 120;

/** How a drone begins: not before `launchS` if it is on the ground, and with these of the targets. */
export interface Opening {
  drone: PlanDrone;
  legs: Legs;
  /** Infinity waits for the first newcomer. */
  launchS: number;
  ships: readonly number[];
}

/**
 * The worth that the fleet gathers in one future. After its opening each drone takes the ship that pays best for its
 * time. It knows only the ships that have been heard by then, so waiting is not flattered by foresight.
 */
export function flyOut(openings: readonly Opening[], future: Future, dwellS: number): number {
  const taken = new Set<number>();
  const flyers = openings.map((opening) => new Flyer(opening, future, taken, dwellS));
  let worth = 0;
  for (;;) {
    const next = flyers.reduce((first, flyer) => (flyer.freeS < first.freeS ? flyer : first));
    if (next.freeS >= FUTURE_S) return worth;
    worth += next.act();
  }
}

interface Choice {
  guest: Guest;
  launchS: number;
  etaS: number;
  worthPerS: number;
}

/** A drone in a future. */
class Flyer {
  freeS: number;
  private x: number;
  private y: number;
  private airborne: boolean;
  private landByS: number;
  private opened = 0;

  constructor(
    private readonly opening: Opening,
    private readonly future: Future,
    private readonly taken: Set<number>,
    private readonly dwellS: number,
  ) {
    const { drone } = opening;
    const newsS = future.find(({ target }) => !target)?.heardS ?? Infinity;
    const launchS = opening.launchS < Infinity ? opening.launchS : newsS;
    this.x = drone.freeAt.x;
    this.y = drone.freeAt.y;
    this.airborne = drone.airborne;
    this.landByS = drone.freeS + drone.leftS;
    this.freeS = drone.airborne ? drone.freeS : drone.mayLaunch ? Math.max(drone.freeS, launchS) : Infinity;
  }

  /** Does the next thing, and gives what that is worth. */
  act(): number {
    const { future, opening } = this;
    if (this.opened < opening.ships.length) {
      const choice = this.weigh(future[opening.ships[this.opened++]], 0);
      return choice ? this.fly(choice) : 0;
    }
    let best: Choice | undefined;
    let newsS = Infinity;
    for (const guest of future) {
      if (guest.heardS > this.freeS) {
        newsS = guest.heardS;
        break;
      }
      const choice = this.weigh(guest, LEAST_CHANCE);
      if (choice && choice.worthPerS > (best?.worthPerS ?? 0)) best = choice;
    }
    if (best && (this.airborne || best.launchS <= newsS)) return this.fly(best);
    if (this.airborne) this.headHome(newsS);
    else this.freeS = newsS;
    return 0;
  }

  private weigh(guest: Guest, leastChance: number): Choice | undefined {
    const { x, y, freeS, dwellS, airborne } = this;
    const { drone, legs } = this.opening;
    const { course, heardS, target } = guest;
    if (freeS >= guest.goneS + NOTICE_S || this.taken.has(guest.id)) return undefined;
    const climbS = airborne ? 0 : drone.overheads.launchS;
    const metS = legs.meetS(course, x, y, freeS + climbS - heardS);
    if (metS === Infinity) return undefined;
    const etaS = heardS + metS;
    const chanceSoFar = target && freeS > NOTICE_S ? target.chanceAt(freeS - NOTICE_S) : 1;
    const chance = target ? Math.min(1, target.chanceAt(etaS) / chanceSoFar) : 1;
    if (chance < leastChance) return undefined;
    const launchS = airborne ? freeS : Math.max(freeS, etaS - legs.reachS(course, x, y, metS) - climbS);
    const landS = etaS + dwellS + legs.homeS(course.xAt(metS + dwellS), course.yAt(metS + dwellS));
    if (landS > (airborne ? this.landByS : launchS + drone.fullSortieS)) return undefined;
    return { guest, launchS, etaS, worthPerS: (chance * guest.value) / (etaS - freeS + dwellS + VISIT_OVERHEAD_S) };
  }

  private fly({ guest, launchS, etaS }: Choice): number {
    const { course, heardS, goneS } = guest;
    const missedS = goneS + NOTICE_S;
    if (launchS >= missedS) {
      this.freeS = missedS;
      return 0;
    }
    if (!this.airborne) this.landByS = launchS + this.opening.drone.fullSortieS;
    this.airborne = true;
    if (missedS < etaS) {
      this.moveTowards(course.xAt(etaS - heardS), course.yAt(etaS - heardS), (missedS - launchS) / (etaS - launchS));
      this.freeS = missedS;
      return 0;
    }
    this.freeS = etaS + this.dwellS;
    this.moveTowards(course.xAt(this.freeS - heardS), course.yAt(this.freeS - heardS), 1);
    this.taken.add(guest.id);
    return etaS < goneS ? guest.value * Math.exp(-etaS / FADE_S) : 0;
  }

  /** A ship that is heard at `newsS` may yet turn it round. */
  private headHome(newsS: number): void {
    const { drone, legs } = this.opening;
    const homeS = legs.homeS(this.x, this.y);
    this.airborne = newsS < this.freeS + homeS;
    this.moveTowards(drone.base.x, drone.base.y, this.airborne ? (newsS - this.freeS) / homeS : 1);
    if (this.airborne) this.freeS = newsS;
    else this.freeS = drone.mayLaunch ? this.freeS + homeS + drone.turnaroundS : Infinity;
  }

  private moveTowards(x: number, y: number, share: number): void {
    this.x += share * (x - this.x);
    this.y += share * (y - this.y);
  }
}
