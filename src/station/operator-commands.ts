import { counted } from "../foundation/common/text.js";
import { spokenAge } from "../foundation/common/time.js";
import type { Command, CommandOutcome } from "./contract/commands.js";
import type { Dispatcher } from "./dispatch/dispatcher.js";
import type { SortieLog } from "./dispatch/sortie-log.js";
import type { Drone } from "./fleet/drone.js";
import type { FleetReader } from "./fleet/fleet.js";
import { MAX_MARKED_SHIPS } from "./site/operator.js";
import { DRONE_ASIDE_MS, SHIPS_ASIDE_MS } from "./site/rejections.js";
import type { Weather } from "./site/weather.js";
import type { History } from "./targets/history.js";
import type { Targets } from "./targets/targets.js";
import type { TrafficReader } from "./traffic/traffic.js";
import { addZone, removeZone, type Zoned } from "./zone-commands.js";

export interface Commanded extends Zoned {
  weather: Pick<Weather, "forget">;
  dispatcher: Pick<Dispatcher, "approve">;
  sorties: Pick<SortieLog, "recall" | "awaitingApproval">;
  history: Pick<History, "forgetFailures">;
  traffic: TrafficReader;
  targets: Pick<Targets, "exclusion">;
}

/** Any command that bears on what flies. */
export type FlightCommand = Exclude<Command, { name: "acknowledge" }>;

const RECALLED = "Recalled by the operator";

const done = (message: string): CommandOutcome => ({ accepted: true, message });
const refused = (message: string): CommandOutcome => ({ accepted: false, message });

/** Carries out an operator's command in memory, and says what should come of it. */
export function carryOut(nowMs: number, command: FlightCommand, commanded: Commanded, origin = ""): CommandOutcome {
  const { fleet, operator, sorties } = commanded;
  if (command.name === "forget-wind") {
    commanded.weather.forget();
    return done("The configured wind is assumed until the next reading.");
  }
  if (command.name === "add-zone") return addZone(nowMs, command.zone, origin, commanded);
  if (command.name === "remove-zone") return removeZone(command.id, commanded);
  if ("mmsi" in command) return markShip(nowMs, command.name, command.mmsi, commanded);
  if ("drone" in command && command.drone !== undefined) {
    const drone = fleet.get(command.drone);
    if (!drone)
      return refused(
        `There is no drone "${command.drone}". The drones are ${fleet.drones.map(({ id }) => id).join(", ")}.`,
      );
    if ("ships" in command && isForOtherShips(sorties.awaitingApproval(nowMs, drone), command.ships))
      return refused(`The plan has changed, and ${drone.id} now asks to launch for other ships. Look at it again.`);
    if (command.name === "reject") return reject(nowMs, drone, origin, commanded);
    return commandDrone(nowMs, command.name, drone, commanded);
  }
  operator.setPaused(command.name !== "resume");
  if (command.name === "resume") return done("Launches are allowed again.");
  const affected = fleet.drones.filter((drone) => command.name === "recall" || isYetToLaunch(nowMs, drone, fleet));
  const recalled = affected.filter((drone) => sorties.recall(nowMs, drone, RECALLED)).map(({ id }) => id);
  if (command.name === "pause") return done("Launches are paused. Drones in the air finish their sorties.");
  return done(`${recalled.length > 0 ? `Recalling ${recalled.join(", ")}` : "No drone is out"}. Launches are paused.`);
}

function isForOtherShips(waiting: number[] | null, seen: number[] | undefined): boolean {
  if (!waiting || !seen) return false;
  return waiting.some((mmsi) => !seen.includes(mmsi)) || seen.some((mmsi) => !waiting.includes(mmsi));
}

/** After a restart, a drone that has not been heard yet is in the air if its sortie says so. */
function isYetToLaunch(nowMs: number, drone: Drone, fleet: FleetReader): boolean {
  return drone.sortie?.launchedMs === null && !fleet.mayBeAirborne(nowMs, drone);
}

function commandDrone(
  nowMs: number,
  name: "recall" | "ground" | "unground" | "approve",
  drone: Drone,
  { operator, dispatcher, sorties }: Commanded,
): CommandOutcome {
  switch (name) {
    case "recall":
      // Or this very command could set off the launch that is due, and answer that the drone is not out.
      drone.intend([]);
      return done(sorties.recall(nowMs, drone, RECALLED) ? `Recalling ${drone.id}.` : `${drone.id} is not out.`);
    case "ground":
      operator.setGrounded(drone.id, true);
      return done(
        `${drone.id} is grounded${sorties.recall(nowMs, drone, "Grounded by the operator") ? ", and recalled" : ""}.`,
      );
    case "unground":
      operator.setGrounded(drone.id, false);
      return done(`${drone.id} may fly again.`);
    case "approve":
      return dispatcher.approve(nowMs, drone)
        ? done(`Launching ${drone.id}.`)
        : refused(`${drone.id} has no launch waiting for approval.`);
  }
}

function reject(nowMs: number, drone: Drone, origin: string, { operator, sorties }: Commanded): CommandOutcome {
  const ships = sorties.awaitingApproval(nowMs, drone);
  if (!ships) return refused(`${drone.id} has no launch waiting for approval.`);
  operator.reject(nowMs, drone.id, ships, origin);
  drone.intend([]);
  return done(
    `The launch of ${drone.id} is rejected. It stays down for ${spokenAge(DRONE_ASIDE_MS)}, and its ${counted(ships.length, "ship")} will be left for ${spokenAge(SHIPS_ASIDE_MS)}.`,
  );
}

function markShip(
  nowMs: number,
  name: "inspect" | "ignore" | "clear",
  mmsi: number,
  { operator, history, traffic, targets }: Commanded,
): CommandOutcome {
  if (name === "clear") {
    operator.mark(mmsi, null);
    return done(`${mmsi} is treated like any other ship.`);
  }
  if (!operator.hasRoomFor(mmsi))
    return refused(`${MAX_MARKED_SHIPS} ships are marked already. Clear some, or use the lists in the config.`);
  operator.mark(mmsi, name);
  if (name === "ignore") return done(`${mmsi} is ignored.`);
  history.forgetFailures(mmsi);
  const track = traffic.get(mmsi);
  const obstacle = track ? targets.exclusion(nowMs, track) : "It has not been heard";
  return done(obstacle === null ? `${mmsi} is next.` : `${mmsi} is next once it can be inspected. ${obstacle}.`);
}
