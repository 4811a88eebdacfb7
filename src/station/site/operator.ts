import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { Controls } from "../contract/commands.js";
import type { DrawnZone } from "../contract/drawn-zone.js";
import type { JournalWriter } from "../journal/journal.js";
import { Rejections } from "./rejections.js";

export const MAX_MARKED_SHIPS = 1000;

/** The operator's standing commands. Each change is stored, so they outlast a restart. */
export class Operator {
  paused = false;
  zones: readonly DrawnZone[] = [];
  private grounded = new Set<string>();
  private ignored = new Set<number>();
  private requested = new Set<number>();
  private readonly rejections: Rejections;

  constructor(
    controls: Controls | null,
    private readonly journal: JournalWriter,
    clock: ClockReader,
  ) {
    this.rejections = new Rejections(clock);
    if (controls) this.adopt(controls);
  }

  get controls(): Controls {
    const { paused, grounded, ignored, requested, zones } = this;
    const marks = { grounded: [...grounded], ignored: [...ignored], requested: [...requested] };
    const rejected = this.rejections.list;
    return { paused, ...marks, ...(rejected.length > 0 && { rejected }), ...(zones.length > 0 && { zones }) };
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

  /** Why this ship or this drone is left out of launches for now. */
  rejectionOf(nowMs: number, mmsiOrDrone: number | string): string | null {
    return this.rejections.reasonFor(nowMs, mmsiOrDrone);
  }

  reject(nowMs: number, drone: string, ships: number[], by: string): void {
    this.rejections.add(nowMs, drone, ships, by);
    this.save();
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
    this.rejections.lift(drone);
    this.save();
  }

  mark(mmsi: number, mark: "inspect" | "ignore" | null): void {
    this.ignored[mark === "ignore" ? "add" : "delete"](mmsi);
    this.requested[mark === "inspect" ? "add" : "delete"](mmsi);
    this.rejections.lift(mmsi);
    this.save();
  }

  setZones(zones: readonly DrawnZone[]): void {
    this.zones = zones;
    this.save();
  }

  replace(controls: Controls): void {
    this.adopt(controls);
    this.save();
  }

  private adopt({ paused, grounded, ignored, requested, rejected = [], zones = [] }: Controls): void {
    this.zones = zones;
    this.rejections.adopt(rejected);
    this.paused = paused;
    this.grounded = new Set(grounded);
    this.ignored = new Set(ignored);
    this.requested = new Set(requested);
  }

  private save(): void {
    this.journal.store({ kind: "controls", controls: this.controls });
  }
}

export type OperatorReader = Readonly<
  Pick<Operator, "paused" | "isGrounded" | "isIgnored" | "isRequested" | "markOf" | "rejectionOf">
>;
