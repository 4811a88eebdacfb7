import type { Report } from "../foundation/ais/report.js";
import { messageOf } from "../foundation/common/input-error.js";
import type { SteadyClock } from "../foundation/common/steady-clock.js";
import { spokenAge } from "../foundation/common/time.js";
import type { LocalPlane } from "../foundation/geo/plane.js";
import type { DroneMessage } from "../foundation/protocol/messages.js";
import { assemble, type StationOptions, type StationParts } from "./assembly.js";
import type { Command, CommandOutcome } from "./contract/commands.js";
import type { StationEvent, StationPorts } from "./contract/events.js";
import type { Settings } from "./contract/settings.js";
import type { ShipView, StationSummary, StationView } from "./contract/view-types.js";
import type { Plans } from "./dispatch/plans.js";
import type { Drone } from "./fleet/drone.js";
import { checkReconfigurable, reconfigure } from "./reconfigure.js";

const EXPIRY_TICKS = 10;

/**
 * The station as a deterministic state machine. It reads no clock and opens nothing: the daemon drives
 * it from the real world, and replays and fault simulations drive the same code from a simulated one.
 * Callers give it the wall clock's time. Inside, `nowMs` and every other time is steady.
 */
export class Station {
  readonly plane: LocalPlane;
  private readonly parts: StationParts;
  private readonly solve: StationPorts["solve"];
  private tickCount = 0;

  constructor(options: StationOptions) {
    this.parts = assemble(options, (nowMs) => this.finish(nowMs, true, true));
    this.plane = this.parts.site.plane;
    this.solve = (request) => options.ports.solve(request);
  }

  get planning(): Readonly<Pick<Plans, "plannedAt" | "keepsFailing">> {
    return this.parts.plans;
  }

  handle(wallMs: number, event: StationEvent): void {
    const { clock } = this.parts;
    if (event.kind === "clockStepped") clock.noteStep(event.byMs);
    const nowMs = clock.fromWall(wallMs);
    try {
      this.apply(nowMs, event);
    } catch (error) {
      this.hearOwnFault(nowMs, event, error);
    }
    this.finish(nowMs, event.kind === "tick", event.kind !== "report" && event.kind !== "aircraft");
  }

  command(wallMs: number, command: Command, origin: string): CommandOutcome {
    const { desk, clock } = this.parts;
    return desk.take(clock.fromWall(wallMs), command, origin);
  }

  /** Throws `InputError` for settings that `reconfigure` would refuse. */
  checkSettings(settings: Settings): void {
    checkReconfigurable(this.parts, settings);
  }

  /** Takes up changed settings. Its id, its neighbours and what it learns must stay as they were. */
  reconfigure(wallMs: number, settings: Settings, hasWindSensor: boolean): void {
    const nowMs = this.parts.clock.fromWall(wallMs);
    this.checkSettings(settings);
    try {
      reconfigure(nowMs, this.parts, settings, hasWindSensor);
    } catch (error) {
      this.parts.dispatcher.breakDown(nowMs, error);
      throw error;
    } finally {
      this.finish(nowMs, true, true);
    }
  }

  /** What an inspection of this ship is worth now. 0 for one that is not followed. */
  worthOf(wallMs: number, mmsi: number): number {
    const { traffic, targets, clock } = this.parts;
    const track = traffic.get(mmsi);
    return track ? targets.worth(clock.fromWall(wallMs), track).value : 0;
  }

  summary(wallMs: number): StationSummary {
    const { viewer, clock } = this.parts;
    return viewer.summary(clock.fromWall(wallMs));
  }

  view(wallMs: number): StationView {
    const { viewer, clock } = this.parts;
    return viewer.view(clock.fromWall(wallMs));
  }

  shipView(wallMs: number, mmsi: number): ShipView | undefined {
    const { viewer, clock } = this.parts;
    return viewer.shipNumbered(clock.fromWall(wallMs), mmsi);
  }

  private apply(nowMs: number, event: StationEvent): void {
    const { neighbours, fleet, journal, clock, refusals, dispatcher, air, plans } = this.parts;
    switch (event.kind) {
      case "report":
        this.hearReport(nowMs, inSteadyTime(event.report, clock));
        break;
      case "drone": {
        const drone = fleet.get(event.drone);
        if (drone) this.hearDrone(nowMs, drone, event.message);
        break;
      }
      case "unusable":
        journal.problems.note(nowMs, event.topic, `A message on ${event.topic} was ignored: ${event.reason}.`);
        if (event.from) refusals.tell(nowMs, event.from.drone, event.from.name, event.reason);
        break;
      case "claims":
        neighbours.hearClaims(nowMs, event.station, event.claims);
        dispatcher.attendAll(nowMs);
        break;
      case "inspections":
        neighbours.hearInspections(nowMs, event.inspections);
        break;
      case "aircraft":
        air.aircraft.hear(nowMs, event.report);
        break;
      case "neighbourDrones":
        air.neighbours.hear(nowMs, event.station, event.drones);
        break;
      case "tick":
        this.tick(nowMs);
        break;
      case "replan":
        this.replan(nowMs);
        break;
      case "planned":
        plans.take(nowMs, event.requestId, event.answer);
        dispatcher.attendAll(nowMs);
        break;
      case "link":
        journal.setLink(event.up);
        if (event.up) this.startListening(nowMs);
        break;
      case "announced":
        journal.notify(nowMs, event.level ?? "info", event.text);
        break;
      case "disk":
        this.parts.alarmWatch.hearDisk(nowMs, event.trouble, event.isFatal);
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
    const { journal, neighbours, fleet, alerts, desk, results, heartbeat, checkup } = this.parts;
    if (mayShare) {
      neighbours.share(nowMs, () => fleet.heldShips());
      alerts.attend(nowMs);
    }
    const wasFailing = journal.storageError !== null;
    journal.commit(nowMs, commitsAll);
    // A ship's report can bring about a recall too.
    if (mayShare || journal.storageError !== null) desk.keepStops(commitsAll);
    if (wasFailing && journal.storageError === null) this.resume();
    if (mayShare) {
      results.confirm();
      heartbeat.beat(nowMs, checkup.unfitness());
    }
    journal.publish();
  }

  /** One message that trips the code must not end the sorties in the air. A tick that does would leave them unwatched. */
  private hearOwnFault(nowMs: number, { kind }: StationEvent, error: unknown): void {
    const { dispatcher, journal } = this.parts;
    if (kind === "tick" || kind === "replan" || kind === "planned") {
      dispatcher.breakDown(nowMs, error);
      return;
    }
    const text = `The station failed on a "${kind}" event, and carried on: ${messageOf(error)}.`;
    if (!journal.problems.list(nowMs).includes(text)) journal.notify(nowMs, "error", text);
    journal.problems.note(nowMs, `fault ${kind}`, text);
  }

  private hearReport(nowMs: number, report: Report): void {
    const { weather, traffic, dispatcher } = this.parts;
    if (report.kind === "wind") {
      if (weather.observe(nowMs, report)) dispatcher.attendAll(nowMs);
    } else if (traffic.update(report, nowMs)) {
      dispatcher.hearShip(nowMs, report.mmsi);
    }
  }

  private hearDrone(nowMs: number, drone: Drone, { name, payload }: DroneMessage): void {
    const { history, dispatcher, fleet, results } = this.parts;
    if ("simulated" in payload && payload.simulated) history.noteSimulation();
    if (name === "state") dispatcher.hearState(nowMs, drone, payload);
    else if (name === "ack") dispatcher.hearAck(nowMs, drone, payload);
    else if (name === "connection") fleet.hearPresence(nowMs, drone, payload.online);
    else if (results.take(nowMs, drone.id, payload)) dispatcher.hearResult(nowMs, drone, payload);
  }

  private tick(nowMs: number): void {
    const { weather, traffic, history, fleet, dispatcher, air, plans } = this.parts;
    weather.tick(nowMs);
    if (++this.tickCount % EXPIRY_TICKS === 0) {
      traffic.expire(nowMs);
      history.expire(nowMs);
    }
    this.parts.register.storeNews(nowMs);
    for (const drone of fleet.drones) {
      const landing = fleet.heldLanding(nowMs, drone);
      if (landing) dispatcher.hearState(nowMs, drone, landing);
    }
    if (air.update(nowMs)) plans.requestSoon();
    dispatcher.attendAll(nowMs);
    air.broadcast(nowMs);
    this.parts.alarmWatch.look(nowMs);
    if (plans.wanted) this.replan(nowMs);
  }

  private replan(nowMs: number): void {
    const request = this.parts.plans.ask(nowMs);
    if (!request) return;
    if (request.ships.length > 0) this.solve(request);
    else this.apply(nowMs, { kind: "planned", requestId: request.id, answer: { sorties: [], left: [] } });
  }

  private startListening(nowMs: number): void {
    const { fleet, heartbeat } = this.parts;
    fleet.startListening(nowMs);
    heartbeat.hurry();
    this.resume();
  }

  private resume(): void {
    const { neighbours, fleet, alerts, air } = this.parts;
    for (const { sortie } of fleet.drones) sortie?.revisions.startAfresh();
    alerts.resume();
    neighbours.shareAfresh();
    air.zones.publish();
  }

  private stepClock(nowMs: number, byMs: number): void {
    this.parts.journal.notify(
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
