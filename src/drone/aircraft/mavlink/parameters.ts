import type { Link } from "./autopilot-link.js";
import type { Vehicle } from "./vehicle.js";

const ASK_MS = 100;
/** Few enough for a radio at 57,600 baud, and for the autopilot's queue. */
const AT_ONCE = 4;
const ANSWER_MS = 400;
/** A parameter that is asked for this often with no answer is one that the firmware doesn't have. */
const TRIES = 4;
/** On the ground they are read again, since not every autopilot announces a change. */
const AGAIN_MS = 5000;

interface Wanted {
  names: string[];
  unanswered: number;
  dueMs: number;
}

/** The values of the autopilot's parameters that matter. The bridge never sets one. */
export class Parameters {
  private readonly known = new Map<string, number>();
  private wanted: Wanted[] = [];
  private sinceMs?: number;

  constructor(
    private readonly link: Link,
    private readonly vehicle: Vehicle,
  ) {
    const { ParamValue, MavParamType } = link.library.common;
    link.on(ParamValue, ({ paramId, paramValue, paramType }, payload) => {
      const wanted = this.wanted.find(({ names }) => names.includes(paramId));
      const bytewise = vehicle.firmware?.bytewiseIntegers && paramType === MavParamType.INT32;
      if (!wanted) return;
      this.known.set(paramId, bytewise ? payload.readInt32LE(0) : paramValue);
      Object.assign(wanted, { names: [paramId], unanswered: 0, dueMs: performance.now() + AGAIN_MS });
    });
    link.every(ASK_MS, () => this.ask());
  }

  /** Undefined until each has been given, or asked for in vain. */
  get values(): ReadonlyMap<string, number> | undefined {
    const settled = this.wanted.every((each) => this.has(each) || each.unanswered >= TRIES);
    return this.wanted.length > 0 && !this.outdated && settled ? this.known : undefined;
  }

  /** An autopilot that has been away on the ground may have been set up anew. */
  private get outdated(): boolean {
    return this.sinceMs === undefined || (this.sinceMs !== this.link.upSinceMs && !this.vehicle.armed);
  }

  private has({ names }: Wanted): boolean {
    return this.known.has(names[0]);
  }

  private ask(): void {
    const { link, vehicle } = this;
    if (!link.up || !vehicle.firmware) return;
    if (this.outdated) {
      this.known.clear();
      this.wanted = vehicle.firmware.parameters.map((names) => ({ names, unanswered: 0, dueMs: 0 }));
      this.sinceMs = link.upSinceMs;
    }
    const nowMs = performance.now();
    const due = this.wanted.filter((each) => each.dueMs <= nowMs && !(vehicle.armed && this.has(each)));
    for (const wanted of due.sort((a, b) => a.dueMs - b.dueMs).slice(0, AT_ONCE)) {
      for (const paramId of wanted.names) link.tell(link.library.common.ParamRequestRead, { paramId, paramIndex: -1 });
      wanted.dueMs = nowMs + (++wanted.unanswered < TRIES ? ANSWER_MS : AGAIN_MS);
    }
  }
}
