import { planMarginS, straightHome } from "./itinerary.js";
import { LegMemo } from "./leg-memo.js";
import type { Legs } from "./legs.js";
import { KEEP_BONUS } from "./preferences.js";
import type { Conditions, PlanDrone } from "./request.js";
import type { Target } from "./target.js";

/** Only a sortie of a few long legs gains much from leaving later. */
const MAX_DELAYED_VISITS = 5;
const DELAY_TRIES = 4;
const MAX_DELAY_STEP_S = 1200;
/** Each try aims to land this much inside the battery, so that the search ends on the safe side. */
const DELAY_OVERSHOOT_S = 30;
const IN_THE_AIR = -1;

// What is remembered of a visit. It depends only on the ship, and on where and when the drone sets out for it.
const ETA_S = 0;
const END_X = 1;
const END_Y = 2;
const GAIN = 3;
const LAND_S = 4;
/** What a second costs once the drone is ready again after landing from here. */
const READY_COST_PER_S = 5;
const VISIT_FIGURES = 6;

/** A stretch of a route that is flown on one battery. */
export interface Stretch {
  /** The route's ships from `first` up to, but not including, `end`. */
  first: number;
  end: number;
  airborne: boolean;
  /** When the drone could have left, and when it does. */
  readyS: number;
  launchS: number;
}

/**
 * Divides one drone's route into sorties and chooses when each leaves, by dynamic programming over the places
 * where it could land: the Split of vehicle routing, with times that depend on when a leg starts.
 */
export class Splitter {
  /** When the drone is down, if it takes no more ships. */
  readonly idleLandS: number;

  // For each count of ships, the best way found to have sampled them and be ready to launch again.
  private readonly costs: Float64Array;
  private readonly readyS: Float64Array;
  private readonly lastFirst: Int32Array;
  private readonly lastLaunchS: Float64Array;

  // The sortie being tried.
  launchS = 0;
  landByS = 0;
  x = 0;
  y = 0;
  etaS = 0;
  leaveS = 0;
  landS = 0;
  private gain = 0;
  private lastGain = 0;
  private readyCostPerS = 0;

  private readonly visits = new LegMemo(VISIT_FIGURES);
  private readonly launches = new LegMemo(1);

  constructor(
    private readonly conditions: Conditions,
    readonly drone: PlanDrone,
    readonly legs: Legs,
    readonly targets: readonly Target[],
    /** What a second of this drone's time costs now. */
    private readonly costPerS: number,
    private readonly patienceS: number,
  ) {
    this.idleLandS = drone.airborne ? straightHome(conditions, drone, drone.freeS).landS : drone.freeS;
    this.costs = new Float64Array(targets.length + 1);
    this.readyS = new Float64Array(targets.length + 1);
    this.lastFirst = new Int32Array(targets.length + 1);
    this.lastLaunchS = new Float64Array(targets.length + 1);
    this.readyS[0] = this.idleLandS + (drone.airborne ? drone.turnaroundS : 0);
    this.costs[0] = this.busyCost(this.costPerSAt(drone.freeS), this.costPerSAt(this.readyS[0]));
  }

  /** The cost of the best division; Infinity if there is none. */
  split(ships: Int32Array, count: number): number {
    const { drone, costs } = this;
    for (let end = 1; end <= count; end++) costs[end] = Infinity;
    if (drone.airborne) this.trySorties(ships, count, IN_THE_AIR);
    for (let first = 0; drone.mayLaunch && first < count; first++) {
      if (costs[first] < Infinity) this.trySorties(ships, count, first);
    }
    return costs[count];
  }

  /** The sorties of the last `split`, which was of `count` ships and found a way. */
  stretches(count: number): Stretch[] {
    const stretches: Stretch[] = [];
    const { airborne, freeS } = this.drone;
    let end = count;
    while (end > 0 && this.lastFirst[end] !== IN_THE_AIR) {
      const first = this.lastFirst[end];
      stretches.push({ first, end, airborne: false, readyS: this.readyS[first], launchS: this.lastLaunchS[end] });
      end = first;
    }
    if (airborne) stretches.push({ first: 0, end, airborne, readyS: freeS, launchS: freeS });
    return stretches.reverse();
  }

  /** When the drone could launch again after the first `count` ships of the last `split`. */
  readyAfterS(count: number): number {
    return this.readyS[count];
  }

  /** Time further ahead is cheaper, as what it could be spent on is worth less. */
  costPerSAt(timeS: number): number {
    return this.costPerS * Math.exp(-timeS / this.patienceS);
  }

  /** Starts trying the sortie whose first ship is at `first` in the route. */
  begin(first: number, airborne: boolean, launchS: number): void {
    const { drone } = this;
    const from = airborne ? drone.freeAt : drone.base;
    const isOnPresentBattery = first === 0 && airborne === drone.airborne;
    this.x = from.x;
    this.y = from.y;
    this.launchS = launchS;
    this.leaveS = launchS + (airborne ? drone.climbLeftS : drone.overheads.launchS);
    this.landByS = launchS + (isOnPresentBattery ? drone.leftS : drone.fullSortieS) - planMarginS(airborne);
    this.gain = 0;
  }

  /** Adds a visit to the sortie being tried. Returns how late that makes the landing: Infinity if the ship is gone. */
  visit(target: Target): number {
    const { figures } = this.visits;
    const at = this.visits.find(target.ship.mmsi, this.x, this.y, this.leaveS);
    if (!this.visits.isKnown) this.workOutVisit(target, at);
    this.etaS = figures[at + ETA_S];
    if (this.etaS === Infinity) return Infinity;
    this.leaveS = this.etaS + this.conditions.dwellS;
    this.x = figures[at + END_X];
    this.y = figures[at + END_Y];
    this.lastGain = figures[at + GAIN];
    this.gain += this.lastGain;
    this.landS = figures[at + LAND_S];
    this.readyCostPerS = figures[at + READY_COST_PER_S];
    return this.landS - this.landByS;
  }

  private workOutVisit(target: Target, at: number): void {
    const { figures } = this.visits;
    const etaS = this.legs.meetS(target, this.x, this.y, this.leaveS);
    figures[at + ETA_S] = etaS;
    if (etaS === Infinity) return;
    const leaveS = etaS + this.conditions.dwellS;
    const x = target.xAt(leaveS);
    const y = target.yAt(leaveS);
    const landS = leaveS + this.legs.homeS(x, y);
    figures[at + END_X] = x;
    figures[at + END_Y] = y;
    figures[at + GAIN] = target.gainAt(etaS);
    figures[at + LAND_S] = landS;
    figures[at + READY_COST_PER_S] = this.costPerSAt(landS + this.drone.turnaroundS);
  }

  /** Tries every sortie that starts with the ship at `start`, each one ship longer than the last. */
  private trySorties(ships: Int32Array, count: number, start: number): void {
    const { drone, targets } = this;
    const airborne = start === IN_THE_AIR;
    const first = Math.max(0, start);
    if (first === count) return;
    this.begin(first, airborne, airborne ? drone.freeS : this.launchForS(targets[ships[first]], this.readyS[first]));
    if (this.launchS === Infinity) return;
    const keeps = first === 0 && airborne === drone.airborne && targets[ships[0]].ship.mmsi === drone.ordered[0];
    const before = (airborne ? 0 : this.costs[first]) - (keeps ? KEEP_BONUS * targets[ships[0]].ship.value : 0);
    let launchCostPerS = this.costPerSAt(this.launchS);
    for (let end = first + 1; end <= count; end++) {
      const lateS = this.visit(targets[ships[end - 1]]);
      if (lateS > 0) {
        if (airborne || !this.leaveLater(ships, first, end, lateS)) return;
        launchCostPerS = this.costPerSAt(this.launchS);
      }
      const cost = before - this.gain + this.busyCost(launchCostPerS, this.readyCostPerS);
      const readyS = this.landS + drone.turnaroundS;
      // Being ready sooner is worth something to each ship that is still to come.
      const hurryPerS = ((count - end) * this.lastGain) / this.patienceS;
      if (cost + hurryPerS * readyS >= this.costs[end] + hurryPerS * this.readyS[end]) continue;
      this.costs[end] = cost;
      this.readyS[end] = readyS;
      this.lastFirst[end] = start;
      this.lastLaunchS[end] = this.launchS;
    }
  }

  /** The cost of a drone being out, from what a second costs when it leaves and when it is ready again. */
  private busyCost(launchCostPerS: number, readyCostPerS: number): number {
    return this.patienceS * (launchCostPerS - readyCostPerS);
  }

  /** Waiting for the first ship costs no battery on the ground. */
  private launchForS(target: Target, readyS: number): number {
    const { x, y } = this.drone.base;
    const { figures } = this.launches;
    const at = this.launches.find(target.ship.mmsi, x, y, readyS);
    if (this.launches.isKnown) return figures[at];
    const { launchS } = this.drone.overheads;
    const etaS = this.legs.meetS(target, x, y, readyS + launchS);
    figures[at] = etaS < Infinity ? Math.max(readyS, etaS - this.legs.reachS(target, x, y, etaS) - launchS) : Infinity;
    return figures[at];
  }

  /** Looks for a later launch at which the ships have come near enough, by the secant method. */
  private leaveLater(ships: Int32Array, first: number, end: number, firstLateS: number): boolean {
    if (end - first > MAX_DELAYED_VISITS) return false;
    let lateS = firstLateS;
    let slope = 1;
    for (let tries = 0; tries < DELAY_TRIES && lateS < Infinity && slope > 0; tries++) {
      const delayS = Math.min(MAX_DELAY_STEP_S, (lateS + DELAY_OVERSHOOT_S) / slope);
      const wasLateS = lateS;
      this.begin(first, false, this.launchS + delayS);
      lateS = 0;
      for (let index = first; index < end && lateS < Infinity; index++) lateS = this.visit(this.targets[ships[index]]);
      if (lateS <= 0) return true;
      slope = (wasLateS - lateS) / delayS;
    }
    return false;
  }
}
