import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { printable } from "../../foundation/common/text.js";
import { quietWarnings } from "../../foundation/link/quiet-log.js";
import { dataSheetSchema, describeCause } from "../../foundation/protocol/evidence.js";
import { receiptSchema } from "../../foundation/protocol/messages.js";
import type { Log } from "../aircraft/adapter.js";
import { Pilot } from "../pilot/pilot.js";
import { DEFAULT_LINK_LOSS_S, type FinishedVisit, REAL_TOLERANCES } from "../pilot/types.js";
import { AircraftDriver } from "./aircraft-driver.js";
import { type ControllerOptions, checkOptions } from "./controller-options.js";
import { FlightFile } from "./flight-file.js";
import { Radio } from "./radio.js";
import { ResultFolder } from "./result-folder.js";
import { Sampler } from "./sampler.js";
import { readSniffer } from "./sniffer-reader.js";

const TICK_MS = 200;
const CLOCK_STEP_MS = 1000;
const STOP_LIMIT_MS = 3000;

export interface Controller {
  /** Says goodbye to the broker. An aircraft in flight is first told to land at home. */
  stop(): Promise<void>;
}

/**
 * Starts the drone's half of the protocol. It does not wait for the broker, and keeps trying to reach it.
 * Rejects if an option is not valid or the state folder can't be written to.
 */
export function startController(options: ControllerOptions): Promise<Controller> {
  return startOverheard(options, () => {});
}

/** The same, for a simulation, whose world has only the drone's orders to say where the ships are. */
export async function startOverheard(
  options: ControllerOptions,
  onOrder: (payload: unknown) => void,
): Promise<Controller> {
  checkOptions(options);
  const running = new RunningController(options, tamed(options.log ?? ((_, text) => console.error(text))), onOrder);
  let stopped: Promise<void> | undefined;
  return { stop: () => (stopped ??= running.stop()) };
}

/** Messages quote outside text, and a bad peer or adapter can cause the same warning without end. */
function tamed(log: Log): Log {
  const warn = quietWarnings({ warn: (_, text) => log("warn", text) });
  return (level, text) => (level === "warn" ? warn({}, printable(text)) : log(level, printable(text)));
}

/** Joins the pilot to the clock, the broker, the disk, the aircraft and the sensor. */
class RunningController {
  private readonly pilot: Pilot;
  private readonly results: ResultFolder;
  private readonly flightFile: FlightFile;
  private readonly driver: AircraftDriver;
  private readonly sampler: Sampler;
  private readonly radio: Radio;
  private readonly timer: NodeJS.Timeout;
  private readonly reports = new Set<Promise<void>>();
  private clockOffsetMs = Date.now() - performance.now();
  private lastActivity = "";
  private stopping = false;

  constructor(
    private readonly options: ControllerOptions,
    private readonly log: Log,
    private readonly onOrder: (payload: unknown) => void,
  ) {
    const { id, home, speedMps, enduranceS, reserveS, aircraft, linkLossS = DEFAULT_LINK_LOSS_S } = options;
    const airframe = { speedMps, enduranceS, reserveS, ...REAL_TOLERANCES };
    const identity = { id, simulated: aircraft.simulated === true, seed: randomInt(2 ** 32) };
    const sniffer = options.sniffer && dataSheetSchema.parse(options.sniffer);
    this.pilot = new Pilot(
      { ...airframe, ...identity, base: home, linkLossS, sniffer, hasSensor: options.sensor !== undefined },
      (text) => log("warn", `${text}.`),
    );
    this.pilot.setLink(Date.now(), false);
    this.results = new ResultFolder(options.stateFolder, log);
    for (const result of this.results.load()) this.pilot.reporter.unconfirmed.add(result, 0);
    this.flightFile = new FlightFile(options.stateFolder, log);
    this.pilot.remember(this.flightFile.load());
    this.driver = new AircraftDriver(aircraft, this.pilot.plane, log, { speedMps, enduranceS, reserveS }, () =>
      this.tick((nowMs) => this.pilot.abandon(nowMs, "the take-off failed")),
    );
    this.sampler = new Sampler(options.sensor, log);
    this.radio = new Radio(
      options,
      {
        onMessage: (name, payload) => this.receive(name, payload),
        onLink: () => this.tick(),
      },
      log,
    );
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    const { pilot } = this;
    this.tick((nowMs) => pilot.abandon(nowMs, "the controller is stopping"));
    this.stopping = true;
    this.reportAll(pilot.takeFinished(true));
    const landing = pilot.guidance.kind === "fly" ? this.driver.land(pilot.home) : this.driver.landing;
    await Promise.race([Promise.all([landing, ...this.reports]), sleep(STOP_LIMIT_MS, undefined, { ref: false })]);
    await this.radio.stop();
  }

  private receive(name: "order" | "receipt" | "airspace" | "traffic", payload: unknown): void {
    if (name === "order") {
      this.onOrder(payload);
      this.tick((nowMs) => this.pilot.receiveOrder(nowMs, payload));
    } else if (name === "traffic") {
      if (!this.pilot.receiveTraffic(this.readClock(), payload))
        this.log("warn", "Ignored a message on traffic: it is not valid.");
    } else if (name === "airspace") {
      if (!this.pilot.receiveAirspace(payload)) this.log("warn", "Ignored a message on airspace: it is not valid.");
    } else {
      const { data } = receiptSchema.safeParse(payload);
      if (data && this.pilot.reporter.unconfirmed.confirm(data.resultId)) this.results.remove(data.resultId);
    }
  }

  /** Brings the pilot up to date, lets `event` act on it, and carries out what it then wants. */
  private tick(event?: (nowMs: number) => void): void {
    if (this.stopping) return;
    const { pilot } = this;
    const nowMs = this.readClock();
    const awayMs = this.radio.stationAwayMs();
    pilot.setLink(nowMs - (awayMs ?? 0), awayMs === undefined, this.radio.brokerUp);
    const situation = this.driver.read();
    pilot.update(nowMs, situation && { ...situation, sample: readSniffer(this.options.sniffer, this.log) });
    if (this.driver.hasStalled()) pilot.noteStall(nowMs);
    if (event) {
      // A landing and the next launch must reach the driver as two things.
      if (pilot.guidance.kind === "idle") this.driver.follow(pilot);
      event(nowMs);
      pilot.update(nowMs);
    }
    this.flightFile.save(pilot.memory);
    this.driver.fenceIn(pilot.memory.airspace);
    this.driver.follow(pilot);
    this.reportAll(pilot.takeFinished());
    const draft = pilot.takeDraft();
    if (draft) this.results.save(pilot.reporter.draft(draft, draft.finding ?? null));
    if (pilot.status === "sampling" && pilot.mmsi && !pilot.isSearching) this.sampler.start(pilot.mmsi);
    this.send();
  }

  private reportAll(visits: readonly FinishedVisit[]): void {
    for (const visit of visits) {
      const report = this.report(visit).finally(() => this.reports.delete(report));
      this.reports.add(report);
    }
  }

  private async report(visit: FinishedVisit): Promise<void> {
    const reading = visit.finding ?? (await this.sampler.finish(visit));
    const result = this.pilot.reporter.result(this.readClock(), visit, reading);
    this.results.save(result);
    const why = result.cause ? `, since ${describeCause(result.cause)}` : "";
    this.log("info", `Ship ${result.mmsi}: ${result.outcome}${why} (result ${result.resultId}).`);
    this.send();
  }

  private send(): void {
    for (const message of this.pilot.reporter.take()) this.radio.send(message);
    const { status, orderId, mmsi } = this.pilot;
    const activity = [status, orderId && `order ${orderId}`, mmsi && `ship ${mmsi}`].filter(Boolean).join(", ");
    if (activity !== this.lastActivity) this.log("info", `Status: ${activity}.`);
    this.lastActivity = activity;
  }

  /** The pilot's steady time. */
  private readClock(): number {
    const nowMs = Date.now();
    const stepMs = nowMs - performance.now() - this.clockOffsetMs;
    this.clockOffsetMs += stepMs;
    if (Math.abs(stepMs) >= CLOCK_STEP_MS) {
      this.log("warn", `The clock stepped by ${(stepMs / 1000).toFixed(1)} s.`);
      this.pilot.noteClockStep(stepMs);
    }
    return this.pilot.clock.fromWall(nowMs);
  }
}
