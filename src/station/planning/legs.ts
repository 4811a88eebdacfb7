import { Airspace } from "../../foundation/geo/airspace.js";
import { magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Forecast } from "../traffic/forecast.js";
import { inRadioRange } from "./earliest-meeting.js";
import { interceptS, legS, pathS } from "./flight-time.js";
import { legOverheadS } from "./overheads.js";
import type { Conditions } from "./request.js";
import type { DroneKind, Target } from "./target.js";

/** Legs that start and end in the same squares of this size are taken to go the same way round a zone. */
const CELL_M = 500;
const CELLS = 4096;

/** Where a ship will be, and when it may be sampled. */
export type Course = Pick<Forecast, "startS" | "stepS" | "x" | "y"> &
  Pick<Target, "xAt" | "yAt" | "topSpeedMps" | "windows">;

interface Detour {
  first: Vector;
  last: Vector;
  /** From the first waypoint to the last. */
  innerS: number;
}

/**
 * Flight times for one kind of drone, for the search. They are quick and may be a few seconds out,
 * so the plan that it settles on is worked out again exactly.
 */
export class Legs {
  private readonly airspace: Airspace;
  private readonly hasZones: boolean;
  private readonly topSpeedMps: number;
  private readonly detours = new Map<number, Detour | null>();

  constructor(
    private readonly conditions: Conditions,
    private readonly kind: DroneKind,
    private readonly kindIndex: number,
  ) {
    this.airspace = Airspace.of(conditions.airspace);
    this.hasZones = conditions.airspace.keepOut.length > 0;
    this.topSpeedMps = kind.speedMps + magnitude(conditions.wind);
  }

  /** Infinity if there is no way. */
  travelS(fromX: number, fromY: number, toX: number, toY: number): number {
    const { speedMps } = this.kind;
    const { wind } = this.conditions;
    const detour = this.hasZones ? this.detour(fromX, fromY, toX, toY) : undefined;
    if (detour === undefined) return legS(toX - fromX, toY - fromY, speedMps, wind);
    if (detour === null) return Infinity;
    const { first, last, innerS } = detour;
    const outS = legS(first.x - fromX, first.y - fromY, speedMps, wind);
    return outS + innerS + legS(toX - last.x, toY - last.y, speedMps, wind);
  }

  /** From (x, y) until the drone is down at its base. */
  homeS(x: number, y: number): number {
    const { base, overheads } = this.kind;
    return this.travelS(x, y, base.x, base.y) + overheads.homeS;
  }

  /** From (x, y) to where the target is at `etaS`, without waiting. */
  reachS(target: Course, x: number, y: number, etaS: number): number {
    const [toX, toY] = [target.xAt(etaS), target.yAt(etaS)];
    return this.travelS(x, y, toX, toY) + legOverheadS(this.kind, Math.sqrt((toX - x) ** 2 + (toY - y) ** 2));
  }

  /** When sampling can start at the earliest, for a drone that leaves (x, y) at `leaveS`. Infinity if never. */
  meetS(target: Course, x: number, y: number, leaveS: number): number {
    const windows = target.windows[this.kindIndex];
    const { speedMps } = this.kind;
    const { wind } = this.conditions;
    const gapM = Math.sqrt((target.xAt(leaveS) - x) ** 2 + (target.yAt(leaveS) - y) ** 2);
    const departS = leaveS + legOverheadS(this.kind, gapM);
    let etaS = leaveS + gapM / (this.topSpeedMps + target.topSpeedMps);
    for (let edge = 0; edge < windows.length; edge += 2) {
      const closeS = windows[edge + 1];
      if (etaS > closeS) continue;
      etaS = interceptS(target, x, y, departS, Math.max(etaS, departS, windows[edge]), speedMps, wind);
      if (etaS <= closeS && this.hasZones) etaS = this.meetRoundZonesS(target, x, y, departS, etaS) ?? closeS + 1;
      if (etaS <= closeS) return etaS;
    }
    return Infinity;
  }

  /** When the window that holds `etaS` closes. */
  closeS(target: Course, etaS: number): number {
    return target.windows[this.kindIndex].find((edgeS, edge) => edge % 2 === 1 && edgeS >= etaS) ?? etaS;
  }

  private meetRoundZonesS(target: Course, x: number, y: number, departS: number, straightS: number): number | null {
    const detour = this.detour(x, y, target.xAt(straightS), target.yAt(straightS));
    if (!detour) return detour === null ? null : straightS;
    const { speedMps } = this.kind;
    const { wind } = this.conditions;
    const { first, last, innerS } = detour;
    const turnS = departS + legS(first.x - x, first.y - y, speedMps, wind) + innerS;
    return interceptS(target, last.x, last.y, turnS, Math.max(turnS, straightS), speedMps, wind);
  }

  /** Undefined if the straight leg is clear, and null if there is no way. */
  private detour(fromX: number, fromY: number, toX: number, toY: number): Detour | null | undefined {
    const from = { x: fromX, y: fromY };
    const to = { x: toX, y: toY };
    if (this.airspace.isLegClear(from, to)) return undefined;
    const key = ((cell(fromX) * CELLS + cell(fromY)) * CELLS + cell(toX)) * CELLS + cell(toY);
    let detour = this.detours.get(key);
    if (detour === undefined) {
      const via = this.airspace.waypoints(from, to);
      if (via?.length === 0) return undefined;
      detour = via && inRadioRange(this.conditions, this.kind, via) ? this.summarise(via) : null;
      this.detours.set(key, detour);
    }
    return detour;
  }

  private summarise(via: Vector[]): Detour {
    const innerS = pathS(via[0], via, this.kind.speedMps, this.conditions.wind);
    return { first: via[0], last: via[via.length - 1], innerS };
  }
}

function cell(metres: number): number {
  return Math.floor(metres / CELL_M) & (CELLS - 1);
}
