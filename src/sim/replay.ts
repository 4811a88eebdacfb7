import type { Report } from "../foundation/ais/report.js";
import { HOUR_MS, MINUTE_MS } from "../foundation/common/time.js";
import type { LatLon } from "../foundation/geo/plane.js";
import { airVelocity, bearingDeg, type Vector } from "../foundation/geo/vector.js";
import type { DroneMessage } from "../foundation/protocol/messages.js";
import type { Outgoing, StationEvent, StationPorts } from "../station/contract/events.js";
import type { Settings } from "../station/contract/settings.js";
import { planSorties, replayStop } from "../station/planning/plan.js";
import type { PlanRequest } from "../station/planning/request.js";
import { Station } from "../station/station.js";
import { type AircraftKind, settingsFor } from "./aircraft-kinds.js";
import { Referee } from "./referee.js";
import { RefereedDrone } from "./refereed-drone.js";
import { LEAST_SEARCH_S } from "./simulated-waters.js";
import type { FlownSortie } from "./sorties.js";

/** Ways to watch a replay. As with the station's own ports, none may call back into the session, except `second`. */
export interface ReplayPorts extends Partial<Omit<StationPorts, "solve">> {
  /** Once it has landed and all of its visits are judged. */
  sortie?(sortie: FlownSortie): void;
  /** For each report of a ship that is under way in the area. */
  underWay?(mmsi: number): void;
  /** For each sample, with what the station took it to be worth. */
  sampled?(mmsi: number, worth: number): void;
  /** After each simulated second. */
  second?(session: ReplaySession): void;
}

export interface ReplayOptions {
  settings: Settings;
  startMs: number;
  seed: number;
  /** The default is `ideal`. */
  aircraft?: AircraftKind;
  /** False has realistic aircraft stay 50 m from a ship for the whole dwell, as ideal ones do. */
  plumeSearch?: boolean;
  /** Whether the station plans at this whole second. */
  schedule(timeMs: number): boolean;
  ports?: ReplayPorts;
}

const TICK_MS = 1000;
const TIDY_EVERY_MS = 5 * MINUTE_MS;
/** After this long with no report, no ship is left that a drone could be sent to. */
const QUIET_MS = HOUR_MS;

/**
 * The station with simulated drones, on the clock of the reports that it is fed. Messages and plans take no
 * time. It keeps no history, so it can run for any length of time.
 */
export class ReplaySession {
  readonly station: Station;
  nowMs: number;
  private readonly ports: ReplayPorts;
  private readonly referee: Referee;
  private readonly drones = new Map<string, RefereedDrone>();
  /** What the station has asked for. It is done once the station has returned. */
  private readonly pending: (Outgoing | PlanRequest)[] = [];
  private wind: Vector;
  private nextTickMs: number;
  private lastReportMs: number;
  private ending = false;

  constructor(private readonly options: ReplayOptions) {
    const { startMs, seed, aircraft = "ideal", ports = {} } = options;
    const settings = settingsFor(aircraft, options.settings, options.plumeSearch);
    this.ports = ports;
    this.nowMs = this.lastReportMs = startMs;
    this.nextTickMs = Math.ceil(startMs / TICK_MS) * TICK_MS;
    this.wind = airVelocity(settings.wind);
    this.referee = new Referee(settings);
    for (const [index, drone] of settings.drones.entries()) {
      const base = settings.bases.find(({ id }) => id === drone.base) ?? settings.bases[0];
      // Its first state is due at the first tick.
      const born = {
        ...drone,
        base,
        nowMs: this.nextTickMs - TICK_MS,
        seed: seed + 2 * index,
        handling: aircraft === "ideal" ? undefined : drone,
        sniffs:
          aircraft === "realistic" && options.plumeSearch !== false && settings.inspection.dwellS >= LEAST_SEARCH_S,
      };
      this.drones.set(drone.id, new RefereedDrone(born, this.referee, (sortie) => ports.sortie?.(sortie)));
    }
    this.station = new Station({
      settings,
      nowMs: startMs,
      seed,
      ports: {
        commit: (records) => ports.commit?.(records),
        keepStops: () => {},
        notify: (notice) => ports.notify?.(notice),
        publish: (message) => this.pending.push(message),
        solve: (request) => this.pending.push(request),
      },
    });
    this.deliver({ kind: "link", up: true });
  }

  /** Whether a simulated drone is in the air, or waits to learn how a visit went. */
  get busy(): boolean {
    for (const drone of this.drones.values()) if (drone.busy) return true;
    return false;
  }

  /** Where a simulated drone really is. */
  positionOf(drone: string): LatLon | undefined {
    return this.drones.get(drone)?.drone.position;
  }

  /** Runs on to the report's time and hands it over. One from the past is heard now. */
  feed(report: Report): void {
    const timeMs = Math.max(this.nowMs, report.timeMs ?? this.nowMs);
    while (this.stepBefore(timeMs));
    this.nowMs = timeMs;
    if (report.kind === "wind") {
      this.wind = airVelocity({ ...report, fromDeg: report.fromDeg ?? bearingDeg(this.wind) + 180 });
    }
    if (report.kind === "position") {
      this.lastReportMs = timeMs;
      if (this.referee.hear(report, timeMs)) this.ports.underWay?.(report.mmsi);
    }
    this.deliver({ kind: "report", report });
  }

  /** Runs every second up to and including `timeMs`. */
  advanceTo(timeMs: number): void {
    while (this.stepBefore(timeMs + 1));
    this.nowMs = Math.max(this.nowMs, timeMs);
  }

  /** Runs the next second if it comes before `timeMs`, and tells whether it did. Empty time is skipped. */
  stepBefore(timeMs: number): boolean {
    if (this.nextTickMs >= timeMs) return false;
    if (timeMs - this.nextTickMs > MINUTE_MS && this.nextTickMs - this.lastReportMs > QUIET_MS && !this.busy) {
      this.nextTickMs = (Math.ceil(timeMs / TICK_MS) - 1) * TICK_MS;
    }
    this.step();
    return true;
  }

  /** Runs the next second. */
  step(): void {
    this.nowMs = this.nextTickMs;
    this.nextTickMs += TICK_MS;
    for (const [id, drone] of this.drones) this.hear(id, drone.step(this.nowMs, this.wind));
    this.deliver({ kind: "tick" });
    if (!this.ending && this.options.schedule(this.nowMs)) this.deliver({ kind: "replan" });
    if (this.nowMs % TIDY_EVERY_MS === 0) this.referee.tidy(this.nowMs);
    this.ports.second?.(this);
  }

  /** Hands the station an event from outside the session, such as a neighbour's message. */
  deliver(event: StationEvent): void {
    this.station.handle(this.nowMs, event);
    this.settle();
  }

  /** Takes a simulated drone away, so that a real controller can answer in its name. Its open sortie is dropped. */
  withdraw(drone: string): void {
    this.drones.delete(drone);
  }

  /** The log is over: all drones are recalled. They are home when the session is no longer `busy`. */
  endOfLog(): void {
    this.ending = true;
    this.referee.endOfLog();
    for (const drone of this.drones.values()) drone.forgetTarget();
    this.station.command(this.nowMs, { name: "recall" }, "the replay");
    this.settle();
  }

  /** Ends the log and flies the drones home. */
  finish(): void {
    this.endOfLog();
    while (this.busy) this.step();
  }

  private hear(drone: string, messages: readonly DroneMessage[]): void {
    for (const message of messages) {
      if (message.name === "result" && message.payload.outcome === "sampled") {
        const { mmsi } = message.payload;
        this.ports.sampled?.(mmsi, this.station.worthOf(this.nowMs, mmsi));
      }
      this.station.handle(this.nowMs, { kind: "drone", drone, message });
    }
  }

  private settle(): void {
    for (let next = this.pending.shift(); next; next = this.pending.shift()) {
      if ("topic" in next) this.send(next);
      else {
        const answer = planSorties(next, replayStop(next));
        this.station.handle(this.nowMs, { kind: "planned", requestId: next.id, answer });
      }
    }
  }

  private send(message: Outgoing): void {
    this.ports.publish?.(message);
    if (message.name === "airspace") {
      for (const [id, { drone }] of this.drones) this.hear(id, drone.receive(this.nowMs, "airspace", message.payload));
    } else if (message.name === "traffic" && this.options.aircraft === "realistic") {
      for (const [id, { drone }] of this.drones) this.hear(id, drone.receive(this.nowMs, "traffic", message.payload));
    } else if (message.name === "order") {
      this.hear(message.drone, this.drones.get(message.drone)?.receiveOrder(this.nowMs, message.payload) ?? []);
    } else if (message.name === "receipt") {
      const { drone } = this.drones.get(message.drone) ?? {};
      this.hear(message.drone, drone?.receive(this.nowMs, "receipt", message.payload) ?? []);
    }
  }
}
