import { InputError } from "../../foundation/common/input-error.js";
import { isoTime } from "../../foundation/common/time.js";
import type { AircraftKind } from "../../sim/aircraft-kinds.js";
import { type ReplayPorts, ReplaySession } from "../../sim/replay.js";
import { type Figures, type FlownSortie, figuresOf } from "../../sim/sorties.js";
import type { Inspection } from "../../station/contract/records.js";
import type { Settings } from "../../station/contract/settings.js";
import type { Policy } from "../../station/planning/request.js";
import { cronSchedule } from "./cron-schedule.js";
import type { TimedLog, TimedReport } from "./timed-log.js";

export interface ReplaySetup {
  settings: Settings;
  seed: number;
  /** The default is `ideal`. */
  aircraft?: AircraftKind;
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
  figures: Figures & { shipsUnderWay: number };
  sorties: FlownSortie[];
  /** What the station recorded. */
  results: Inspection[];
  /** In a rehearsal, the drones that real controllers flew. Their flights are not in `sorties` or `figures`. */
  controllers?: string[];
}

/** Replays a log through one station, or several that know nothing of each other. It is read only once. */
export async function replayAll(log: TimedLog, setups: readonly ReplaySetup[]): Promise<ReplayResult[]> {
  let runs: Run[] | undefined;
  for await (const reports of log) {
    runs ??= setups.map((setup) => new Run(setup, reports[0].timeMs));
    for (const run of runs) await run.feed(reports);
    if (setups.every((setup) => setup.isStopped?.())) break;
  }
  if (!runs)
    throw new InputError("The log holds no ship report with a time. `plumewatch inspect` shows what it holds.");
  const results: ReplayResult[] = [];
  for (const run of runs) results.push(await run.finish());
  return results;
}

/** A session, and the history that it does not keep itself. */
class Run {
  private readonly session: ReplaySession;
  private readonly sorties: FlownSortie[] = [];
  private readonly results: Inspection[] = [];
  private readonly underWay = new Set<number>();

  constructor(
    private readonly setup: ReplaySetup,
    private readonly startMs: number,
  ) {
    const { settings, seed, aircraft, ports } = setup;
    this.session = new ReplaySession({
      settings,
      seed,
      aircraft,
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
        underWay: (mmsi) => this.underWay.add(mmsi),
      },
    });
  }

  async feed(reports: readonly TimedReport[]): Promise<void> {
    const { session, setup } = this;
    for (const report of reports) {
      while (setup.afterSecond && session.stepBefore(report.timeMs)) {
        await setup.afterSecond(session);
        if (setup.isStopped?.()) return;
      }
      session.feed(report);
    }
  }

  async finish(): Promise<ReplayResult> {
    const { session, setup, sorties, results } = this;
    const endMs = session.nowMs;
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
      figures: { shipsUnderWay: this.underWay.size, ...figuresOf(sorties) },
      sorties: sorties.sort((a, b) => Date.parse(a.launch) - Date.parse(b.launch)),
      results,
    };
  }
}
