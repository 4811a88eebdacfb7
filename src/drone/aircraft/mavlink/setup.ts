import { roundTo } from "../../../foundation/common/numbers.js";

/** One parameter as the operator is shown it. While one is `unsafe`, nothing is launched. */
export interface Finding {
  level: "ok" | "warn" | "unsafe";
  parameter: string;
  /** Null if the autopilot did not give it. */
  value: number | null;
  meaning: string;
}

export interface Handling {
  climbMps: number;
  descentMps: number;
  accelerationMps2: number;
}

/** What the autopilot's parameters are held against. */
export interface Expectations extends Handling {
  speedMps: number;
  /** The cruise height, above the ground at the base. */
  cruiseAboveHomeM: number;
  /** Whether the autopilot holds any fence shapes. */
  fenced: boolean;
}

/** What the autopilot's parameters come to. The handling is the config's, where the autopilot allows it. */
export interface Setup extends Handling {
  /** Over the ground. */
  topSpeedMps: number;
  returnSpeedMps: number;
  /** Of the whole battery: full and empty at rest, and where the autopilot's failsafe acts. 0 if not set. */
  volts: { full: number; empty: number; low: number };
  /** Whether it acts on fence shapes, and its limits round and above home. */
  fence: { shapes: boolean; radiusM: number; ceilingM: number };
  findings: Finding[];
}

/** A parameter in metres or seconds. `perUnit` turns those back into its own unit. */
export interface Quantity {
  name: string;
  value: number;
  perUnit: number;
}

/** A barometer drifts by about this between the reading of a parameter and the flight. */
const HEIGHT_SLACK_M = 3;
export const CEILING_MARGIN_M = 3;
const SPEED_SLACK = 0.95;

/** Gathers findings. It has the judgements that are the same on both firmwares. */
export class Review {
  readonly findings: Finding[] = [];

  constructor(
    private readonly values: ReadonlyMap<string, number>,
    private readonly expected: Expectations,
  ) {}

  /** NaN if the autopilot did not give it, which passes no test. */
  get(name: string): number {
    return this.values.get(name) ?? Number.NaN;
  }

  quantity(name: string, perUnit = 1): Quantity {
    return { name, value: this.get(name) / perUnit, perUnit };
  }

  judge(parameter: string, good: boolean, meaning: string, level: Finding["level"], otherwise: string): void {
    const value = this.values.get(parameter);
    const finding = { parameter, value: value === undefined ? null : roundTo(value, 3) };
    const failing = value === undefined ? "the autopilot did not give it" : otherwise;
    this.findings.push(good ? { level: "ok", ...finding, meaning } : { level, ...finding, meaning: failing });
  }

  /** Unsafe unless it passes. */
  insist(parameter: string, test: (value: number) => boolean, meaning: string, otherwise: string): void {
    this.judge(parameter, test(this.get(parameter)), meaning, "unsafe", otherwise);
  }

  returnSpeed({ name, value, perUnit }: Quantity, cruiseMps: number): number {
    const meaning = `its own return flies at ${roundTo(value, 1)} m/s`;
    const cure = `${meaning}, so sorties are shortened to keep battery for it. Set it to ${Math.round(cruiseMps * perUnit)}`;
    this.judge(name, value >= SPEED_SLACK * cruiseMps, meaning, value > 0 ? "warn" : "unsafe", cure);
    return value;
  }

  returnHeight({ name, value, perUnit }: Quantity): void {
    const neededM = this.expected.cruiseAboveHomeM;
    const meaning = `its own return flies at least ${Math.round(value)} m above home`;
    const cure = `its own return may fly ${Math.round(value)} m above home, among ships. Set it to ${Math.ceil(neededM) * perUnit}`;
    this.judge(name, value >= neededM - HEIGHT_SLACK_M, meaning, "unsafe", cure);
  }

  /** The lower of the config's setting and the autopilot's limit. */
  limit(key: keyof Handling | "speedMps", { name, value }: Quantity): number {
    const wanted = this.expected[key];
    const cure = `it is below the config's ${key} of ${wanted}. Raise it, or set ${key} to ${roundTo(value, 1)}`;
    this.judge(name, value >= SPEED_SLACK * wanted, `it allows the config's ${key} of ${wanted}`, "warn", cure);
    return value > 0 ? Math.min(wanted, value) : wanted;
  }

  ceiling(name: string): number {
    const [ceilingM, neededM] = [this.get(name), Math.ceil(this.expected.cruiseAboveHomeM + CEILING_MARGIN_M)];
    const cure = `the fence's ceiling leaves no room for the cruise height. Set it above ${neededM}`;
    this.judge(name, ceilingM >= neededM, "the fence's ceiling is above the cruise height", "unsafe", cure);
    return ceilingM;
  }

  radius(name: string): number {
    const meaning = `ships more than ${Math.round(this.get(name))} m from home are given up`;
    this.judge(name, false, meaning, "warn", meaning);
    return this.get(name);
  }
}
