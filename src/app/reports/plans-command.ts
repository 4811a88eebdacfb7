import { InputError } from "../../foundation/common/input-error.js";
import { formatTable, printable, printableJson } from "../../foundation/common/text.js";
import { timeOfDay } from "../../foundation/common/time.js";
import type { Queries, TimeRange } from "../../io/store/queries.js";
import type { PlanRecord, SortieRecord } from "../../station/contract/records.js";
import { databasePathOf, rangeOf, type SourceOptions, withQueries } from "./stored-data.js";

export interface PlansOptions extends SourceOptions {
  sorties?: boolean;
  limit: number;
  json?: boolean;
}

/** `plumewatch plans`. */
export async function runPlans(id: string | undefined, options: PlansOptions): Promise<void> {
  if (id !== undefined && options.sorties) throw new InputError("--sorties lists all sorties, and takes no plan.");
  const range = rangeOf(options);
  const print = <Value>(value: Value, inWords: (value: Value) => string): void =>
    console.log(options.json ? printableJson(JSON.stringify(value)) : inWords(value));
  await withQueries(databasePathOf(options), (queries) => {
    if (id !== undefined) print(findPlan(queries, id, range), describePlan);
    else if (options.sorties) print(queries.sorties(range, options.limit), listSorties);
    else print(queries.plans(range, options.limit), listPlans);
  });
}

function findPlan(queries: Queries, id: string, range: TimeRange): PlanRecord {
  const plan = id === "latest" ? queries.plans(range, 1).at(0) : queries.plan(/^\d+$/.test(id) ? Number(id) : -1);
  if (plan) return plan;
  if (id === "latest") throw new InputError("no stored plan matches. The station stores one once it has heard a ship.");
  throw new InputError(`there is no plan "${printable(id)}". \`plumewatch plans\` lists them.`);
}

function listPlans(plans: PlanRecord[]): string {
  if (plans.length === 0) return "No stored plan matches.";
  const rows = plans.map(({ planId, time, policy, sorties, ships }) => {
    const chosen = ships.filter((ship) => ship.chosen).length;
    return [planId, utc(time), policy, sorties.length, chosen, ships.length - chosen];
  });
  return formatTable([["Plan", "Time (UTC)", "Policy", "Sorties", "Ships chosen", "Ships left"], ...rows]);
}

function listSorties(sorties: SortieRecord[]): string {
  if (sorties.length === 0) return "No stored sortie matches.";
  const rows = sorties.map(({ orderId, drone, openedAt, launchedAt, closedAt, recalled }) => {
    return [orderId, drone, utc(openedAt), clock(launchedAt), clock(closedAt), recalled ?? ""];
  });
  return formatTable([["Sortie", "Drone", "Ordered (UTC)", "Launched", "Ended", "Recalled"], ...rows]);
}

function describePlan({ planId, time, policy, sorties, ships }: PlanRecord): string {
  const sortieRows = sorties.map(({ drone, launchAt, landAt, visits }) => {
    const met = visits.map(({ mmsi, eta }) => `${mmsi} at ${clock(eta)}`);
    return [drone, clock(launchAt), clock(landAt), met.join(", ") || "none"];
  });
  const shipRows = ships
    .toSorted((a, b) => Number(b.chosen) - Number(a.chosen) || b.value - a.value)
    .map(({ mmsi, chosen, value, reason }) => [mmsi, chosen ? "yes" : "no", value.toFixed(2), reason]);
  return [
    `Plan ${planId}, made ${utc(time)} UTC by the policy "${policy}".`,
    sorties.length > 0 ? formatTable([["Drone", "Launch", "Landing", "Ships"], ...sortieRows]) : "No sorties.",
    ships.length > 0 ? formatTable([["Ship", "Chosen", "Value", "Why"], ...shipRows]) : "No ships in or near the area.",
  ].join("\n\n");
}

function utc(time: string): string {
  return `${time.slice(0, 10)} ${clock(time)}`;
}

function clock(time: string | null): string {
  return time === null ? "-" : timeOfDay(time);
}
