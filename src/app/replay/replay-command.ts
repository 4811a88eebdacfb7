import { basename } from "node:path";
import { InputError } from "../../foundation/common/input-error.js";
import { counted, printable } from "../../foundation/common/text.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { LogOptions } from "../../io/logs/read-log.js";
import type { AircraftKind } from "../../sim/aircraft-kinds.js";
import type { Policy } from "../../station/planning/request.js";
import { type Config, loadConfig } from "../config/load.js";
import { sizesAround, withFleetSize } from "./fleets.js";
import { Progress } from "./progress-line.js";
import { assumeConfig } from "./replay-config.js";
import { type ReplayResult, type ReplaySetup, replayAll } from "./run-replay.js";
import type { ReplayWatcher } from "./serve.js";
import { figureRows, formatComparison, formatSummary, whyNoSortie } from "./summary.js";
import { TimedLog } from "./timed-log.js";

export interface ReplayFlags {
  config?: string;
  base?: LatLon;
  drones?: number[];
  policy?: Policy[];
  seed: number;
  aircraft?: AircraftKind;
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
  log: TimedLog;
  config: Config;
  flags: ReplayFlags;
  progress: Progress;
}

/** `plumewatch replay`, in all its forms. */
export async function replayCommand(paths: string[], flags: ReplayFlags, logOptions: LogOptions): Promise<void> {
  checkFlags(flags);
  const progress = new Progress();
  const onWarning = (text: string): void => progress.note(`plumewatch: warning: ${text}`);
  const given = flags.config === undefined ? undefined : loadConfig(flags.config);
  const log = TimedLog.open(paths, { ...logOptions, logWind: flags.logWind, windSensor: given?.windSensor, onWarning });
  // A log that can't be read is refused before any port is opened.
  await log.peek();
  const config = given ?? (await assumeConfig(log, flags.base, (text) => progress.note(text)));
  if (config.planning.launch === "approve") progress.note("Every launch is taken as approved.");
  const job = { log, config, flags, progress };
  try {
    if (flags.compare) await compare(job);
    else if (flags.serve || flags.report !== undefined) await present(job, paths);
    else await replayOnce(job);
  } finally {
    progress.clear();
  }
}

function checkFlags({ compare, drones = [], policy = [], controller, speed, port, serve }: ReplayFlags): void {
  if (!compare && Math.max(drones.length, policy.length) > 1) {
    throw new InputError("Several policies or fleet sizes need --compare.");
  }
  if (controller && speed === undefined) throw new InputError("--controller needs --speed, such as --speed 1.");
  if (port !== undefined && !serve) throw new InputError("--port needs --serve.");
}

/** Launches are automatic, since nobody is there to approve them. */
function variantOf(config: Config, drones = config.drones.length, policy = config.planning.policy): Config {
  return { ...withFleetSize(config, drones), planning: { ...config.planning, policy, launch: "auto" } };
}

async function compare({ log, config, flags, progress }: Job): Promise<void> {
  const policies = flags.policy ?? [...new Set<Policy>([config.planning.policy, "plan", "nearest"])];
  const sizes = flags.drones?.toSorted((a, b) => a - b) ?? sizesAround(config.drones.length);
  const variants = sizes.flatMap((size) => policies.map((policy) => variantOf(config, size, policy)));
  const setups = variants.map((settings, index): ReplaySetup => {
    const label = `${index + 1}/${variants.length}, ${counted(settings.drones.length, "drone")}, ${settings.planning.policy}:`;
    return { settings, seed: flags.seed, aircraft: flags.aircraft, ports: progress.ports(label, () => log.endMs) };
  });
  const runs = await replayAll(log, setups);
  progress.clear();
  console.log(flags.json ? JSON.stringify({ simulated: true, runs }) : formatComparison(runs));
}

async function present(job: Job, paths: string[]): Promise<void> {
  const { config, flags } = job;
  const { presentReplay } = await import("./serve.js");
  const title = paths.map((path) => (path === "-" ? "standard input" : basename(path))).join(", ");
  await presentReplay(
    { http: config.http, title, serve: flags.serve === true, port: flags.port, reportPath: flags.report },
    async (watcher) => figureRows(await replayOnce(job, watcher)),
  );
}

async function replayOnce(job: Job, watcher?: ReplayWatcher): Promise<ReplayResult> {
  const { log, flags, progress } = job;
  const config = variantOf(job.config, flags.drones?.[0], flags.policy?.[0]);
  const setup: ReplaySetup = {
    settings: config,
    seed: flags.seed,
    aircraft: flags.aircraft,
    ports: progress.ports("Replaying", () => log.endMs),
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
