import { printable } from "../../foundation/common/text.js";
import { distanceM } from "../../foundation/geo/vector.js";
import { isOnTheGround } from "../../foundation/protocol/status.js";
import type { Settings } from "../contract/settings.js";
import type { JournalWriter } from "../journal/journal.js";
import type { OperatorReader } from "../site/operator.js";
import type { WeatherReader } from "../site/weather.js";
import type { Drone } from "./drone.js";
import { clockFault, type FleetReader } from "./fleet.js";
import type { SharedAir } from "./shared-air.js";

/** A launch needs a state at least this recent. */
const LAUNCH_FRESHNESS_MS = 15_000;
const SERVICING_OVERDUE_MS = 60_000;
/** Orders can't be corrected without the database. This rides out a backup or a query that holds its lock. */
const STORAGE_PATIENCE_MS = 15_000;
const NO_DATABASE = "The database can't be written";
const TOO_WINDY = "The wind is too strong";

/** When a drone may fly. Each answer is a reason in words, or null if nothing stands in the way. */
export class FlightRules {
  constructor(
    private readonly safety: Settings["safety"],
    private readonly fleet: Pick<FleetReader, "isInTouch">,
    private readonly weather: WeatherReader,
    private readonly operator: OperatorReader,
    private readonly journal: Pick<JournalWriter, "linkUp" | "failingMs">,
    private readonly air: Pick<SharedAir, "hours" | "recallReason" | "launchHold">,
  ) {}

  /** Why this drone must not be in the air. */
  recallReason(nowMs: number, drone: Drone): string | null {
    const { operator, journal } = this;
    if (operator.isGrounded(drone.id)) return "Grounded by the operator";
    const reported = reportedProblem(drone);
    if (reported !== null) return reported;
    if (this.weather.tooStrong(nowMs, drone.settings.speedMps)) return TOO_WINDY;
    if (journal.failingMs !== null) {
      const hasIgnoredShip = [...(drone.sortie?.revisions.heldShips() ?? [])].some((mmsi) => operator.isIgnored(mmsi));
      if (hasIgnoredShip || nowMs - journal.failingMs >= STORAGE_PATIENCE_MS) return NO_DATABASE;
    }
    return this.air.recallReason(nowMs, drone) ?? this.misplacement(drone);
  }

  /** Why no drone may launch. */
  stationHold(nowMs: number): string | null {
    if (this.operator.paused) return "Launches are paused";
    if (this.weather.tooStrong(nowMs)) return TOO_WINDY;
    if (this.journal.failingMs !== null) return NO_DATABASE;
    return this.journal.linkUp
      ? (this.air.hours.hold(nowMs) ?? this.weather.doubt(nowMs))
      : "The broker is not connected";
  }

  /** Why this drone can't be counted on for any ship. */
  droneHold(nowMs: number, drone: Drone): string | null {
    return (
      this.droneFault(nowMs, drone) ??
      this.recallReason(nowMs, drone) ??
      drone.sortie?.recalled ??
      this.operator.rejectionOf(nowMs, drone.id) ??
      this.air.launchHold(nowMs, drone)
    );
  }

  /** What the operator should know about this drone. One that is merely switched off is no problem. */
  droneProblem(nowMs: number, drone: Drone): string | null {
    const isQuiet = !drone.sortie && drone.clockOffsetMs === null && !this.fleet.isInTouch(nowMs, drone);
    if (isQuiet) return drone.airborne ? "Last heard in the air" : null;
    return this.droneFault(nowMs, drone) ?? reportedProblem(drone) ?? this.misplacement(drone) ?? drone.shortfall;
  }

  private droneFault(nowMs: number, drone: Drone): string | null {
    if (drone.twins.isSuspected(nowMs)) return "Two controllers seem to use its id, or its link keeps failing";
    if (!this.fleet.isInTouch(nowMs, drone)) {
      if (drone.clockOffsetMs !== null) return `Not trusted: ${clockFault(drone.clockOffsetMs)}`;
      return drone.sighting ? "Not heard lately" : "Not heard yet";
    }
    if (drone.benched && nowMs < drone.benched.untilMs) return drone.benched.reason;
    if (!drone.sortie && (drone.offline || nowMs - (drone.sighting?.heardMs ?? 0) > LAUNCH_FRESHNESS_MS))
      return "Not heard lately";
    const isOverdue = drone.sighting?.state.status === "servicing" && nowMs > drone.readyMs() + SERVICING_OVERDUE_MS;
    return isOverdue ? "Its turnaround is overdue" : null;
  }

  /** Where the drone, or its sortie's home, doesn't agree with the config. */
  private misplacement({ configured, base, sighting }: Drone): string | null {
    if (!configured) return "It is no longer in the config";
    const { maxLaunchDistanceM } = this.safety;
    const movedM = distanceM(base, configured.base);
    if (movedM > maxLaunchDistanceM) return `Its base in the config is ${kilometres(movedM)} from the one that it left`;
    const awayM = sighting && isOnTheGround(sighting.state) ? distanceM(sighting.position, base) : 0;
    return awayM > maxLaunchDistanceM ? `It is on the ground ${kilometres(awayM)} from its base` : null;
  }
}

function reportedProblem({ sighting }: Drone): string | null {
  const { status, problem } = sighting?.state ?? {};
  if (problem) return `It reports ${status === "fault" ? "a fault" : "a problem"}: ${printable(problem)}`;
  return status === "fault" ? "It reports a fault" : null;
}

function kilometres(lengthM: number): string {
  return `${(lengthM / 1000).toFixed(lengthM < 1000 ? 2 : 1)} km`;
}
