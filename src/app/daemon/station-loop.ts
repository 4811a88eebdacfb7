import { randomInt } from "node:crypto";
import { messageOf } from "../../foundation/common/input-error.js";
import { quietWarnings } from "../../foundation/link/quiet-log.js";
import { type Command, type CommandOutcome, failure, isStop } from "../../station/contract/commands.js";
import type { StationEvent, StationPorts } from "../../station/contract/events.js";
import type { StationMemory } from "../../station/contract/records.js";
import type { Settings } from "../../station/contract/settings.js";
import type { StationSummary, StationView } from "../../station/contract/view-types.js";
import type { PlanRequest } from "../../station/planning/request.js";
import { Station } from "../../station/station.js";
import { Timetable } from "./cron-timetable.js";
import type { Logger } from "./log.js";
import { Solver } from "./solver.js";
import { Clock } from "./wall-clock.js";

export interface StationLoopOptions extends Pick<StationPorts, "commit" | "keepStops" | "publish" | "alarm"> {
  settings: Settings;
  memory: StationMemory;
  hasWindSensor: boolean;
  log: Logger;
  onSolved(tookS: number): void;
}

const TICK_MS = 1000;
/** Ticks fall just after the whole second, when a scheduled run has come due. */
const TICK_PHASE_MS = 5;
const STALLED_MS = 15_000;
/** A gap this long between two ticks means that the process was frozen or starved. */
const FROZEN_MS = 5000;
/** What waited in the sockets meanwhile is read within this. */
const THAW_MS = 1000;

/** Drives the station from the real world: the clock, the tick, the planning schedule and the solver's thread. */
export class StationLoop {
  clockSteps = 0;
  /** Why plans are late. */
  overdue: string | null = null;
  private readonly clock = new Clock();
  private readonly station: Station;
  private timetable: Timetable;
  private planning: Settings["planning"];
  private readonly solver: Solver;
  private readonly logFault: (fields: object, message: string) => void;
  private timer: NodeJS.Timeout;
  private tickedMs = performance.now();
  private turnedMs = performance.now();
  private thawedMs = Number.NEGATIVE_INFINITY;
  private stopped = false;

  constructor(private readonly options: StationLoopOptions) {
    const { settings, memory, hasWindSensor, log, commit, keepStops, publish, alarm } = options;
    this.logFault = quietWarnings({ warn: log.error.bind(log) });
    const ports: StationPorts = {
      commit,
      keepStops,
      publish,
      alarm,
      solve: (request) => void this.solve(request),
      notify: ({ level, text, drone, mmsi }) => log[level]({ drone, mmsi }, text),
    };
    const { nowMs } = this.clock.read();
    this.station = new Station({ settings, memory, hasWindSensor, nowMs, seed: randomInt(2 ** 32), ports });
    this.planning = settings.planning;
    this.timetable = new Timetable(settings.planning.schedule);
    this.solver = new Solver({ timeLimitMs: settings.planning.timeLimitMs });
    this.timer = setTimeout(() => this.tick(), 0);
  }

  /** False if the station threw. One bad event must not end the sorties in the air, so that is only logged. */
  handle(event: StationEvent): boolean {
    if (this.stopped) return false;
    try {
      this.station.handle(this.nowMs(), event);
      return true;
    } catch (error) {
      this.logFault({ err: error, event: event.kind }, `The station failed on an event: ${messageOf(error)}`);
      return false;
    }
  }

  command(command: Command, origin: string): CommandOutcome {
    if (this.stopped) return { accepted: false, message: "The station is stopping." };
    this.noticeFreeze();
    if (!isStop(command) && performance.now() - this.thawedMs < THAW_MS)
      return failure("The station was frozen, so this command may be old, and nothing has changed. Give it again.");
    return this.station.command(this.nowMs(), command, origin);
  }

  /** Throws `InputError` for settings that need a restart. What it gives puts them in force. */
  prepare(settings: Settings, hasWindSensor: boolean): () => void {
    this.station.checkSettings(settings);
    return () => {
      const { planning } = settings;
      if (planning.schedule !== this.planning.schedule) this.timetable = new Timetable(planning.schedule);
      this.solver.setTimeLimit(planning.timeLimitMs);
      this.planning = planning;
      this.station.reconfigure(this.nowMs(), settings, hasWindSensor);
    };
  }

  summary(): StationSummary {
    return this.station.summary(this.nowMs());
  }

  view(): StationView {
    return this.station.view(this.nowMs());
  }

  /** Whether ticks are completing and the solver is answering. */
  isAlive(): boolean {
    return performance.now() - this.tickedMs < STALLED_MS && !this.station.planning.keepsFailing;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.solver.stop();
  }

  /** The station hears of a clock step before it sees any time from after it. */
  private nowMs(): number {
    const { nowMs, steppedMs } = this.clock.read();
    if (steppedMs !== 0) {
      this.clockSteps++;
      this.timetable.reset();
      this.station.handle(nowMs, { kind: "clockStepped", byMs: steppedMs });
    }
    return nowMs;
  }

  private noticeFreeze(): void {
    const gapMs = performance.now() - this.turnedMs;
    if (gapMs < FROZEN_MS) return;
    this.turnedMs = performance.now();
    this.handle({ kind: "stalled", forMs: gapMs });
    this.thawedMs = performance.now();
  }

  private tick(): void {
    this.noticeFreeze();
    this.turnedMs = performance.now();
    const ticked = this.handle({ kind: "tick" });
    if (this.timetable.isDue(Date.now())) this.handle({ kind: "replan" });
    if (ticked) this.tickedMs = performance.now();
    const { timeLimitMs } = this.planning;
    this.overdue = this.timetable.overdue(Date.now(), this.station.planning.plannedAt, timeLimitMs);
    this.timer = setTimeout(() => this.tick(), TICK_MS - (Date.now() % TICK_MS) + TICK_PHASE_MS);
  }

  private async solve(request: PlanRequest): Promise<void> {
    const startMs = performance.now();
    const { answer, failure: cause } = await this.solver.solve(request);
    if (answer) this.options.onSolved((performance.now() - startMs) / 1000);
    else this.logFault({}, `The solver failed, and gets a new thread: ${cause}`);
    this.handle({ kind: "planned", requestId: request.id, answer });
  }
}
