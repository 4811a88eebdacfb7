import { distanceM } from "../../foundation/geo/vector.js";
import { errorAtM } from "../traffic/forecast.js";
import { chanceOf } from "./chance.js";
import { droneObstacle, type Sampling, samplingAt, shipObstacle } from "./earliest-meeting.js";
import { legS } from "./flight-time.js";
import { HALF_WORTH_ERROR_M } from "./preferences.js";
import type { Conditions, LeftReason, PlanDrone, PlanShip } from "./request.js";

const STEPS = 90;
/** Meetings are planned as far ahead as half of the longest sortie, within these limits. */
const MIN_HORIZON_S = 5400;
const MAX_HORIZON_S = 10_800;
const EDGE_HALVINGS = 4;
/** Enough to put an urgent ship before any number of others. */
const URGENCY = 1000;

/** From the reason that says least to the one that says most: a ship is given the last that ever applies. */
const REASONS: readonly LeftReason[] = ["outside-area", "too-slow", "keep-out", "out-of-range", "plume", "no-time"];

/** Drones that can do the same visits. */
export type DroneKind = Pick<PlanDrone, "base" | "speedMps" | "fullSortieS" | "overheads">;

/** The different kinds in a fleet, and the index among them of each drone's. */
export function kindsOf(drones: readonly PlanDrone[]): { kinds: DroneKind[]; kindOf: number[] } {
  const keys = drones.map(({ base, speedMps, fullSortieS, overheads }) =>
    [base.x, base.y, speedMps, fullSortieS, ...Object.values(overheads)].join(),
  );
  const distinct = [...new Set(keys)];
  return { kinds: distinct.map((key) => drones[keys.indexOf(key)]), kindOf: keys.map((key) => distinct.indexOf(key)) };
}

/** A ship as the search sees it: tables over time, so that trying a meeting takes only arithmetic. */
export class Target {
  readonly startS = 0;
  readonly stepS: number;
  /** The sampling point. */
  readonly x = new Float64Array(STEPS + 1);
  readonly y = new Float64Array(STEPS + 1);
  readonly topSpeedMps: number;
  /** For each kind of drone, the times between which a sampling may start: open, close, open, close and so on. */
  readonly windows: number[][];
  /** Why the ship is left, if it is. */
  reason: LeftReason = "outside-area";
  private readonly chances = new Float64Array(STEPS + 1);
  private readonly gains = new Float64Array(STEPS + 1);

  constructor(
    readonly ship: PlanShip,
    private readonly conditions: Conditions,
    kinds: readonly DroneKind[],
    private readonly patienceS: number,
  ) {
    const horizonS = Math.max(MIN_HORIZON_S, ...kinds.map((kind) => kind.fullSortieS / 2));
    this.stepS = Math.min(MAX_HORIZON_S, horizonS) / STEPS;
    const samplings: Sampling[] = [];
    const obstacles: (LeftReason | undefined)[] = [];
    for (let step = 0; step <= STEPS; step++) {
      const sampling = samplingAt(conditions, ship, step * this.stepS);
      samplings.push(sampling);
      obstacles.push(shipObstacle(conditions, ship, sampling, step * this.stepS));
      this.x[step] = sampling.sample.x;
      this.y[step] = sampling.sample.y;
    }
    const stepsM = samplings.slice(1).map(({ sample }, step) => distanceM(samplings[step].sample, sample));
    this.topSpeedMps = Math.max(...stepsM) / this.stepS;
    for (const obstacle of obstacles) this.note(obstacle ?? "out-of-range");
    if (kinds.length === 0 && obstacles.includes(undefined)) this.note("no-time");
    this.windows = kinds.map((kind) => this.windowsFor(kind, samplings, obstacles));
    if (this.reason === "no-time") this.weigh(samplings);
  }

  /** What a sampling that starts then is expected to be worth now. */
  gainAt(timeS: number): number {
    return this.valueAt(this.gains, timeS);
  }

  /** The chance that a sampling that starts then comes off. */
  chanceAt(timeS: number): number {
    return this.valueAt(this.chances, Math.min(timeS, STEPS * this.stepS));
  }

  get topGain(): number {
    return Math.max(...this.gains);
  }

  xAt(timeS: number): number {
    return this.valueAt(this.x, timeS);
  }

  yAt(timeS: number): number {
    return this.valueAt(this.y, timeS);
  }

  /** Reads one of the tables between its steps. */
  private valueAt(table: Float64Array, timeS: number): number {
    const steps = timeS / this.stepS;
    const step = steps < STEPS ? steps | 0 : STEPS - 1;
    return table[step] + (steps - step) * (table[step + 1] - table[step]);
  }

  private note(reason: LeftReason): void {
    if (reason !== this.reason && REASONS.indexOf(reason) > REASONS.indexOf(this.reason)) this.reason = reason;
  }

  private windowsFor(kind: DroneKind, samplings: Sampling[], obstacles: (LeftReason | undefined)[]): number[] {
    const edges: number[] = [];
    for (let step = 0; step <= STEPS; step++) {
      const isOpen = !obstacles[step] && this.suits(kind, samplings[step]);
      if (isOpen !== (edges.length % 2 === 1)) edges.push(step === 0 ? 0 : this.edgeS(kind, step, isOpen));
    }
    if (edges.length % 2 === 1) edges.push(STEPS * this.stepS);
    return edges;
  }

  private suits(kind: DroneKind, sampling: Sampling): boolean {
    const { wind, dwellS } = this.conditions;
    const { base, speedMps, overheads } = kind;
    const outS = legS(sampling.sample.x - base.x, sampling.sample.y - base.y, speedMps, wind);
    const backS = legS(base.x - sampling.end.x, base.y - sampling.end.y, speedMps, wind);
    const obstacle =
      droneObstacle(this.conditions, kind, sampling) ??
      (overheads.launchS + outS + dwellS + backS + overheads.homeS > kind.fullSortieS ? "out-of-range" : undefined);
    this.note(obstacle ?? "no-time");
    return !obstacle;
  }

  /** The open moment that is nearest to a change between this step and the one before. */
  private edgeS(kind: DroneKind, step: number, opens: boolean): number {
    let openS = (opens ? step : step - 1) * this.stepS;
    let shutS = (opens ? step - 1 : step) * this.stepS;
    for (let halving = 0; halving < EDGE_HALVINGS; halving++) {
      const middleS = (openS + shutS) / 2;
      const sampling = samplingAt(this.conditions, this.ship, middleS);
      if (!shipObstacle(this.conditions, this.ship, sampling, middleS) && this.suits(kind, sampling)) openS = middleS;
      else shutS = middleS;
    }
    return openS;
  }

  private weigh(samplings: Sampling[]): void {
    const { value, urgent, forecast } = this.ship;
    for (const [step, sampling] of samplings.entries()) {
      const timeS = step * this.stepS;
      const doubt = 1 + errorAtM(forecast, timeS) / HALF_WORTH_ERROR_M;
      this.chances[step] = chanceOf(this.conditions, this.ship, sampling, timeS) / doubt;
      const weight = urgent ? URGENCY : this.chances[step];
      this.gains[step] = value * weight * Math.exp(-timeS / this.patienceS);
    }
  }
}
