import type { TakeoverNote } from "./takeover-note.js";
import type { Vehicle } from "./vehicle.js";

/** While `arming`, the crew may be in any mode, since neither firmware arms from a transmitter in its guided one. */
export type Phase = "parked" | "arming" | "launching" | "flying" | "returning";

/** PX4 changes mode by itself as it disarms, and as it starts. A mode that has stood this long is not one of those. */
const SETTLED_MS = 2500;
const STARTED_S = 30;

/**
 * Whose aircraft it is. Any mode that the bridge did not ask for means a pilot or a failsafe, who then keeps it
 * until someone switches it into the guided mode while it stands disarmed.
 */
export class ControlTracker {
  phase: Phase = "parked";
  /** When the motors last stopped after a flight. */
  landedMs = -Infinity;
  /** The mode that the autopilot may stay in until it has taken the one asked for. */
  private leaving?: number;
  private takeOffM = -Infinity;
  /** PX4 ends its take-off in Hold. Below that height Hold is a Pause, though at first the height may only be late. */
  private pausedBeats = 0;
  private heard = false;
  private flown = false;
  private offboardSeen = false;
  /** The first and the last heartbeat of those in a row that found it disarmed and not in the guided mode. */
  private standing?: { sinceMs: number; lastMs: number };

  constructor(
    private readonly vehicle: Vehicle,
    private readonly note: TakeoverNote,
  ) {}

  get surrendered(): boolean {
    return this.note.value;
  }

  /** `takeOffM` is the height above sea level at which a launch is over. */
  enter(phase: Phase, takeOffM = -Infinity): void {
    [this.phase, this.takeOffM] = [phase, takeOffM];
    this.leaving = this.vehicle.customMode;
  }

  /** Called on every heartbeat. `upSinceMs` is since when none has been missed for long. */
  review(upSinceMs: number): void {
    const { armed, airborne, mode, customMode, firmware, position } = this.vehicle;
    // Found armed in the bridge's own modes, as after a restart in flight: nobody else is steering.
    const ours = mode === "guided" || mode === "offboard" || mode === "takeoff";
    if (!this.heard && armed && ours && !this.surrendered) this.enter("flying");
    this.heard = true;
    if (customMode !== this.leaving) this.leaving = undefined;
    this.flown ||= airborne;
    this.offboardSeen = armed && (this.offboardSeen || mode === "offboard");
    const isLow = airborne && (position.value?.heightM ?? Infinity) < this.takeOffM;
    this.pausedBeats = firmware?.enterOffboard && mode === "guided" && isLow ? this.pausedBeats + 1 : 0;
    if (!armed && this.flown) [this.landedMs, this.flown, this.phase] = [performance.now(), false, "parked"];
    if (this.isHandedBack(upSinceMs)) this.note.set(false);
    if (!armed && this.phase !== "arming" && this.phase !== "launching") {
      this.phase = "parked";
    } else if (!this.isExpected()) {
      this.note.set(true);
      this.phase = "parked";
    }
  }

  private isHandedBack(upSinceMs: number): boolean {
    const { armed, mode, position } = this.vehicle;
    const nowMs = performance.now();
    const steady = !armed && (position.value?.uptimeS ?? 0) >= STARTED_S;
    const before = steady && this.standing && this.standing.sinceMs >= upSinceMs ? this.standing : undefined;
    this.standing = steady && mode !== "guided" ? { sinceMs: before?.sinceMs ?? nowMs, lastMs: nowMs } : undefined;
    return mode === "guided" && before !== undefined && before.lastMs - before.sinceMs >= SETTLED_MS;
  }

  private isExpected(): boolean {
    const { mode, airborne } = this.vehicle;
    const unchanged = this.leaving !== undefined;
    switch (this.phase) {
      case "parked":
        return mode === "guided" && !airborne;
      case "arming":
        return !airborne;
      case "launching":
        if (this.pausedBeats > 1) return false;
        return mode === "guided" || mode === "takeoff" || (unchanged && !airborne);
      case "flying":
        // Once PX4 has been in Offboard, Hold is a pilot's Pause or a failsafe.
        return mode === "offboard" || (!this.offboardSeen && (mode === "guided" || mode === "takeoff"));
      case "returning":
        return mode === "returning" || unchanged;
    }
  }
}
