import { magnitude } from "../../foundation/geo/vector.js";
import type { JournalWriter } from "../journal/journal.js";
import type { OperatorReader } from "../site/operator.js";
import type { WeatherReader } from "../site/weather.js";
import type { Drone } from "./drone.js";
import { clockFault, type FleetReader } from "./fleet.js";

/** A launch needs a state at least this recent. */
const LAUNCH_FRESHNESS_MS = 15_000;
/** In a wind above this share of its airspeed, a drone makes too little headway to be sure of home. */
const MAX_WIND_SHARE = 0.8;
const SERVICING_OVERDUE_MS = 60_000;

/** When a drone may fly. Each answer is a reason in words, or null if nothing stands in the way. */
export class FlightRules {
  constructor(
    private readonly fleet: Pick<FleetReader, "isInTouch">,
    private readonly weather: WeatherReader,
    private readonly operator: OperatorReader,
    private readonly journal: Pick<JournalWriter, "linkUp" | "storageError">,
  ) {}

  /** Why this drone must not be in the air. */
  recallReason(nowMs: number, drone: Drone): string | null {
    if (this.operator.isGrounded(drone.id)) return "Grounded by the operator";
    if (drone.sighting?.state.status === "fault") return "It reports a fault";
    const tooSlow = magnitude(this.weather.velocity) > MAX_WIND_SHARE * drone.settings.speedMps;
    return tooSlow || this.weather.tooStrong(nowMs) ? "The wind is too strong" : null;
  }

  /** Why no drone may launch. */
  stationHold(nowMs: number): string | null {
    if (this.operator.paused) return "Launches are paused";
    if (this.weather.tooStrong(nowMs)) return "The wind is too strong";
    if (this.journal.storageError !== null) return "The database can't be written";
    return this.journal.linkUp ? null : "The broker is not connected";
  }

  /** Why this drone can't be counted on for any ship. */
  droneHold(nowMs: number, drone: Drone): string | null {
    if (!this.fleet.isInTouch(nowMs, drone)) {
      if (drone.clockOffsetMs !== null) return `Not trusted: ${clockFault(drone.clockOffsetMs)}`;
      return drone.sighting ? "Not heard lately" : "Not heard yet";
    }
    if (drone.benched && nowMs < drone.benched.untilMs) return drone.benched.reason;
    if (!drone.sortie && (drone.offline || nowMs - (drone.sighting?.heardMs ?? 0) > LAUNCH_FRESHNESS_MS))
      return "Not heard lately";
    if (drone.sighting?.state.status === "servicing" && nowMs > drone.readyMs() + SERVICING_OVERDUE_MS) {
      return "Its turnaround is overdue";
    }
    return this.recallReason(nowMs, drone) ?? drone.sortie?.recalled ?? null;
  }
}
