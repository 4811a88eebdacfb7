import type { Controls } from "../contract/commands.js";
import type { JournalWriter } from "../journal/journal.js";

export const MAX_MARKED_SHIPS = 1000;

/** The operator's standing commands. Each change is stored, so they outlast a restart. */
export class Operator {
  paused: boolean;
  private readonly grounded: Set<string>;
  private readonly ignored: Set<number>;
  private readonly requested: Set<number>;

  constructor(
    controls: Controls | null,
    private readonly journal: JournalWriter,
  ) {
    this.paused = controls?.paused ?? false;
    this.grounded = new Set(controls?.grounded);
    this.ignored = new Set(controls?.ignored);
    this.requested = new Set(controls?.requested);
  }

  isGrounded(drone: string): boolean {
    return this.grounded.has(drone);
  }

  isIgnored(mmsi: number): boolean {
    return this.ignored.has(mmsi);
  }

  isRequested(mmsi: number): boolean {
    return this.requested.has(mmsi);
  }

  markOf(mmsi: number): "inspect" | "ignore" | null {
    if (this.ignored.has(mmsi)) return "ignore";
    return this.requested.has(mmsi) ? "inspect" : null;
  }

  hasRoomFor(mmsi: number): boolean {
    return this.markOf(mmsi) !== null || this.ignored.size + this.requested.size < MAX_MARKED_SHIPS;
  }

  setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    this.save();
  }

  setGrounded(drone: string, grounded: boolean): void {
    this.grounded[grounded ? "add" : "delete"](drone);
    this.save();
  }

  mark(mmsi: number, mark: "inspect" | "ignore" | null): void {
    this.ignored[mark === "ignore" ? "add" : "delete"](mmsi);
    this.requested[mark === "inspect" ? "add" : "delete"](mmsi);
    this.save();
  }

  private save(): void {
    const controls = {
      paused: this.paused,
      grounded: [...this.grounded],
      ignored: [...this.ignored],
      requested: [...this.requested],
    };
    this.journal.store({ kind: "controls", controls });
  }
}

export type OperatorReader = Readonly<Pick<Operator, "paused" | "isGrounded" | "isIgnored" | "isRequested" | "markOf">>;
