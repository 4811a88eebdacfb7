import type { State } from "../../foundation/protocol/messages.js";

const WINDOW_MS = 30_000;
/** A drone with a weak link reconnects now and then. Twins throw each other off the broker every few seconds. */
const SIGNS_OF_TWINS = 5;

/** Notices two controllers that use one drone's id, by their reconnecting, or by states that flip between air and ground. */
export class TwinWatch {
  connectedMs = Number.NEGATIVE_INFINITY;
  heldLanding: State | null = null;
  private signsMs: number[] = [];
  private wasAirborne: boolean | undefined;

  noteConnection(nowMs: number): void {
    this.connectedMs = nowMs;
    this.noteSign(nowMs);
  }

  noteState(nowMs: number, isAirborne: boolean): void {
    if (this.wasAirborne === !isAirborne) this.noteSign(nowMs);
    this.wasAirborne = isAirborne;
  }

  holdLanding(state: State | null): void {
    this.heldLanding = state;
  }

  isSuspected(nowMs: number): boolean {
    return this.signsMs.length === SIGNS_OF_TWINS && nowMs - this.signsMs[0] < WINDOW_MS;
  }

  private noteSign(nowMs: number): void {
    this.signsMs = [...this.signsMs, nowMs].slice(-SIGNS_OF_TWINS);
  }
}
