import { HOUR_MS } from "../../foundation/common/time.js";
import { magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Telemetry } from "../aircraft/adapter.js";
import type { Ability } from "../pilot/types.js";
import { DrainMeter } from "./drain-meter.js";
import { SpeedMeter } from "./speed-meter.js";

/** A measure that is this near the config's figure is that figure. */
const CLOSE_ENOUGH = 0.95;
/** A drone that is found too weak for any ship would otherwise never be measured again. */
const MEMORY_MS = 2 * HOUR_MS;

type Reading = Pick<
  Telemetry,
  "airborne" | "heightM" | "enduranceS" | "batteryShare" | "topSpeedMps" | "returnSpeedMps"
>;

/** What the aircraft can do: the worse of what its config says and what it is seen to do. */
export class AbilityMeter {
  private readonly speed = new SpeedMeter();
  private readonly drain = new DrainMeter();
  private windMps = 0;

  constructor(private readonly configured: Ability) {}

  /** `sent` is where it is being sent, and the wind that is reckoned with. The time left is corrected for the drain. */
  take(
    timeMs: number,
    reading: Reading,
    position: Vector,
    sent: { goal: Vector; wind: Vector } | undefined,
  ): { ability: Ability; enduranceS: number } {
    const { configured } = this;
    const { airborne, heightM, topSpeedMps = Infinity, returnSpeedMps = Infinity } = reading;
    const share = reading.batteryShare ?? reading.enduranceS / configured.enduranceS;
    this.speed.take(airborne && sent ? { timeMs, position, heightM, topSpeedMps, ...sent } : undefined);
    this.drain.take(timeMs, airborne ? share : undefined);
    if (sent) this.windMps = magnitude(sent.wind);

    const speedMps = worse(configured.speedMps, Math.min(topSpeedMps, this.speed.lowestMps(timeMs - MEMORY_MS)), 10);
    const fullS = worse(configured.enduranceS, this.drain.fullS(timeMs - MEMORY_MS), 0.1);
    const sortieS = Math.max(0, fullS - configured.reserveS);
    const reserveS =
      configured.reserveS + Math.round(sortieS * slowReturnShare(speedMps, returnSpeedMps, this.windMps));
    const enduranceS = Math.min(reading.enduranceS, fullS < configured.enduranceS ? share * fullS : Infinity);
    return { ability: { speedMps, enduranceS: fullS, reserveS }, enduranceS };
  }
}

/** Rounded down, so that plans are not made again for every small change. */
function worse(configured: number, measured: number, stepsPerUnit: number): number {
  return measured < CLOSE_ENOUGH * configured
    ? Math.max(1, Math.floor(measured * stepsPerUnit)) / stepsPerUnit
    : configured;
}

/**
 * The share of a sortie's time that is held back for the autopilot's own return, which flies at `returnMps` over the
 * ground. The worst moment for one is the far end of a flight straight out and back, with the wind blowing home.
 */
function slowReturnShare(speedMps: number, returnMps: number, windMps: number): number {
  if (returnMps >= CLOSE_ENOUGH * (speedMps + windMps)) return 0;
  const worstWindMps = Math.min(windMps, returnMps / 2, speedMps);
  const extra = ((speedMps - worstWindMps) * (speedMps + worstWindMps - returnMps)) / (2 * speedMps * returnMps);
  return Math.max(0, extra / (1 + extra));
}
