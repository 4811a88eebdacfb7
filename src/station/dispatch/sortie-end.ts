import { MINUTE_MS } from "../../foundation/common/time.js";
import type { Settings } from "../contract/settings.js";
import type { Drone } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { Sortie } from "../fleet/sortie.js";

/** How long after its time a launch may take, pre-flight checks included. */
const TAKE_OFF_MS = 3 * MINUTE_MS;

export function isLateOffTheGround(nowMs: number, { launchedMs, launchMs, recalled }: Sortie): boolean {
  return launchedMs === null && recalled === null && nowMs > launchMs + TAKE_OFF_MS;
}

/** Whether the drone is down, or can no longer take off on this sortie's order. */
export function isOver(nowMs: number, drone: Drone, sortie: Sortie, fleet: FleetReader, { safety }: Settings): boolean {
  const { sighting } = drone;
  const { revisions } = sortie;
  if (!sighting || !fleet.isInTouch(nowMs, drone)) {
    // By now its battery is empty, wherever it is.
    const lastMs = Math.max(fleet.lastHeardMs(drone), revisions.shipsExpireMs);
    return fleet.isSilent(nowMs, drone) && nowMs > lastMs + drone.longestFlightS * 1000;
  }
  if (sighting.state.status !== "ready" && sighting.state.status !== "servicing") return false;
  if (sortie.launchedMs !== null) return true;
  // It may be waiting to launch on an earlier revision, long after that has expired.
  const holdsLaunch = !revisions.confirmed && sighting.state.orderId === sortie.orderId;
  if (holdsLaunch && nowMs < sortie.launchMs + TAKE_OFF_MS) return false;
  // A launch is off once the drone is seen on the ground after it can no longer be acting on it.
  const cancelledMs = revisions.confirmed
    ? revisions.confirmedMs
    : revisions.shipsExpireMs + safety.maxClockSkewS * 1000;
  return revisions.orderedShips.length === 0 && sighting.trueAtMs > cancelledMs;
}
