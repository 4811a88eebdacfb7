import type { Vehicle } from "./vehicle.js";

export type Phase = "parked" | "launching" | "flying" | "returning";

/**
 * Whose aircraft it is. Any mode that the bridge did not ask for means a pilot or a failsafe, who then keeps it
 * until it is on the ground, disarmed and put back in the guided mode.
 */
export class ControlTracker {
  phase: Phase = "parked";
  surrendered = false;
  /** When the motors last stopped after a flight. */
  landedMs = -Infinity;
  /** The mode that the autopilot may stay in until it has taken the one asked for. */
  private leaving?: number;
  private heard = false;
  private flown = false;

  constructor(private readonly vehicle: Vehicle) {}

  enter(phase: Phase): void {
    this.phase = phase;
    this.leaving = this.vehicle.customMode;
  }

  /** Called on every heartbeat. */
  review(): void {
    const { armed, airborne, mode, customMode } = this.vehicle;
    // Found armed in the guided mode, as after a restart in flight: nobody else is steering.
    if (!this.heard && armed && mode === "guided") this.enter("flying");
    this.heard = true;
    if (customMode !== this.leaving) this.leaving = undefined;
    this.flown ||= airborne;
    if (!armed && this.flown) [this.landedMs, this.flown, this.phase] = [performance.now(), false, "parked"];
    if (!armed && this.phase !== "launching") {
      this.phase = "parked";
      this.surrendered &&= mode !== "guided";
    } else if (!this.isExpected()) {
      this.surrendered = true;
      this.phase = "parked";
    }
  }

  private isExpected(): boolean {
    const { mode, armed, airborne } = this.vehicle;
    const unchanged = this.leaving !== undefined;
    switch (this.phase) {
      case "parked":
        return mode === "guided" && !airborne;
      case "launching":
        return mode === "guided" || mode === "takeoff" || (unchanged && !armed);
      case "flying":
        return mode === "guided" || mode === "takeoff";
      case "returning":
        return mode === "returning" || unchanged;
    }
  }
}
