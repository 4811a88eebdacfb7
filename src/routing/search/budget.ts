import { isSpent, type StopRule } from "./stop-rule.js";

/** Reading a clock costs a good part of a small iteration, so they are done in batches of about this much progress. */
const STEP = 0.0005;
const LARGEST_BATCH = 32;

/**
 * Counts iterations against a stop rule, and tells how far a round of the search has come. Most rules allow one
 * round. One that can't see its end coming gets round after round, each as long as all before it.
 */
export class Budget {
  iterations = 0;
  /** From 0 to 1. */
  progress = 0;
  private batch = 1;
  private roundStart = 0;
  private isEnded = false;

  /** `coarseness` is a factor on the size of a batch. */
  constructor(
    private readonly stop: StopRule,
    private readonly firstRoundIterations: number,
    private readonly coarseness = 1,
  ) {
    this.look();
  }

  /** How many iterations the round has, unless a clock decides. */
  get knownIterations(): number | undefined {
    if ("progress" in this.stop) return undefined;
    return "iterations" in this.stop ? this.stop.iterations : this.roundLength();
  }

  /** Adds iterations that have been done. */
  count(iterations: number): void {
    const before = this.progress;
    this.iterations += iterations;
    this.look();
    if (this.progress - before < STEP * this.coarseness)
      this.batch = Math.min(LARGEST_BATCH * this.coarseness, iterations * 2);
    else this.batch = Math.ceil(iterations / 2);
  }

  /** Adds other work, as the iterations that would take as long. */
  charge(iterations: number): void {
    this.iterations = Math.min(
      this.iterations + iterations,
      "iterations" in this.stop ? this.stop.iterations : Infinity,
    );
    this.look();
  }

  /** How many iterations to do before the next look. */
  nextBatch(): number {
    return "iterations" in this.stop ? Math.min(this.batch, this.stop.iterations - this.iterations) : this.batch;
  }

  /** Looks at the stop rule now. */
  isRoundOver(): boolean {
    this.look();
    return this.progress >= 1;
  }

  isOutOfTime(): boolean {
    return !("iterations" in this.stop) && isSpent(this.stop, this.iterations);
  }

  /** False if the rule allows no other. */
  startNextRound(): boolean {
    if (!("shouldStop" in this.stop)) return false;
    this.roundStart = this.iterations;
    return !this.isRoundOver();
  }

  end(): void {
    this.isEnded = true;
    this.look();
  }

  private roundLength(): number {
    return Math.max(this.firstRoundIterations, this.roundStart);
  }

  look(): void {
    const { stop, iterations } = this;
    if (this.isEnded) this.progress = 1;
    else if ("iterations" in stop) this.progress = iterations < stop.iterations ? iterations / stop.iterations : 1;
    else if ("progress" in stop) this.progress = stop.progress();
    else if (stop.shouldStop()) this.end();
    else this.progress = (iterations - this.roundStart) / this.roundLength();
  }
}
