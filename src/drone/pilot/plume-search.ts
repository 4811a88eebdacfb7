import type { Random } from "../../foundation/common/random.js";
import { type AimLimits, ExpectedPlume } from "../../foundation/geo/expected-plume.js";
import {
  alongShip,
  covers,
  HOLDING_ROOM_M,
  laneOf,
  type Point3,
  toShip,
  type Volume,
  widened,
} from "../../foundation/geo/ship-volume.js";
import { distanceM, subtract, type Vector } from "../../foundation/geo/vector.js";
import { PERCENT_PER_PPB_PER_PPM, type Trace } from "../../foundation/protocol/evidence.js";
import type { Vessel } from "../../foundation/protocol/vessel.js";
import { LEAST_SIGNAL_TO_NOISE } from "../analysis/plume-window.js";
import type { CleanAir, GasLog, Sniff } from "./gas-log.js";
import { type DoubtedWind, PlumeBelief } from "./plume-belief.js";

/** The places that are weighed after each reading. */
const PLACES_TRIED = 16;
/** Gas this thick is half as good as any. Beyond it, being sure of some counts for more than a chance of more. */
const GOOD_PPM = 80;
/** A move is weighed against staying this long at its end. */
const STAY_S = 12;
const SWEEP_MPS = { across: 6, up: 2.5 };
/** The drone leaves when the cells' noise is down to this standard error in the sulphur, in percentage points. */
const WANTED_NOISE_PERCENT = 0.006;
/** The noise in an integral above a fitted background is about that of this many samples, added up. */
const NOISY_SAMPLES = 130;
/** One breath of gas could be a stray puff. */
const LEAST_IN_PLUME_S = 12;
/** A neighbour's plume is allowed for anywhere that the wind could put it, to this many standard errors. */
const NEIGHBOUR_DOUBTS = 1.5;

/**
 * Steers by the gas. It makes for the place that is likeliest to be in the plume, so that clean air sends it on across
 * and up, and CO₂ holds it.
 */
export class PlumeSearch {
  /** In the ship's frame. */
  goal: Point3;
  excessPpm = 0;
  private readonly belief: PlumeBelief;
  private readonly clean: CleanAir;
  private readonly neighboursPpmS = new Map<number, number>();
  private last?: { timeMs: number; place: Point3 };
  private dosePpmS = 0;
  private inPlumeS = 0;

  constructor(
    private readonly gas: GasLog,
    vessel: Vessel,
    aim: Point3,
    private readonly wind: DoubtedWind,
    random: Random,
  ) {
    this.goal = aim;
    this.clean = gas.cleanAir();
    this.belief = new PlumeBelief(vessel, wind, random);
  }

  get isInPlume(): boolean {
    return this.excessPpm >= LEAST_SIGNAL_TO_NOISE * this.clean.noisePpm;
  }

  get hasEnough(): boolean {
    const neededPpmS =
      (PERCENT_PER_PPB_PER_PPM * this.clean.noisePpb * Math.sqrt(NOISY_SAMPLES)) / WANTED_NOISE_PERCENT;
    return this.inPlumeS >= LEAST_IN_PLUME_S && this.dosePpmS + this.gas.co2LagS * this.excessPpm >= neededPpmS;
  }

  /** The velocity of the air, once the plume has been held for long enough to show it. */
  get windShown(): Vector | undefined {
    return this.inPlumeS >= LEAST_IN_PLUME_S ? this.belief.likeliestWind : undefined;
  }

  get neighbours(): Trace["neighbours"] {
    return Array.from(this.neighboursPpmS, ([mmsi, co2PpmS]) => ({ mmsi, co2PpmS: Math.round(co2PpmS) }))
      .filter(({ co2PpmS }) => co2PpmS > 0)
      .sort((a, b) => b.co2PpmS - a.co2PpmS)
      .slice(0, 16);
  }

  /** Takes in the latest reading, if it is new, and chooses the goal afresh. */
  update(vessel: Vessel, others: readonly Vessel[], volume: Volume, limits: AimLimits): void {
    const sniff = this.gas.latest;
    if (!sniff || sniff.timeMs === this.last?.timeMs) return;
    const place = { ...toShip(vessel.pose, sniff.position, sniff.timeMs), heightM: sniff.heightM };
    const before = this.last ?? { timeMs: sniff.timeMs - 1000, place };
    const spanS = (sniff.timeMs - before.timeMs) / 1000;
    this.last = { timeMs: sniff.timeMs, place };
    this.excessPpm = sniff.co2Ppm - this.clean.co2Ppm;
    const reading = { spanS, lagS: this.gas.co2LagS, excessPpm: this.excessPpm, noisePpm: this.clean.noisePpm };
    this.belief.observe(vessel, halfway(before.place, place), reading);
    if (this.isInPlume) {
      this.inPlumeS += spanS;
      this.dosePpmS += spanS * this.excessPpm;
      for (const other of others) this.addNeighbour(other, sniff, spanS);
    }

    const places = this.belief.draw(PLACES_TRIED).map((plume) => plume.aim(volume, limits));
    // The volume grows while a report is overdue.
    const isAllowed =
      this.goal.heightM > volume.topM || !covers(widened(laneOf(volume), HOLDING_ROOM_M - 1), this.goal);
    if (isAllowed) places.push(this.goal);
    const worths = places.map((each) => this.worth(each, place));
    this.goal = places[worths.indexOf(Math.max(...worths))];
  }

  private worth(goal: Point3, from: Point3): number {
    let gas = 0;
    for (const { plume, weight } of this.belief.plumes) {
      const co2Ppm = plume.co2PpmAt(goal);
      gas += (weight * co2Ppm) / (co2Ppm + GOOD_PPM);
    }
    const moveS = Math.max(
      distanceM(from, goal) / SWEEP_MPS.across,
      Math.abs(goal.heightM - from.heightM) / SWEEP_MPS.up,
    );
    return gas / (moveS + STAY_S);
  }

  private addNeighbour({ mmsi, exhaust, pose }: Vessel, { position, timeMs }: Sniff, spanS: number): void {
    const plume = new ExpectedPlume(exhaust, alongShip(pose.ahead, subtract(this.wind.velocity, pose.velocity)));
    const co2Ppm = plume.mostCo2PpmAt(toShip(pose, position, timeMs), NEIGHBOUR_DOUBTS * this.wind.doubtMps);
    this.neighboursPpmS.set(mmsi, (this.neighboursPpmS.get(mmsi) ?? 0) + spanS * co2Ppm);
  }
}

function halfway(a: Point3, b: Point3): Point3 {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, heightM: (a.heightM + b.heightM) / 2 };
}
