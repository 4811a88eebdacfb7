import type { Line } from "../../foundation/protocol/evidence.js";

/** No cell is taken to be quieter than this, in its own unit, however still its readings are. */
const LEAST_NOISE = 0.2;
const MOST_CORRELATION = 0.8;

export function valueAt({ level, perS }: Line, timeS: number): number {
  return level + perS * timeS;
}

/** A straight line through the samples taken in clean air: the background and its drift. */
export class Background {
  private readonly clean: number[];
  private readonly meanS: number;
  private readonly spreadS2: number;

  /** At least three samples must be clean. */
  constructor(
    private readonly timeS: readonly number[],
    isClean: readonly boolean[],
  ) {
    this.clean = timeS.map((_, index) => index).filter((index) => isClean[index]);
    this.meanS = this.sum((index) => timeS[index]) / this.clean.length;
    this.spreadS2 = this.sum((index) => (timeS[index] - this.meanS) ** 2);
  }

  fit(values: readonly number[]): Line {
    const perS = this.sum((index) => (this.timeS[index] - this.meanS) * values[index]) / this.spreadS2;
    return { level: this.sum((index) => values[index]) / this.clean.length - perS * this.meanS, perS };
  }

  /**
   * The weights that turn samples into their integral above the fitted line, given each one's share of the window in
   * seconds. The clean samples' weights are negative, so the weights' squares give the noise of line and integral alike.
   */
  weightsFor(windowS: readonly number[]): number[] {
    const { timeS, meanS } = this;
    const lengthS = windowS.reduce((sum, each) => sum + each, 0);
    const lever = windowS.reduce((sum, each, index) => sum + each * (timeS[index] - meanS), 0) / this.spreadS2;
    const weights = [...windowS];
    for (const index of this.clean) weights[index] -= lengthS / this.clean.length + lever * (timeS[index] - meanS);
    return weights;
  }

  /** The scatter about the line. `inSums` is larger where neighbours err alike, since such noise averages out slowly. */
  noise(values: readonly number[]): { each: number; inSums: number } {
    const line = this.fit(values);
    const errors = this.clean.map((index) => values[index] - valueAt(line, this.timeS[index]));
    const squares = errors.reduce((sum, error) => sum + error * error, 0);
    const products = errors.reduce((sum, error, index) => sum + error * (errors[index - 1] ?? 0), 0);
    const correlation = Math.min(MOST_CORRELATION, Math.max(0, products / (squares || 1)));
    const each = Math.max(LEAST_NOISE, Math.sqrt(squares / (errors.length - 2)));
    return { each, inSums: each * Math.sqrt((1 + correlation) / (1 - correlation)) };
  }

  private sum(term: (index: number) => number): number {
    return this.clean.reduce((sum, index) => sum + term(index), 0);
  }
}

/** The noise of readings that may hold a plume, from the steps between them. */
export function roughNoise(values: readonly number[]): number {
  const steps = values.slice(1).map((value, index) => Math.abs(value - values[index]));
  // For normal noise, the median step is 0.954 standard deviations.
  return Math.max(LEAST_NOISE, quantile(steps, 0.5) / 0.954);
}

/** 0 if there are no values. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? 0;
}
