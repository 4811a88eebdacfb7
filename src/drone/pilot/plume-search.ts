import type { Random } from "../../foundation/common/random.js";
import { type AimLimits, ExpectedPlume, LOWEST_M } from "../../foundation/geo/expected-plume.js";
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
/** After holding one place in gas that would take longer than `slowS` to be enough, the drone tries another. */
const PROBE = { afterMs: 5000, slowS: 20, awayM: 8, forMs: 5000 };
/** It tries above, then the likeliest other place, then below, and so on. */
const PROBES_UP = [1, 0, -1, 0];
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
  private rest?: { timeMs: number; place: Point3 };
  private probingUntilMs = Number.NEGATIVE_INFINITY;
  private probes = 0;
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

  /** The gas breathed so far, as a share of what the sensor's noise calls for. Some is still in the slow cell. */
  get doseShare(): number {
    return (this.dosePpmS + this.gas.co2LagS * this.excessPpm) / this.neededPpmS;
  }

  get hasEnough(): boolean {
    return this.inPlumeS >= LEAST_IN_PLUME_S && this.doseShare >= 1;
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

    // The volume grows while a report is overdue.
    const lane = widened(laneOf(volume), HOLDING_ROOM_M - 1);
    const isAllowed = (point: Point3): boolean => point.heightM > volume.topM || !covers(lane, point);
    if (isAllowed(this.goal) && sniff.timeMs < this.probingUntilMs) return;
    let places = [...this.belief.draw(PLACES_TRIED).map((plume) => plume.aim(volume, limits)), this.goal].filter(
      isAllowed,
    );
    if (this.isStalled(place, sniff.timeMs)) {
      const upM = PROBE.awayM * PROBES_UP[this.probes++ % PROBES_UP.length];
      const level = { ...this.goal, heightM: Math.max(LOWEST_M, Math.min(limits.ceilingM, place.heightM + upM)) };
      const elsewhere = (upM === 0 || limits.heightM !== undefined ? places : [level]).filter(
        (each) => isAllowed(each) && apartM(each, place) > PROBE.awayM / 2,
      );
      if (elsewhere.length > 0) [places, this.probingUntilMs] = [elsewhere, sniff.timeMs + PROBE.forMs];
    }
    const worths = places.map((each) => this.worth(each, place));
    this.goal = places[worths.indexOf(Math.max(...worths))] ?? this.goal;
  }

  /** From one place, the edge of a strong plume looks like the middle of a weak one. Only moving tells them apart. */
  private isStalled(place: Point3, timeMs: number): boolean {
    if (!this.rest || apartM(this.rest.place, place) > PROBE.awayM / 2) this.rest = { place, timeMs };
    const wantedPpmS = this.neededPpmS - this.dosePpmS;
    return timeMs - this.rest.timeMs >= PROBE.afterMs && wantedPpmS > PROBE.slowS * this.excessPpm;
  }

  private get neededPpmS(): number {
    return (PERCENT_PER_PPB_PER_PPM * this.clean.noisePpb * Math.sqrt(NOISY_SAMPLES)) / WANTED_NOISE_PERCENT;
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

function apartM(a: Point3, b: Point3): number {
  return Math.hypot(a.x - b.x, a.y - b.y, a.heightM - b.heightM);
}

function halfway(a: Point3, b: Point3): Point3 {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, heightM: (a.heightM + b.heightM) / 2 };
}
