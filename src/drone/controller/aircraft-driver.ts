import { z } from "zod";
import { messageOf } from "../../foundation/common/input-error.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import { advance, airVelocity, subtract, type Vector } from "../../foundation/geo/vector.js";
import { type AirspaceMessage, placeShape, windShape } from "../../foundation/protocol/messages.js";
import type { Aircraft, Log, Telemetry } from "../aircraft/adapter.js";
import { groundSpeedMps } from "../pilot/intercept.js";
import type { Pilot } from "../pilot/pilot.js";
import type { Ability, Situation } from "../pilot/types.js";
import { AbilityMeter } from "./ability-meter.js";
import { ProgressWatch } from "./progress-watch.js";

/** Reporting a fault for a while keeps the station from ordering one failed take-off after another. */
const FAULT_AFTER_FAILED_TAKE_OFF_MS = 30_000;
const LAND_RETRY_MS = 1000;
/** Alongside a moving point, the course is towards where it will be this much later. */
const LEAD_S = 5;
const LEAST_GROUND_SPEED_MPS = 1;

const telemetrySchema = z.object({
  ...placeShape,
  // An adapter from before this field may use the name for something else.
  heightM: z.number().optional().catch(undefined),
  airborne: z.boolean(),
  enduranceS: z.number(),
  condition: z.enum(["ready", "servicing", "fault", "manual"]),
  reason: z.string().optional(),
  readyInS: z.number().optional(),
  wind: z.object(windShape).optional(),
  batteryShare: z.number().min(0).max(1).optional().catch(undefined),
  topSpeedMps: z.number().positive().optional().catch(undefined),
  returnSpeedMps: z.number().positive().optional().catch(undefined),
  mustReturn: z.string().optional().catch(undefined),
});

/** Stands between the pilot and an integrator's adapter, so that nothing the adapter does can stop the pilot. */
export class AircraftDriver {
  /** The last landing that the pilot asked for. It settles when the aircraft has taken the command, or not. */
  landing?: Promise<void>;
  private situation?: Situation;
  private trouble = "";
  private launched = false;
  /** While a take-off is under way. */
  private climb?: AbortController;
  private groundedUntilMs = 0;
  private landAgainMs = 0;
  private lastFailure = "";
  private airspace?: AirspaceMessage;
  /** Where the aircraft was last sent, if that was the last command. */
  private sent?: { goal: Vector; wind: Vector };
  private readonly meter: AbilityMeter;
  private readonly progress = new ProgressWatch();

  constructor(
    private readonly aircraft: Aircraft,
    private readonly plane: LocalPlane,
    private readonly log: Log,
    configured: Ability,
    private readonly onTakeOffFailed: () => void,
  ) {
    this.meter = new AbilityMeter(configured);
  }

  /** An aircraft that has gone quiet is at fault where it was last heard. Undefined until it is first heard. */
  read(): Situation | undefined {
    const telemetry = this.telemetry();
    if (typeof telemetry === "string") {
      this.tell(telemetry);
      this.situation &&= { ...this.situation, condition: "fault", reason: telemetry };
      return this.situation;
    }
    const { heightM, airborne, readyInS, wind, reason, mustReturn } = telemetry;
    const grounded = !airborne && performance.now() < this.groundedUntilMs;
    const condition = grounded ? "fault" : telemetry.condition;
    const troubled = telemetry.condition === "fault" || telemetry.condition === "manual";
    this.tell(troubled ? `its condition is ${telemetry.condition}${reason ? ` (${reason})` : ""}` : "");
    const position = this.plane.toPlane(telemetry);
    this.situation = {
      position,
      heightM,
      airborne,
      condition,
      readyInS,
      wind: wind && airVelocity(wind),
      reason: troubled ? reason : grounded ? this.lastFailure : undefined,
      mustReturn,
      ...this.meter.take(performance.now(), telemetry, position, this.sent),
    };
    return this.situation;
  }

  /** True once each time that the aircraft has stood still for too long, away from where it is sent. */
  hasStalled(): boolean {
    return this.situation !== undefined && this.progress.hasStalled(performance.now(), this.situation, this.sent?.goal);
  }

  /** Gives the aircraft the zones, if they have changed. */
  fenceIn(airspace: AirspaceMessage | undefined): void {
    if (!airspace || airspace === this.airspace) return;
    this.airspace = airspace;
    const keepOut = { outlines: airspace.keepOut.map(({ outline }) => outline), clearanceM: airspace.clearanceM };
    void this.attempt("take the keep-out zones", () => this.aircraft.setKeepOut?.(keepOut));
  }

  follow({ guidance, air }: Pick<Pilot, "guidance" | "air">): void {
    this.sent = undefined;
    if (guidance.kind !== "land") this.landAgainMs = 0;
    if (guidance.kind === "idle") {
      this.launched = false;
      this.callOffTakeOff();
    } else if (guidance.kind === "land") {
      if (performance.now() >= this.landAgainMs) this.landing = this.land(guidance.at);
    } else if (!this.situation?.airborne) {
      if (!this.launched) void this.launch(guidance.heightM);
    } else if (!this.climb) {
      const place = this.plane.toLatLon(guidance.at);
      const direction = subtract(advance(guidance.at, guidance.velocity, LEAD_S), this.situation.position);
      const target = {
        ...place,
        ...this.plane.toCourse(place, guidance.velocity),
        heightM: guidance.heightM,
        groundSpeedMps: Math.max(LEAST_GROUND_SPEED_MPS, groundSpeedMps(direction, air)),
      };
      this.sent = { goal: guidance.at, wind: air.wind };
      void this.attempt("fly to a point", () => this.aircraft.flyTo(target));
    }
  }

  async land(home: Vector): Promise<void> {
    this.callOffTakeOff();
    this.landAgainMs = Number.POSITIVE_INFINITY;
    const taken = await this.attempt("land", () => this.aircraft.land(this.plane.toLatLon(home)));
    if (!taken) this.landAgainMs = performance.now() + LAND_RETRY_MS;
  }

  private async launch(heightM: number): Promise<void> {
    this.launched = true;
    this.climb = new AbortController();
    const { signal } = this.climb;
    const climbed = await this.attempt("take off", () => this.aircraft.takeOff(heightM, signal));
    if (signal.aborted) return;
    this.climb = undefined;
    if (climbed) return;
    this.groundedUntilMs = performance.now() + FAULT_AFTER_FAILED_TAKE_OFF_MS;
    this.onTakeOffFailed();
  }

  private callOffTakeOff(): void {
    this.climb?.abort(new Error("the launch was called off"));
    this.climb = undefined;
  }

  private async attempt(what: string, command: () => unknown): Promise<boolean> {
    try {
      await command();
      return true;
    } catch (error) {
      this.lastFailure = `it could not ${what}: ${messageOf(error)}`;
      this.log("warn", `The aircraft could not ${what}: ${messageOf(error)}`);
      return false;
    }
  }

  /** Or, in words, why there is none. */
  private telemetry(): Telemetry | string {
    try {
      const telemetry = this.aircraft.telemetry();
      if (!telemetry) return "there is no telemetry";
      const { data, error } = telemetrySchema.safeParse(telemetry);
      return data ?? `its telemetry has no valid ${error.issues[0].path.join(".")}`;
    } catch (error) {
      return `reading its telemetry failed: ${messageOf(error)}`;
    }
  }

  private tell(trouble: string): void {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    if (trouble) this.log("warn", `The aircraft is given no commands: ${trouble}.`);
    else this.log("info", "The aircraft takes commands.");
  }
}
