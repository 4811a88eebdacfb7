import { planMarginS } from "./itinerary.js";
import type { Splitter, Stretch } from "./split.js";
import type { Target } from "./target.js";

/** A wait this long is taken to soak up a delay, so that the visits after it lose nothing. */
const SOAKING_WAIT_S = 200;
const SLOPE_SPAN_S = 200;

/** A leg of a route, into which another ship might be put, and what a delay there would do to the rest. */
export class Gap {
  /** How long the drone has nothing to do before it arrives. */
  waitS = 0;
  /** How much later it may arrive before the battery is short, and before a ship is gone. */
  batterySlackS = 0;
  windowSlackS = Infinity;
  /** What the rest of the route loses for each second of delay. */
  lossPerS = 0;

  constructor(
    /** The index in the route of a ship that is put here. */
    readonly place: number,
    readonly x: number,
    readonly y: number,
    readonly leaveS: number,
    /** Undefined for the way home. */
    readonly to: Target | undefined,
    readonly arriveS: number,
  ) {}
}

/** The gaps of the route that the splitter last divided, in time order. */
export function gapsOf(splitter: Splitter, ships: Int32Array, count: number): Gap[] {
  const { drone } = splitter;
  const gaps = splitter.stretches(count).flatMap((stretch) => gapsOfSortie(splitter, ships, stretch));
  passSlackBack(splitter, gaps);
  if (drone.mayLaunch) {
    // One more sortie counts as a delay to the last landing, of its own length and a turnaround.
    const readyS = splitter.readyAfterS(count);
    const extra = new Gap(
      count,
      drone.base.x,
      drone.base.y,
      readyS + drone.overheads.launchS,
      undefined,
      readyS - drone.turnaroundS,
    );
    extra.batterySlackS = drone.fullSortieS + drone.turnaroundS - planMarginS(false);
    extra.lossPerS = splitter.costPerSAt(readyS);
    gaps.push(extra);
  }
  return gaps;
}

function gapsOfSortie(splitter: Splitter, ships: Int32Array, stretch: Stretch): Gap[] {
  const { first, end, airborne, readyS, launchS } = stretch;
  const gaps: Gap[] = [];
  splitter.begin(first, airborne, launchS);
  for (let place = first; place < end; place++) {
    const { x, y } = splitter;
    const leaveS = splitter.leaveS - (place === first ? launchS - readyS : 0);
    const to = splitter.targets[ships[place]];
    splitter.visit(to);
    const { etaS } = splitter;
    const gap = new Gap(place, x, y, leaveS, to, etaS);
    gap.waitS = etaS - leaveS - splitter.legs.reachS(to, x, y, etaS);
    gaps.push(gap);
  }
  const landS = end > first ? splitter.landS : splitter.idleLandS;
  gaps.push(new Gap(end, splitter.x, splitter.y, splitter.leaveS, undefined, landS));
  for (const gap of gaps) gap.batterySlackS = splitter.landByS - landS;
  // A new first ship may bring the launch forward, and the wait on the ground is then flown.
  gaps[0].batterySlackS -= launchS - readyS;
  return gaps;
}

function passSlackBack(splitter: Splitter, gaps: readonly Gap[]): void {
  let windowSlackS = Infinity;
  let lossPerS = 0;
  for (const gap of gaps.toReversed()) {
    const { to, arriveS } = gap;
    if (to) {
      windowSlackS = Math.min(windowSlackS, splitter.legs.closeS(to, arriveS) - arriveS);
      lossPerS += Math.max(0, to.gainAt(arriveS) - to.gainAt(arriveS + SLOPE_SPAN_S)) / SLOPE_SPAN_S;
    }
    gap.windowSlackS = windowSlackS;
    gap.lossPerS = lossPerS + splitter.costPerSAt(arriveS);
    windowSlackS += gap.waitS;
    if (gap.waitS > SOAKING_WAIT_S) lossPerS = 0;
  }
}
