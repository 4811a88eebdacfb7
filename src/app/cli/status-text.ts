import { formatTable } from "../../foundation/common/text.js";
import { spokenAge } from "../../foundation/common/time.js";
import type { DroneView, ShipView } from "../../station/contract/view-types.js";
import type { Status } from "./station-client.js";

function ago(time: string | null, now: string): string {
  return time === null ? "never" : `${Math.max(0, Math.round((Date.parse(now) - Date.parse(time)) / 1000))} s ago`;
}

function launchesOf({ paused, hold, launch }: Status): string {
  if (paused) return "paused";
  if (hold) return `held: ${hold}`;
  return launch === "approve" ? "each waits for approval" : "automatic";
}

function windText({ speedMps, fromDeg, directionKnown, source, ageS }: Status["wind"]): string {
  const from = directionKnown === false ? "an unknown direction" : `${Math.round(fromDeg)}°`;
  // An older station gives no age.
  const age = typeof ageS === "number" ? ` ${spokenAge(ageS * 1000)} ago` : "";
  return `${speedMps.toFixed(1)} m/s from ${from}, ${source === "sensor" ? `measured${age}` : "assumed"}`;
}

function droneRow(drone: DroneView, now: string): string[] {
  const { id, status, enduranceS, order, awaitingApproval } = drone;
  const notes = [
    awaitingApproval && `waits for approval to launch for ${awaitingApproval.join(", ")}`,
    order && `${order.visits.map(({ mmsi }) => `${mmsi}, `).join("")}home at ${order.home.eta.slice(11, 16)}`,
    order && !drone.orderConfirmed && "not yet acknowledged",
    drone.hold ?? (drone.grounded && "grounded"),
    drone.simulated && "simulated",
  ];
  const battery = enduranceS === null ? "-" : `${Math.floor(enduranceS / 60)} min`;
  return [id, status, battery, ago(drone.heardAt, now), notes.filter(Boolean).join("; ")];
}

export function statusText(status: Status): string {
  const { health, wind, counts, time } = status;
  const { broker, storage, planning } = health;
  const facts = [
    ["Station", `${status.station}, ${health.ok ? "healthy" : "NOT HEALTHY"} at ${time}`],
    ...health.problems.map((problem) => ["Problem", problem]),
    // An older station has no alarms.
    ...(status.alarms ?? []).map(({ id, time: at, message }) => ["Alarm", `${id}, ${ago(at, time)}: ${message}`]),
    ["Launches", launchesOf(status)],
    ["Wind", windText(wind)],
    [
      "Ships",
      `${status.shipCount} tracked; since the start ${counts.sampled} sampled, ${counts.suspect} suspect, ${counts.missed} missed`,
    ],
    ...health.feeds.map((feed) => [
      "Feed",
      `${feed.name}: ${feed.state}, ${feed.error ?? `last data ${ago(feed.lastDataAt, time)}`}`,
    ]),
    ["Broker", broker.connected ? "connected" : `disconnected${broker.error ? `: ${broker.error}` : ""}`],
    ["Storage", storage.error ?? `${(storage.bytes / 1e6).toFixed(1)} MB`],
    ["Planning", `${planning.alive ? "running" : "stopped"}, last plan ${ago(planning.plannedAt, time)}`],
  ];
  const fleet = [
    ["Drone", "Status", "Battery", "Heard", "Notes"],
    ...status.drones.map((drone) => droneRow(drone, time)),
  ];
  return `${formatTable(facts)}\n\n${formatTable(fleet)}`;
}

export function shipsText(ships: ShipView[]): string {
  if (ships.length === 0) return "No ship found.";
  const rows = ships.map(({ mmsi, name, state, sogKn, reason }) => [
    mmsi,
    name ?? "-",
    state,
    sogKn?.toFixed(1) ?? "-",
    reason,
  ]);
  return formatTable([["MMSI", "Name", "State", "Knots", "Why"], ...rows]);
}

/** JSON in plain ASCII, since it would otherwise leave some control characters for a terminal to act on. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
