import { isoTime } from "./time.js";

/**
 * Relates the wall clock, which can be set, to a steady time that never jumps. The two are equal until the wall clock
 * first steps. Logic keeps steady times, so that ages and deadlines outlast a step, and converts only at its edges.
 */
export class SteadyClock {
  private steppedMs = 0;

  noteStep(byMs: number): void {
    this.steppedMs += byMs;
  }

  fromWall(wallMs: number): number {
    return wallMs - this.steppedMs;
  }

  toWall(steadyMs: number): number {
    return steadyMs + this.steppedMs;
  }

  /** The steady time of an ISO 8601 time in a message or a record. */
  read(time: string): number {
    return this.fromWall(Date.parse(time));
  }

  /** A steady time as it goes into a message or a record. */
  write(steadyMs: number): string {
    return isoTime(this.toWall(steadyMs));
  }
}

/** For all but the clock's owner. */
export type ClockReader = Omit<SteadyClock, "noteStep">;
