import { roundTo } from "../../foundation/common/numbers.js";
import { isoTime } from "../../foundation/common/time.js";
import type { TimedReport } from "../../io/logs/sorting/report-codec.js";
import type { AircraftKind } from "../../sim/aircraft-kinds.js";
import { type ReplayPorts, ReplaySession } from "../../sim/replay.js";
import { type Figures, type FlownSortie, figuresOf } from "../../sim/sorties.js";
import type { Inspection } from "../../station/contract/records.js";
import type { Settings } from "../../station/contract/settings.js";
import type { Policy } from "../../station/planning/request.js";
import { cronSchedule } from "./cron-schedule.js";
import { type LeftShip, LeftShips } from "./left-ships.js";
import type { ReportStream } from "./timed-log.js";

export interface ReplaySetup {
  settings: Settings;
  seed: number;
  /** The default is `ideal`. */
  aircraft?: AircraftKind;
  plumeSearch?: boolean;
  ports?: ReplayPorts;
  /** Awaited after each simulated second, so it can hold the replay back. */
  afterSecond?(session: ReplaySession): void | Promise<void>;
  /** Once this is true, the log is taken to have ended. */
  isStopped?(): boolean;
  /** Whether the replay has to go on after its own drones have landed. */
  keepGoing?(): boolean;
}

export interface ReplayResult {
  simulated: true;
  policy: Policy;
  drones: number;
  aircraft: AircraftKind;
  seed: number;
  /** The log's first and last report. */
  start: string;
  end: string;
  /** `worth` is what `plan` seeks, and `firstWorth` the part that is from each ship's first sample. */
  figures: Figures & { shipsUnderWay: number; worth: number; firstWorth: number };
  sorties: FlownSortie[];
  /** Every other ship that was under way in the area. */
  notInspected: LeftShip[];
  /** What the station recorded. */
  results: Inspection[];
  /** In a rehearsal, the drones that real controllers flew. Their flights are not in `sorties` or `figures`. */
  controllers?: string[];
}

/** Replays a log through one station, or several that know nothing of each other. It is read only once. */
export async function replayAll(log: ReportStream, setups: readonly ReplaySetup[]): Promise<ReplayResult[]> {
  const runs = setups.map((setup) => new Run(setup, log.startMs));
  for (const reports of log.batches()) {
    for (const run of runs) await run.feed(reports);
    if (setups.every((setup) => setup.isStopped?.())) break;
  }
  const results: ReplayResult[] = [];
  for (const run of runs) results.push(await run.finish(log.endMs));
  return results;
}

/** A session, and the history that it does not keep itself. */
class Run {
  private readonly session: ReplaySession;
  private readonly sorties: FlownSortie[] = [];
  private readonly results: Inspection[] = [];
  private readonly left = new LeftShips();
  private readonly sampled = new Set<number>();
  private worth = 0;
  private firstWorth = 0;
  private hasEnded = false;

  constructor(
    private readonly setup: ReplaySetup,
    private readonly startMs: number,
  ) {
    const { settings, seed, aircraft, plumeSearch, ports } = setup;
    this.session = new ReplaySession({
      settings,
      seed,
      aircraft,
      plumeSearch,
      startMs,
      schedule: cronSchedule(settings.planning.schedule),
      ports: {
        ...ports,
        commit: (records) => {
          ports?.commit?.(records);
          for (const record of records) if (record.kind === "inspection") this.results.push(record.inspection);
        },
        sortie: (sortie) => {
          this.sorties.push(sortie);
          ports?.sortie?.(sortie);
        },
        underWay: (mmsi) => this.left.heard(mmsi, this.session.nowMs),
        sampled: (mmsi, worth) => {
          this.worth += worth;
          if (!this.sampled.has(mmsi)) this.firstWorth += worth;
          this.sampled.add(mmsi);
        },
        second: (session) => {
          const { nowMs, station } = session;
          if (!this.hasEnded) this.left.ask(nowMs, (mmsi) => station.shipView(nowMs, mmsi));
          ports?.second?.(session);
        },
      },
    });
  }

  async feed(reports: readonly TimedReport[]): Promise<void> {
    for (const report of reports) {
      if (this.setup.afterSecond && !(await this.watchUntil(report.timeMs))) return;
      this.session.feed(report);
    }
  }

  /** False if the replay was stopped on the way. */
  private async watchUntil(timeMs: number): Promise<boolean> {
    const { session, setup } = this;
    while (!setup.isStopped?.() && session.stepBefore(timeMs)) await setup.afterSecond?.(session);
    return !setup.isStopped?.();
  }

  async finish(logEndMs: number): Promise<ReplayResult> {
    const { session, setup, sorties, results } = this;
    // The log may go on after its last report from these waters.
    const endMs = (await this.watchUntil(logEndMs)) ? logEndMs : session.nowMs;
    this.hasEnded = true;
    session.endOfLog();
    while (session.busy || setup.keepGoing?.()) {
      session.step();
      await setup.afterSecond?.(session);
    }
    return {
      simulated: true,
      policy: setup.settings.planning.policy,
      drones: setup.settings.drones.length,
      aircraft: setup.aircraft ?? "ideal",
      seed: setup.seed,
      start: isoTime(this.startMs),
      end: isoTime(endMs),
      figures: {
        shipsUnderWay: this.left.underWay,
        ...figuresOf(sorties),
        worth: roundTo(this.worth, 1),
        firstWorth: roundTo(this.firstWorth, 1),
      },
      sorties: sorties.sort((a, b) => Date.parse(a.launch) - Date.parse(b.launch)),
      notInspected: this.left.list(sorties),
      results,
    };
  }
}
