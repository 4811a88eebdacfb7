import { counted } from "../foundation/common/text.js";
import { type Command, type CommandOutcome, failure, isStop } from "./contract/commands.js";
import type { StationMemory, UnstoredStops } from "./contract/records.js";
import type { Dispatcher } from "./dispatch/dispatcher.js";
import type { Plans } from "./dispatch/plans.js";
import type { Drone } from "./fleet/drone.js";
import type { SharedAir } from "./fleet/shared-air.js";
import type { AlarmBoard } from "./journal/alarm-board.js";
import type { JournalWriter } from "./journal/journal.js";
import type { StopKeeper } from "./journal/stop-keeper.js";
import { type Commanded, carryOut, type FlightCommand } from "./operator-commands.js";
import type { Weather } from "./site/weather.js";

interface Needs extends Commanded {
  air: Pick<SharedAir, "updateZones">;
  journal: JournalWriter;
  keeper: StopKeeper;
  alarms: Pick<AlarmBoard, "acknowledge">;
  weather: Pick<Weather, "forget" | "toUndo">;
  dispatcher: Pick<Dispatcher, "approve" | "attendAll" | "forgetBreakdown">;
  plans: Pick<Plans, "requestSoon">;
  /** Tries to commit all that is waiting, and publishes. */
  settle(nowMs: number): void;
}

/** Takes the operator's commands. A stop outlasts any failure, a permit needs the disk, and the answer is the truth. */
export class CommandDesk {
  constructor(private readonly needs: Needs) {}

  take(nowMs: number, command: Command, origin: string): CommandOutcome {
    const { journal, clock, plans, dispatcher, fleet, sorties, settle } = this.needs;
    if (command.name === "acknowledge") return this.acknowledge(nowMs, command, origin);
    const outcome = isStop(command)
      ? carryOut(nowMs, command, this.needs, origin)
      : this.permit(nowMs, command, origin);
    if (!outcome.accepted) return outcome;
    journal.store({ kind: "command", time: clock.write(nowMs), origin, command });
    journal.notify(nowMs, "info", `Command from ${origin}: ${outcome.message}`);
    this.enforceZones(nowMs);
    plans.requestSoon();
    dispatcher.attendAll(nowMs);
    settle(nowMs);
    if (journal.storageError !== null) {
      // No route round it can be sent, and the way home can.
      if (command.name === "add-zone")
        for (const drone of fleet.drones)
          sorties.recall(nowMs, drone, "A zone was drawn, and no new route can be stored");
      // What was just written for a working disk has been dropped.
      dispatcher.attendAll(nowMs);
      settle(nowMs);
    }
    return isStop(command) ? this.truthOfStop(nowMs, command, outcome) : outcome;
  }

  /** Gives again the stops that the last run could not store. */
  restore(nowMs: number, stops: StationMemory["unstoredStops"]): void {
    const { operator, fleet, sorties, journal } = this.needs;
    if (!stops) return;
    if (stops === "unreadable") {
      const text = "The last run had stops that it could not store, so all drones are recalled and launches are paused";
      journal.notify(nowMs, "error", text);
      carryOut(nowMs, { name: "recall" }, this.needs);
      return;
    }
    // Only stops are added, in case the database is newer than the note.
    const [stored, kept] = [operator.controls, stops.controls];
    operator.replace({
      ...stored,
      paused: stored.paused || kept.paused,
      grounded: [...stored.grounded, ...kept.grounded],
      ignored: [...stored.ignored, ...kept.ignored],
      requested: stored.requested.filter((mmsi) => !kept.ignored.includes(mmsi)),
      zones: [...new Map([...(stored.zones ?? []), ...(kept.zones ?? [])].map((zone) => [zone.id, zone])).values()],
    });
    this.enforceZones(nowMs);
    for (const drone of fleet.drones) {
      const reason = drone.sortie && stops.recalled[drone.sortie.orderId];
      if (reason) sorties.recall(nowMs, drone, reason);
    }
  }

  /** Call it between a commit, good or bad, and what is published after it. */
  keepStops(mayRetry: boolean): void {
    const { journal, keeper, operator, fleet } = this.needs;
    if (journal.storageError === null) {
      keeper.keep(null, mayRetry);
      return;
    }
    const recalled: UnstoredStops["recalled"] = {};
    for (const { sortie } of fleet.drones) if (sortie?.recalled) recalled[sortie.orderId] = sortie.recalled;
    const { controls } = operator;
    const count =
      controls.grounded.length + controls.ignored.length + operator.zones.length + Object.keys(recalled).length;
    keeper.keep(controls.paused || count > 0 ? { controls, recalled } : null, mayRetry);
  }

  private enforceZones(nowMs: number): void {
    const { site, operator, air } = this.needs;
    if (operator.zones === site.drawn) return;
    site.draw(operator.zones);
    air.updateZones(nowMs);
  }

  /** It permits nothing, and the alarm of a failing disk has to be acknowledged too, so it needs no disk. */
  private acknowledge(nowMs: number, command: Command & { name: "acknowledge" }, origin: string): CommandOutcome {
    const { alarms, journal, clock, settle } = this.needs;
    const seen = alarms.acknowledge(nowMs, origin, command.alarms);
    if (seen.length === 0) return { accepted: false, message: "No such alarm is waiting to be acknowledged." };
    const message =
      seen.length === 1 ? `Acknowledged: ${seen[0].message}` : `Acknowledged ${counted(seen.length, "alarm")}.`;
    journal.store({ kind: "command", time: clock.write(nowMs), origin, command });
    journal.notify(nowMs, "info", `Command from ${origin}: ${message}`);
    settle(nowMs);
    const unstored = " This is not stored until the database works again, so a restart may undo it.";
    return { accepted: true, message: journal.storageError === null ? message : message + unstored };
  }

  private permit(nowMs: number, command: FlightCommand, origin: string): CommandOutcome {
    const { journal, operator, weather, dispatcher, fleet, sorties, settle } = this.needs;
    const unstored = (): CommandOutcome =>
      failure(`Nothing has changed, since the database can't be written: ${journal.storageError}.`);
    settle(nowMs);
    if (journal.storageError !== null) return unstored();
    const [controls, undoWind] = [operator.controls, weather.toUndo()];
    const outcome = carryOut(nowMs, command, this.needs, origin);
    settle(nowMs);
    if (journal.storageError === null) {
      if (command.name === "resume") dispatcher.forgetBreakdown();
      return outcome;
    }
    operator.replace(controls);
    undoWind();
    const approved = command.name === "approve" && outcome.accepted ? fleet.get(command.drone) : undefined;
    if (approved) sorties.recall(nowMs, approved, "Its launch could not be stored");
    settle(nowMs);
    return unstored();
  }

  private truthOfStop(nowMs: number, command: Command, { message }: CommandOutcome): CommandOutcome {
    const { journal, keeper, fleet } = this.needs;
    const untold = fleet.drones
      .filter((drone) => concerns(command, drone) && (!journal.linkUp || !fleet.lastWord(nowMs, drone)))
      .map(({ id }) => id);
    const isKept = journal.storageError === null || keeper.error === null;
    const notes = [
      untold.length > 0 &&
        `But ${untold.join(", ")} may not have been told, since ${journal.linkUp ? "nothing is heard back" : "the broker is not connected"}. The station keeps trying.`,
      journal.storageError !== null &&
        `The database can't be written (${journal.storageError}), ${isKept ? "so this is kept in a file beside it" : "so give this command again after any restart"}.`,
    ].filter((note) => typeof note === "string");
    const whole = [message, ...notes].join(" ");
    return untold.length === 0 && isKept ? { accepted: true, message: whole } : failure(whole);
  }
}

/** Whether the stop needs this drone to hear something that it has not yet confirmed. */
function concerns(command: Command, { id, sortie }: Drone): boolean {
  if (!sortie) return false;
  if (command.name === "add-zone") return true;
  if ("mmsi" in command) return sortie.revisions.holds(command.mmsi);
  if (sortie.recalled === null || ("drone" in command && (command.drone ?? id) !== id)) return false;
  return !sortie.revisions.confirmed || sortie.revisions.orderedShips.length > 0;
}
