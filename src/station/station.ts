import type { Report } from "../foundation/ais/report.js";
import { messageOf } from "../foundation/common/input-error.js";
import { SteadyClock } from "../foundation/common/steady-clock.js";
import { spokenAge } from "../foundation/common/time.js";
import type { LocalPlane } from "../foundation/geo/plane.js";
import type { DroneMessage } from "../foundation/protocol/messages.js";
import { Checkup } from "./checkup.js";
import { CommandDesk } from "./command-desk.js";
import type { Command, CommandOutcome } from "./contract/commands.js";
import type { StationEvent, StationPorts } from "./contract/events.js";
import type { StationMemory } from "./contract/records.js";
import type { Settings } from "./contract/settings.js";
import type { ShipView, StationSummary, StationView } from "./contract/view-types.js";
import { Dispatcher } from "./dispatch/dispatcher.js";
import { Plans } from "./dispatch/plans.js";
import { SortieLog } from "./dispatch/sortie-log.js";
import type { Drone } from "./fleet/drone.js";
import { Fleet } from "./fleet/fleet.js";
import { FlightRules } from "./fleet/flight-rules.js";
import { SharedAir } from "./fleet/shared-air.js";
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
const EXPIRY_TICKS = 10;

/**
 * The station as a deterministic state machine. It reads no clock and opens nothing: the daemon drives
 * it from the real world, and replays and fault simulations drive the same code from a simulated one.
 * Callers give it the wall clock's time. Inside, `nowMs` and every other time is steady.
 */
export class Station {
  readonly plane: LocalPlane;
  private readonly clock = new SteadyClock();
  private readonly solve: StationPorts["solve"];
  private readonly journal: Journal;
  private readonly traffic: Traffic;
  private readonly targets: Targets;
  private readonly weather: Weather;
  private readonly history: History;
  private readonly neighbours: Neighbours;
  private readonly fleet: Fleet;
  private readonly air: SharedAir;
  private readonly plans: Plans;
  private readonly dispatcher: Dispatcher;
  private readonly alerts: Alerts;
  private readonly results: Results;
  private readonly refusals: Refusals;
  private readonly heartbeat: Heartbeat;
  private readonly checkup: Checkup;
  private readonly desk: CommandDesk;
  private readonly viewer: Viewer;
  private tickCount = 0;

  constructor({ settings, memory = NO_MEMORY, hasWindSensor = false, nowMs, seed, ports }: StationOptions) {
    const { clock } = this;
    const site = new Site(settings);
    const journal = new Journal(ports, clock);
    const water = waterOf(site, clock, memory.passages ?? [], (passage) =>
      journal.storeSpare({ kind: "passage", passage }),
    );
    const traffic = new Traffic(site.plane, { water });
    const weather = new Weather(settings, journal, clock, nowMs, memory.wind);
    if (hasWindSensor) weather.expectSensor();
    const history = new History(clock);
    const operator = new Operator(memory.controls, journal);
    const neighbours = new Neighbours(settings, traffic, history, journal, clock);
    const seaWind = new SeaWind(weather);
    const aiming = new Aiming(site, traffic, seaWind);
    const targets = new Targets(site, traffic, history, operator, neighbours, clock, aiming);
    const refusals = new Refusals(settings.station.id, journal, clock);
    const fleet = new Fleet(site, journal, refusals, clock, nowMs, memory);
    const flown = new FlownSorties(memory);
    const air = new SharedAir({ site, clock, journal, weather, fleet }, nowMs);
    const rules = new FlightRules(settings.safety, fleet, weather, operator, journal, air);
    const orders = new Orders({ air, site, clock, journal, weather, traffic, fleet, rules, targets, aiming, history });
    const plans = new Plans(
      { site, clock, journal, weather, traffic, operator, fleet, rules, targets, orders },
      seed,
      memory.planCount,
    );
    const sorties = new SortieLog({ air, clock, journal, fleet, flown, rules, orders, plans }, memory.sortieCount);
    const dispatcher = new Dispatcher(
      { site, clock, journal, weather, traffic, operator, history, fleet, rules, orders, plans, sorties },
      nowMs,
    );
    const alerts = new Alerts(settings.station.id, history, journal, clock);

    for (const inspection of memory.shared) neighbours.learn(inspection);
    for (const mmsi of fleet.heldShips()) targets.restore(mmsi);
    const results = new Results(
      { site, clock, journal, traffic, flown, history, neighbours, operator, alerts, seaWind },
      memory,
    );

    this.plane = site.plane;
    this.solve = (request) => ports.solve(request);
    this.journal = journal;
    this.traffic = traffic;
    this.targets = targets;
    this.weather = weather;
    this.history = history;
    this.neighbours = neighbours;
    this.fleet = fleet;
    this.air = air;
    this.plans = plans;
    this.dispatcher = dispatcher;
    this.alerts = alerts;
    this.results = results;
    this.refusals = refusals;
    this.heartbeat = new Heartbeat(settings.station.id, journal);
    this.checkup = new Checkup({ journal, weather, fleet, rules, plans, dispatcher });
    this.desk = new CommandDesk({
      ...{ clock, journal, operator, weather, fleet, dispatcher, sorties, plans, history, traffic, targets },
      keeper: new StopKeeper(ports, memory.unstoredStops !== undefined),
      settle: (atMs) => this.finish(atMs, true, true),
    });
    this.desk.restore(nowMs, memory.unstoredStops);
    this.viewer = new Viewer({
      site,
      clock,
      journal,
      weather,
      traffic,
      operator,
      history,
      fleet,
      rules,
      sorties,
      plans,
      orders,
      results,
      checkup: this.checkup,
      air,
    });
  }

  get plannedAt(): string | null {
    return this.plans.plannedMs === null ? null : this.clock.write(this.plans.plannedMs);
  }

  handle(wallMs: number, event: StationEvent): void {
    if (event.kind === "clockStepped") this.clock.noteStep(event.byMs);
    const nowMs = this.clock.fromWall(wallMs);
    try {
      this.apply(nowMs, event);
    } catch (error) {
      this.hearOwnFault(nowMs, event, error);
    }
    this.finish(nowMs, event.kind === "tick", event.kind !== "report" && event.kind !== "aircraft");
  }

  command(wallMs: number, command: Command, origin: string): CommandOutcome {
    return this.desk.take(this.clock.fromWall(wallMs), command, origin);
  }

  /** What an inspection of this ship is worth now. 0 for one that is not followed. */
  worthOf(wallMs: number, mmsi: number): number {
    const track = this.traffic.get(mmsi);
    return track ? this.targets.worth(this.clock.fromWall(wallMs), track).value : 0;
  }

  summary(wallMs: number): StationSummary {
    return this.viewer.summary(this.clock.fromWall(wallMs));
  }

  view(wallMs: number): StationView {
    return this.viewer.view(this.clock.fromWall(wallMs));
  }

  shipView(wallMs: number, mmsi: number): ShipView | undefined {
    return this.viewer.shipNumbered(this.clock.fromWall(wallMs), mmsi);
  }

  private apply(nowMs: number, event: StationEvent): void {
    const { neighbours, fleet, journal } = this;
    switch (event.kind) {
      case "report":
        this.hearReport(nowMs, inSteadyTime(event.report, this.clock));
        break;
      case "drone": {
        const drone = fleet.get(event.drone);
        if (drone) this.hearDrone(nowMs, drone, event.message);
        break;
      }
      case "unusable":
        journal.problems.note(nowMs, event.topic, `A message on ${event.topic} was ignored: ${event.reason}.`);
        if (event.from) this.refusals.tell(nowMs, event.from.drone, event.from.name, event.reason);
        break;
      case "claims":
        neighbours.hearClaims(nowMs, event.station, event.claims);
        this.dispatcher.attendAll(nowMs);
        break;
      case "inspections":
        neighbours.hearInspections(nowMs, event.inspections);
        break;
      case "aircraft":
        this.air.aircraft.hear(nowMs, event.report);
        break;
      case "neighbourDrones":
        this.air.neighbours.hear(nowMs, event.station, event.drones);
        break;
      case "tick":
        this.tick(nowMs);
        break;
      case "replan":
        this.replan(nowMs);
        break;
      case "planned":
        this.plans.take(nowMs, event.requestId, event.answer);
        this.dispatcher.attendAll(nowMs);
        break;
      case "link":
        journal.setLink(event.up);
        if (event.up) this.startListening(nowMs);
        break;
      case "stalled": {
        const text = `The station stood still for ${spokenAge(event.forMs)}: the machine was frozen or overloaded.`;
        journal.notify(nowMs, "warn", text);
        journal.problems.note(nowMs, "stalled", text);
        // The drones' silence meanwhile was not theirs.
        this.startListening(nowMs);
        break;
      }
      case "clockStepped":
        this.stepClock(nowMs, event.byMs);
        break;
    }
  }

  /** Commits, and then publishes. Ship reports come in thousands a second, so the rest waits for some other event. */
  private finish(nowMs: number, commitsAll: boolean, mayShare: boolean): void {
    const { journal, neighbours, fleet } = this;
    if (mayShare) {
      neighbours.share(nowMs, () => fleet.heldShips());
      this.alerts.attend(nowMs);
    }
    const wasFailing = journal.storageError !== null;
    journal.commit(nowMs, commitsAll);
    if (mayShare) this.desk.keepStops(commitsAll);
    if (wasFailing && journal.storageError === null) this.resume();
    if (mayShare) {
      this.results.confirm();
      this.heartbeat.beat(nowMs, this.checkup.unfitness());
    }
    journal.publish();
  }

  /** One message that trips the code must not end the sorties in the air. A tick that does would leave them unwatched. */
  private hearOwnFault(nowMs: number, { kind }: StationEvent, error: unknown): void {
    if (kind === "tick" || kind === "replan" || kind === "planned") {
      this.dispatcher.breakDown(nowMs, error);
      return;
    }
    const text = `The station failed on a "${kind}" event, and carried on: ${messageOf(error)}.`;
    if (!this.journal.problems.list(nowMs).includes(text)) this.journal.notify(nowMs, "error", text);
    this.journal.problems.note(nowMs, `fault ${kind}`, text);
  }

  private hearReport(nowMs: number, report: Report): void {
    const { weather, traffic } = this;
    if (report.kind === "wind") {
      if (weather.observe(nowMs, report)) this.dispatcher.attendAll(nowMs);
    } else if (traffic.update(report, nowMs)) {
      this.dispatcher.hearShip(nowMs, report.mmsi);
    }
  }

  private hearDrone(nowMs: number, drone: Drone, { name, payload }: DroneMessage): void {
    if ("simulated" in payload && payload.simulated) this.history.noteSimulation();
    if (name === "state") this.dispatcher.hearState(nowMs, drone, payload);
    else if (name === "ack") this.dispatcher.hearAck(nowMs, drone, payload);
    else if (name === "connection") this.fleet.hearPresence(nowMs, drone, payload.online);
    else if (this.results.take(nowMs, drone.id, payload)) this.dispatcher.hearResult(nowMs, drone, payload);
  }

  private tick(nowMs: number): void {
    const { weather, traffic, history } = this;
    weather.tick(nowMs);
    if (++this.tickCount % EXPIRY_TICKS === 0) {
      traffic.expire(nowMs);
      history.expire(nowMs);
    }
    for (const drone of this.fleet.drones) {
      const landing = this.fleet.heldLanding(nowMs, drone);
      if (landing) this.dispatcher.hearState(nowMs, drone, landing);
    }
    if (this.air.update(nowMs)) this.plans.requestSoon();
    this.dispatcher.attendAll(nowMs);
    this.air.broadcast(nowMs);
    if (this.plans.wanted) this.replan(nowMs);
  }

  private replan(nowMs: number): void {
    const request = this.plans.ask(nowMs);
    if (!request) return;
    if (request.ships.length > 0) this.solve(request);
    else this.apply(nowMs, { kind: "planned", requestId: request.id, answer: { sorties: [], left: [] } });
  }

  private startListening(nowMs: number): void {
    this.fleet.startListening(nowMs);
    this.heartbeat.hurry();
    this.resume();
  }

  private resume(): void {
    const { neighbours } = this;
    for (const { sortie } of this.fleet.drones) sortie?.revisions.startAfresh();
    this.alerts.resume();
    neighbours.shareAfresh();
    this.air.zones.publish();
  }

  private stepClock(nowMs: number, byMs: number): void {
    this.journal.notify(
      nowMs,
      "warn",
      `The clock stepped ${byMs > 0 ? "forward" : "back"} by ${Math.round(Math.abs(byMs) / 1000)} s`,
    );
    this.startListening(nowMs);
  }
}

/** A report's second of the minute is by the wall clock too. */
function inSteadyTime(report: Report, clock: SteadyClock): Report {
  if (clock.toWall(0) === 0) return report;
  const timeMs = report.timeMs === null ? null : clock.fromWall(report.timeMs);
  if (report.kind !== "position" || report.second === null || report.second > 59) return { ...report, timeMs };
  return { ...report, timeMs, second: ((Math.round(clock.fromWall(report.second * 1000) / 1000) % 60) + 60) % 60 };
}
