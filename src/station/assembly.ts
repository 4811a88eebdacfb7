import { SteadyClock } from "../foundation/common/steady-clock.js";
import { AlarmWatch } from "./alarm-watch.js";
import { Checkup } from "./checkup.js";
import { CommandDesk } from "./command-desk.js";
import type { StationPorts } from "./contract/events.js";
import type { StationMemory } from "./contract/records.js";
import type { Settings } from "./contract/settings.js";
import { Dispatcher } from "./dispatch/dispatcher.js";
import { Plans } from "./dispatch/plans.js";
import { SortieLog } from "./dispatch/sortie-log.js";
import { Fleet } from "./fleet/fleet.js";
import { FlightRules } from "./fleet/flight-rules.js";
import { SharedAir } from "./fleet/shared-air.js";
import { AlarmBoard } from "./journal/alarm-board.js";
import { Heartbeat } from "./journal/heartbeat.js";
import { Journal } from "./journal/journal.js";
import { Refusals } from "./journal/refusals.js";
import { StopKeeper } from "./journal/stop-keeper.js";
import { Orders } from "./orders/orders.js";
import { Alerts } from "./results/alerts.js";
import { FlownSorties } from "./results/flown-sorties.js";
import { Results } from "./results/results.js";
import { waterOf } from "./site/learning.js";
import { Operator } from "./site/operator.js";
import { SeaWind } from "./site/sea-wind.js";
import { Site } from "./site/site.js";
import { Weather } from "./site/weather.js";
import { Aiming } from "./targets/aiming.js";
import { History } from "./targets/history.js";
import { Neighbours } from "./targets/neighbours.js";
import { ShipRegister } from "./targets/ship-register.js";
import { Targets } from "./targets/targets.js";
import { Traffic } from "./traffic/traffic.js";
import { Viewer } from "./view.js";

export interface StationOptions {
  settings: Settings;
  /** What an earlier run stored. */
  memory?: StationMemory;
  /** Nothing is launched before its first reading. */
  hasWindSensor?: boolean;
  nowMs: number;
  seed: number;
  ports: StationPorts;
}

const NO_MEMORY: StationMemory = {
  sortieCount: 0,
  planCount: 0,
  controls: null,
  wind: null,
  sorties: [],
  openSorties: [],
  inspections: [],
  shared: [],
  unalerted: [],
};

export type StationParts = ReturnType<typeof assemble>;

/** Builds the station's parts from its settings and its memory. `settle` commits and publishes what is waiting. */
export function assemble(options: StationOptions, settle: (nowMs: number) => void) {
  const { memory = NO_MEMORY, hasWindSensor = false, nowMs, seed, ports } = options;
  const clock = new SteadyClock();
  const site = new Site(options.settings);
  const { settings } = site;
  const journal = new Journal(ports, clock, memory.notices);
  const alarms = new AlarmBoard({ stationId: settings.station.id, ports, journal, clock }, nowMs, memory.alarms ?? []);
  const water = waterOf(site, clock, memory.passages ?? [], (passage) =>
    journal.storeSpare({ kind: "passage", passage }),
  );
  const traffic = new Traffic(site.plane, { water });
  const weather = new Weather(settings, journal, clock, nowMs, memory.wind);
  if (hasWindSensor) weather.expectSensor();
  const history = new History(clock);
  const operator = new Operator(memory.controls, journal, clock);
  site.draw(operator.zones);
  const neighbours = new Neighbours(settings, traffic, history, journal, clock);
  const seaWind = new SeaWind(weather);
  const aiming = new Aiming(site, traffic, seaWind);
  const targets = new Targets(site, traffic, history, operator, neighbours, clock, aiming);
  const refusals = new Refusals(settings.station.id, journal, clock);
  const fleet = new Fleet(site, journal, refusals, clock, nowMs, memory);
  const flown = new FlownSorties(clock, memory);
  const air = new SharedAir({ site, clock, journal, weather, fleet }, nowMs);
  const rules = new FlightRules(settings.safety, fleet, weather, operator, journal, air);
  const orders = new Orders({ air, site, clock, journal, weather, traffic, fleet, rules, targets, aiming, history });
  const plans = new Plans(
    { site, clock, journal, weather, traffic, operator, fleet, rules, targets, orders },
    seed,
    memory.planCount,
  );
  const sorties = new SortieLog({ site, air, clock, journal, fleet, flown, rules, orders, plans }, memory.sortieCount);
  const dispatcher = new Dispatcher(
    { site, clock, journal, weather, traffic, operator, history, fleet, rules, orders, plans, sorties },
    nowMs,
  );
  const alerts = new Alerts(settings.station.id, history, journal, clock, alarms);
  const register = new ShipRegister({ traffic, targets, journal, clock }, nowMs, memory.ships ?? []);

  for (const inspection of memory.shared) neighbours.learn(inspection);
  for (const mmsi of fleet.heldShips()) targets.restore(mmsi);
  const results = new Results(
    { site, clock, journal, traffic, flown, history, neighbours, operator, alerts, seaWind },
    memory,
  );

  const heartbeat = new Heartbeat(settings.station.id, journal);
  const checkup = new Checkup({ journal, weather, fleet, rules, plans, dispatcher });
  const keeper = new StopKeeper(ports, memory.unstoredStops !== undefined);
  const parts = {
    ...{ site, clock, journal, traffic, weather, history, operator, neighbours, targets, refusals, fleet, air, rules },
    ...{ orders, plans, sorties, dispatcher, alerts, results, heartbeat, checkup, alarms, register },
  };
  const desk = new CommandDesk({ ...parts, keeper, settle });
  desk.restore(nowMs, memory.unstoredStops);
  return { ...parts, desk, alarmWatch: new AlarmWatch(parts), viewer: new Viewer(parts) };
}
