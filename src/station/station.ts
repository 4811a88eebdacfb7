import type { Report } from "../foundation/ais/report.js";
import { isoTime } from "../foundation/common/time.js";
import type { LocalPlane } from "../foundation/geo/plane.js";
import type { DroneMessage } from "../foundation/protocol/messages.js";
import { stationTopic } from "../foundation/protocol/topics.js";
import type { Command, CommandOutcome } from "./contract/commands.js";
import type { StationEvent, StationPorts } from "./contract/events.js";
import type { StationMemory } from "./contract/records.js";
import type { Settings } from "./contract/settings.js";
import type { StationSummary, StationView } from "./contract/view-types.js";
import { Dispatcher } from "./dispatch/dispatcher.js";
import { Plans } from "./dispatch/plans.js";
import type { Drone } from "./fleet/drone.js";
import { carryOut } from "./operator-commands.js";
import { assembleParts, type StationParts } from "./parts.js";
import { Alerts } from "./results/alerts.js";
import { Results } from "./results/results.js";
import { Viewer } from "./view.js";

export interface StationOptions {
  settings: Settings;
  /** What an earlier run stored. */
  memory?: StationMemory;
  nowMs: number;
  seed: number;
  ports: StationPorts;
}

const NO_MEMORY: StationMemory = {
  sortieCount: 0,
  planCount: 0,
  controls: null,
  openSorties: [],
  inspections: [],
  shared: [],
  unalerted: [],
};
const EXPIRY_TICKS = 10;

/**
 * The station as a deterministic state machine. It reads no clock and opens nothing: the daemon drives
 * it from the real world, and replays and fault simulations drive the same code from a simulated one.
 */
export class Station {
  readonly plane: LocalPlane;
  private readonly ports: StationPorts;
  private readonly parts: StationParts;
  private readonly dispatcher: Dispatcher;
  private readonly plans: Plans;
  private readonly alerts: Alerts;
  private readonly results: Results;
  private readonly viewer: Viewer;
  private tickCount = 0;

  constructor({ settings, memory = NO_MEMORY, nowMs, seed, ports }: StationOptions) {
    this.ports = ports;
    this.parts = assembleParts(settings, memory, ports, nowMs);
    this.plane = this.parts.site.plane;
    this.dispatcher = new Dispatcher(this.parts, memory, nowMs);
    this.plans = new Plans(this.parts, seed, memory.planCount);
    this.alerts = new Alerts(this.parts);
    this.results = new Results(this.parts, this.alerts, memory);
    this.viewer = new Viewer(this.parts, this.dispatcher, this.plans);
  }

  handle(nowMs: number, event: StationEvent): void {
    this.apply(nowMs, event);
    this.finish(nowMs, event.kind === "tick", event.kind !== "report");
  }

  command(nowMs: number, command: Command, origin: string): CommandOutcome {
    const { journal } = this.parts;
    const outcome = carryOut(nowMs, command, this.parts, this.dispatcher);
    if (!outcome.accepted) return outcome;
    journal.store({ kind: "command", time: isoTime(nowMs), origin, command });
    journal.notify(nowMs, "info", `Command from ${origin}: ${outcome.message}`);
    this.dispatcher.wantsPlan = true;
    this.dispatcher.attendAll(nowMs);
    this.finish(nowMs, false, true);
    if (journal.open) return outcome;
    const cause = journal.storageError === null ? "the broker is connected" : "the database can be written";
    return { accepted: true, message: `${outcome.message} No drone can be told until ${cause} again.` };
  }

  summary(nowMs: number): StationSummary {
    return this.viewer.summary(nowMs);
  }

  view(nowMs: number): StationView {
    return this.viewer.view(nowMs, this.results.recent);
  }

  private apply(nowMs: number, event: StationEvent): void {
    const { neighbours, fleet, journal } = this.parts;
    switch (event.kind) {
      case "report":
        this.hearReport(nowMs, event.report);
        break;
      case "drone": {
        const drone = fleet.get(event.drone);
        if (drone) this.hearDrone(nowMs, drone, event.message);
        break;
      }
      case "claims":
        neighbours.hearClaims(nowMs, event.station, event.claims);
        this.dispatcher.attendAll(nowMs);
        break;
      case "inspections":
        neighbours.hearInspections(nowMs, event.inspections);
        break;
      case "tick":
        this.tick(nowMs);
        break;
      case "replan":
        this.replan(nowMs);
        break;
      case "planned":
        this.plans.take(nowMs, event.requestId, event.answer);
        this.dispatcher.orders.planId = this.plans.lastPlanId;
        this.dispatcher.attendAll(nowMs);
        break;
      case "link":
        journal.linkUp = event.up;
        if (event.up) this.startListening(nowMs);
        break;
      case "clockStepped":
        this.stepClock(nowMs, event.byMs);
        break;
    }
  }

  /** Ship reports come in thousands a second, so claims and alerts wait for some other event. */
  private finish(nowMs: number, isTick: boolean, mayShare: boolean): void {
    const { journal, neighbours, fleet } = this.parts;
    if (mayShare) {
      neighbours.share(nowMs, () => fleet.heldShips());
      this.alerts.attend(nowMs);
    }
    const wasFailing = journal.storageError !== null;
    journal.flush(nowMs, isTick);
    if (wasFailing && journal.storageError === null) this.resume();
  }

  private hearReport(nowMs: number, report: Report): void {
    const { weather, traffic } = this.parts;
    if (report.kind === "wind") {
      weather.observe(nowMs, report);
      if (weather.tooStrong(nowMs)) this.dispatcher.attendAll(nowMs);
    } else if (traffic.update(report, nowMs)) {
      this.dispatcher.hearShip(nowMs, report.mmsi);
    }
  }

  private hearDrone(nowMs: number, drone: Drone, { name, payload }: DroneMessage): void {
    if ("simulated" in payload && payload.simulated) this.parts.history.simulating = true;
    if (name === "state") this.dispatcher.hearState(nowMs, drone, payload);
    else if (name === "ack") this.dispatcher.hearAck(nowMs, drone, payload);
    else if (name === "connection") drone.offline = !payload.online;
    else if (this.results.take(nowMs, drone.id, payload)) this.dispatcher.hearResult(nowMs, drone, payload);
  }

  private tick(nowMs: number): void {
    const { weather, traffic, history } = this.parts;
    weather.tick(nowMs);
    if (++this.tickCount % EXPIRY_TICKS === 0) {
      traffic.expire(nowMs);
      history.expire(nowMs);
    }
    this.dispatcher.attendAll(nowMs);
    if (this.dispatcher.wantsPlan) this.replan(nowMs);
  }

  private replan(nowMs: number): void {
    const request = this.plans.ask(nowMs);
    if (!request) return;
    this.dispatcher.wantsPlan = false;
    if (request.ships.length > 0) this.ports.solve(request);
    else this.apply(nowMs, { kind: "planned", requestId: request.id, answer: { sorties: [], left: [] } });
  }

  private startListening(nowMs: number): void {
    this.parts.fleet.listeningMs = nowMs;
    this.resume();
  }

  private resume(): void {
    const { journal, neighbours, settings } = this.parts;
    this.dispatcher.resume();
    this.alerts.resume();
    neighbours.shareAfresh();
    const { keepOut, clearanceM } = settings.safety;
    const payload = { keepOut: keepOut.map(({ name, outline }) => ({ name, outline })), clearanceM };
    journal.send({ name: "airspace", topic: stationTopic(settings.station.id, "airspace"), retain: true, payload });
  }

  private stepClock(nowMs: number, byMs: number): void {
    const { traffic, weather, history, journal } = this.parts;
    for (const part of [traffic, weather, history, this.dispatcher, this.plans]) part.shift(byMs);
    journal.notify(
      nowMs,
      "warn",
      `The clock stepped ${byMs > 0 ? "forward" : "back"} by ${Math.round(Math.abs(byMs) / 1000)} s`,
    );
    this.startListening(nowMs);
  }
}
