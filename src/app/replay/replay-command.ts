import { basename } from "node:path";
import { InputError } from "../../foundation/common/input-error.js";
import { counted, printable } from "../../foundation/common/text.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { LogOptions } from "../../io/logs/read-log.js";
import type { AircraftKind } from "../../sim/aircraft-kinds.js";
import type { Policy } from "../../station/planning/request.js";
import { type Config, loadConfig } from "../config/load.js";
import { Passages } from "../sites/passages.js";
import { sizesAround, withFleetSize } from "./fleets.js";
import { byReason } from "./left-ships.js";
import { Progress } from "./progress-line.js";
import { assumedConfig, assumedWords, checkBases, pickBase, withBases } from "./replay-config.js";
import { checkReportPath, writeReport } from "./replay-report.js";
import { type ReplayResult, type ReplaySetup, replayAll } from "./run-replay.js";
import type { ReplayWatcher } from "./serve.js";
import { figureRows, formatComparison, formatSummary, whyNoSortie } from "./summary.js";
import { type ReportStream, TimedLog } from "./timed-log.js";

export interface ReplayFlags {
  config?: string;
  base?: LatLon[];
  drones?: number[];
  policy?: Policy[];
  seed: number;
  aircraft?: AircraftKind;
  plumeSearch?: boolean;
  logWind?: boolean;
  json?: boolean;
  compare?: boolean;
  speed?: number;
  controller?: string[];
  serve?: boolean;
  port?: number;
  report?: string;
}

interface Job {
  log: ReportStream;
  title: string;
  config: Config;
  flags: ReplayFlags;
  progress: Progress;
}

/** `plumewatch replay`, in all its forms. */
export async function replayCommand(paths: string[], flags: ReplayFlags, logOptions: LogOptions): Promise<void> {
  checkFlags(flags);
  const progress = new Progress();
  const onWarning = (text: string): void => progress.note(`plumewatch: warning: ${text}`);
  const note = (text: string): void => progress.note(text);
  if (flags.report !== undefined) checkReportPath(flags.report);
  let config = flags.config === undefined ? assumedConfig() : loadConfig(flags.config);
  if (flags.base) {
    checkBases(config, flags.base);
    config = withBases(config, flags.base, Math.max(config.drones.length, flags.base.length));
  }
  const isPlaced = flags.config !== undefined || flags.base !== undefined;
  // A log that can't be read is refused before any port is opened.
  const log = await TimedLog.read(paths, {
    ...logOptions,
    logWind: flags.logWind,
    windSensor: config.windSensor,
    near: isPlaced ? config : undefined,
    onWarning,
    onProgress: progress.reading(),
  });
  try {
    if (!isPlaced) config = withBases(config, [pickBase(log, config, note)], config.drones.length);
    if (flags.config === undefined) note(assumedWords(config));
    if (config.planning.launch === "approve") note("Every launch is taken as approved.");
    const job = { log: isPlaced ? log : log.around(config), title: titleOf(paths), config, flags, progress };
    if (flags.compare) await compare(job);
    else if (flags.serve || flags.report !== undefined) await present(job);
    else await replayOnce(job);
  } finally {
    progress.clear();
    log.close();
  }
}

export function titleOf(paths: readonly string[]): string {
  const names = paths.map((path) => (path === "-" ? "standard input" : basename(path)));
  return names.length > 3 ? `${names[0]} and ${names.length - 1} more files` : names.join(", ");
}

function checkFlags({ compare, drones = [], policy = [], controller, speed, port, serve }: ReplayFlags): void {
  if (!compare && Math.max(drones.length, policy.length) > 1) {
    throw new InputError("Several policies or fleet sizes need --compare.");
  }
  if (controller && speed === undefined) throw new InputError("--controller needs --speed, such as --speed 1.");
  if (port !== undefined && !serve) throw new InputError("--port needs --serve.");
}

/** Launches are automatic, since nobody is there to approve them. */
function variantOf({ config, flags }: Job, drones = config.drones.length, policy = config.planning.policy): Config {
  const fleet = flags.base ? withBases(config, flags.base, drones) : withFleetSize(config, drones);
  return { ...fleet, planning: { ...config.planning, policy, launch: "auto" } };
}

async function compare(job: Job): Promise<void> {
  const { log, title, config, flags, progress } = job;
  const policies = flags.policy ?? [...new Set<Policy>([config.planning.policy, "plan", "nearest"])];
  const sizes = flags.drones?.toSorted((a, b) => a - b) ?? sizesAround(config.drones.length);
  const variants = sizes.flatMap((size) => policies.map((policy) => variantOf(job, size, policy)));
  const setups = variants.map((settings, index): ReplaySetup => {
    const label = `${index + 1}/${variants.length}, ${counted(settings.drones.length, "drone")}, ${settings.planning.policy}:`;
    return {
      settings,
      seed: flags.seed,
      aircraft: flags.aircraft,
      plumeSearch: flags.plumeSearch,
      ports: progress.ports(label, log),
    };
  });
  const runs = await replayAll(log, setups);
  progress.clear();
  console.log(flags.json ? JSON.stringify({ simulated: true, runs }) : formatComparison(runs));
  if (flags.report === undefined) return;
  const { comparisonPage } = await import("./comparison-page.js");
  writeReport(flags.report, comparisonPage(title, runs, config, new Passages(log.batches(), config.inspection)));
  progress.note(`Report: ${flags.report}`);
}

async function present(job: Job): Promise<void> {
  const { title, config, flags } = job;
  const { presentReplay } = await import("./serve.js");
  const { http, bases } = config;
  await presentReplay(
    { http, bases, title, serve: flags.serve === true, port: flags.port, reportPath: flags.report },
    async (watcher) => {
      const result = await replayOnce(job, watcher);
      return { figures: figureRows(result), left: byReason(result.notInspected) };
    },
  );
}

async function replayOnce(job: Job, watcher?: ReplayWatcher): Promise<ReplayResult> {
  const { log, flags, progress } = job;
  const config = variantOf(job, flags.drones?.[0], flags.policy?.[0]);
  const setup: ReplaySetup = {
    settings: config,
    seed: flags.seed,
    aircraft: flags.aircraft,
    plumeSearch: flags.plumeSearch,
    ports: progress.ports("Replaying", log),
    afterSecond: watcher && (({ nowMs, station }) => watcher.step(nowMs, () => station.view(nowMs))),
  };
  const result =
    flags.speed === undefined
      ? (await replayAll(log, [setup]))[0]
      : await rehearse({ ...job, config }, setup, flags.speed);
  progress.clear();
  if (flags.json && result.sorties.length === 0) progress.note(whyNoSortie(result));
  console.log(flags.json ? JSON.stringify(result) : formatSummary(result));
  return result;
}

async function rehearse(
  { log, config, flags, progress }: Job,
  setup: ReplaySetup,
  speed: number,
): Promise<ReplayResult> {
  const ids = config.drones.map(({ id }) => id);
  const controllers = flags.controller ?? [];
  const unknown = controllers.find((id) => !ids.includes(id));
  if (unknown !== undefined) {
    throw new InputError(`--controller ${printable(unknown)} is not one of the drones: ${ids.join(", ")}.`);
  }
  const { Rehearsal } = await import("./rehearsal.js");
  const note = (text: string): void => progress.note(printable(text));
  const rehearsal = new Rehearsal({ config, speed, controllers, note });
  try {
    await rehearsal.start();
    const [result] = await replayAll(log, [rehearsal.joinedTo(setup)]);
    return { ...result, controllers: rehearsal.takenOver };
  } finally {
    await rehearsal.stop();
  }
}
