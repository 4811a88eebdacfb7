import type { StationPorts } from "./contract/events.js";
import type { StationMemory } from "./contract/records.js";
import type { Settings } from "./contract/settings.js";
import type { StationSummary } from "./contract/view-types.js";
import { Fleet } from "./fleet/fleet.js";
import { Journal } from "./journal/journal.js";
import { Operator } from "./site/operator.js";
import { Site } from "./site/site.js";
import { Weather } from "./site/weather.js";
import { History } from "./targets/history.js";
import { Neighbours } from "./targets/neighbours.js";
import { Targets } from "./targets/targets.js";
import { Traffic } from "./traffic/traffic.js";

/** What the station knows. Planning, dispatching, results and the view all work from it. */
export interface StationParts {
  settings: Settings;
  site: Site;
  journal: Journal;
  traffic: Traffic;
  weather: Weather;
  history: History;
  operator: Operator;
  neighbours: Neighbours;
  targets: Targets;
  fleet: Fleet;
  counts: StationSummary["counts"];
}

export function assembleParts(
  settings: Settings,
  memory: StationMemory,
  ports: StationPorts,
  nowMs: number,
): StationParts {
  const site = new Site(settings);
  const journal = new Journal(ports);
  const traffic = new Traffic(site.plane);
  const weather = new Weather(settings, journal, nowMs);
  const history = new History();
  const operator = new Operator(memory.controls, journal);
  const neighbours = new Neighbours(settings, traffic, history, journal);
  for (const inspection of memory.shared) neighbours.learn(inspection);
  const targets = new Targets(site, traffic, history, operator, neighbours);
  const fleet = new Fleet(site, journal, weather, operator, nowMs);
  const counts = { plans: 0, solverFailures: 0, orders: 0, unsafeOrders: 0, sampled: 0, missed: 0, suspect: 0 };
  return { settings, site, journal, traffic, weather, history, operator, neighbours, targets, fleet, counts };
}
