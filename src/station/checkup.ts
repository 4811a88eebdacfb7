import type { Dispatcher } from "./dispatch/dispatcher.js";
import type { Plans } from "./dispatch/plans.js";
import type { FleetReader } from "./fleet/fleet.js";
import type { FlightRules } from "./fleet/flight-rules.js";
import type { JournalWriter } from "./journal/journal.js";
import type { WeatherReader } from "./site/weather.js";

/** An order is resent every 2 s, so this is several losses in a row. */
const UNANSWERED_MS = 10_000;

interface Examined {
  journal: Pick<JournalWriter, "storageError" | "problems">;
  weather: WeatherReader;
  fleet: FleetReader;
  rules: FlightRules;
  plans: Readonly<Pick<Plans, "failuresInARow" | "keepsFailing">>;
  dispatcher: Readonly<Pick<Dispatcher, "breakdown">>;
}

/** Says what is wrong with the station. It is worked out afresh each time, so nothing has to be cleared. */
export class Checkup {
  constructor(private readonly examined: Examined) {}

  /** Why the station can't do its work, and so must not say that it is online. */
  unfitness(): string | null {
    const { journal, plans, dispatcher } = this.examined;
    if (journal.storageError !== null) return `The database cannot be written: ${journal.storageError}.`;
    if (dispatcher.breakdown !== null) return `${dispatcher.breakdown}.`;
    return plans.keepsFailing ? "The solver keeps failing." : null;
  }

  /** Everything else that the station is ignoring or failing to do. */
  problems(nowMs: number): string[] {
    const { journal, weather, fleet, rules, plans } = this.examined;
    const ofDrones = fleet.drones.flatMap((drone) => {
      const isUnanswered = nowMs - (drone.sortie?.revisions.unansweredMs ?? nowMs) > UNANSWERED_MS;
      const problem = rules.droneProblem(nowMs, drone) ?? (isUnanswered ? "It has not answered its order" : null);
      return problem === null ? [] : [`Drone ${drone.id}: ${problem}.`];
    });
    const ofSolver = plans.failuresInARow > 0 ? ["The solver gave no plan the last time."] : [];
    return [...ofDrones, ...weather.problems(nowMs), ...ofSolver, ...journal.problems.list(nowMs)];
  }
}
