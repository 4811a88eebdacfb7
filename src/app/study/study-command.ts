import { counted } from "../../foundation/common/text.js";
import { DAY_MS, formatDuration } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { LogOptions } from "../../io/logs/read-log.js";
import { type Settings, settingsShape } from "../../station/contract/settings.js";
import { Site } from "../../station/site/site.js";
import { type Config, loadConfig } from "../config/load.js";
import { Progress } from "../replay/progress-line.js";
import { titleOf } from "../replay/replay-command.js";
import { assumedConfig, assumedWords, checkBases } from "../replay/replay-config.js";
import { checkReportPath, writeReport } from "../replay/replay-report.js";
import { TimedLog } from "../replay/timed-log.js";
import { Passages } from "../sites/passages.js";
import { LogEvidence } from "./log-evidence.js";
import { Researcher, type StudyPlan } from "./study.js";
import { studyPage } from "./study-page.js";
import { StudyWords } from "./study-words.js";
import { TrialPool } from "./trial-pool.js";

export interface StudyFlags {
  config?: string;
  base?: LatLon[];
  drones?: number[];
  sites?: number;
  secondBase?: boolean;
  firstBase?: LatLon;
  days: number;
  seed: number;
  seeds?: number;
  threads?: number;
  plumeSearch?: boolean;
  report?: string;
  json?: boolean;
}

/** `plumewatch study`. */
export async function studyCommand(paths: string[], flags: StudyFlags, logOptions: LogOptions): Promise<void> {
  const progress = new Progress();
  const warnings: string[] = [];
  const onWarning = (text: string): void => {
    // The option that it offers is a replay's.
    if (text.includes("--log-wind")) return;
    progress.note(`plumewatch: warning: ${text}`);
    warnings.push(text);
  };
  if (flags.report !== undefined) checkReportPath(flags.report);
  const plan = planOf(flags);
  const { settings } = plan;
  const log = await TimedLog.read(paths, { ...logOptions, onWarning, onProgress: progress.reading() });
  let pool: TrialPool | undefined;
  try {
    if (flags.config === undefined) progress.note(assumedWords(settings));
    const cut = keepDays(log, flags.days);
    progress.note("Looking for sites on the shore.");
    const passages = new Passages(log.batches(), settings.inspection, areaTest(settings));
    // A drone keeps far from a ship that is seldom heard, so a thinned log would show its own fault and not the site's worth.
    const plumeSearch = flags.plumeSearch !== false && !passages.isThinned;
    pool = new TrialPool(log, settings, plumeSearch, flags.threads);
    const isLong = log.endMs - log.startMs > DAY_MS / 2;
    const study = await new Researcher(passages, { ...plan, isLong }, pool, stepProgress(progress)).study();
    const evidence = new LogEvidence(log.batches());
    const cautions = [
      ...evidence.cautions(passages, study.sites[0].outcomes[0].shipsWanted),
      ...cut,
      ...(plan.secondBase && !study.pair ? ["No place for a second base was found within 200 km of the first."] : []),
    ];
    const reading = {
      plumeSearch,
      isThinned: passages.isThinned,
      isPatchy: evidence.isPatchy(passages),
      cautions,
      warnings,
    };
    const words = new StudyWords(study, evidence, settings, reading);
    progress.clear();
    console.log(flags.json ? JSON.stringify(words.json()) : words.text());
    if (flags.report !== undefined) {
      writeReport(flags.report, studyPage(titleOf(paths), words, passages));
      progress.note(`Report: ${flags.report}`);
    } else if (!flags.json) progress.note("--report FILE writes a page with a chart and every assumption.");
  } finally {
    progress.clear();
    await pool?.close();
    log.close();
  }
}

/** A week's log can take hours, so a step says how long it has to go once it can tell. */
function stepProgress(progress: Progress): (step: string, share: number) => void {
  let began = { step: "", atMs: 0 };
  return (step, share) => {
    if (step !== began.step) began = { step, atMs: performance.now() };
    const spentS = (performance.now() - began.atMs) / 1000;
    const rest = (): string => `, about ${formatDuration((spentS * (1 - share)) / share)} to go`;
    progress.report(
      () => `${step}: ${Math.floor(100 * share)} %${spentS > 15 && share > 0 && share < 1 ? rest() : ""}`,
    );
  };
}

function planOf({ config: path, base = [], drones, sites, seed, seeds, secondBase, firstBase }: StudyFlags): StudyPlan {
  const settings = settingsOf(path === undefined ? assumedConfig() : loadConfig(path));
  const named = firstBase ? [firstBase, ...base] : base;
  for (const place of named) checkBases(settings, [place]);
  const own = path === undefined ? [] : settings.bases;
  return {
    settings,
    given: [
      ...own.map(({ lat, lon }) => ({ lat, lon, origin: "config" as const })),
      ...named.map((place) => ({ ...place, origin: "given" as const })),
    ],
    ownFleet: path === undefined ? undefined : settings.drones.length,
    fleets: drones?.toSorted((a, b) => a - b),
    sites,
    seed,
    seeds,
    secondBase: firstBase ?? secondBase,
  };
}

/** Only what decides the flights goes to the workers. Nobody is there to approve a launch. */
function settingsOf(config: Config): Settings {
  const settings = Object.fromEntries(Object.entries(config).filter(([key]) => key in settingsShape)) as Settings;
  return { ...settings, planning: { ...settings.planning, launch: "auto" } };
}

/** A radius moves with the base, and any other area stays where it is. */
function areaTest(settings: Settings): ((place: LatLon) => boolean) | undefined {
  if ("radiusKm" in settings.area) return undefined;
  const { plane, airspace } = new Site(settings);
  return (place) => airspace.inArea(plane.toPlane(place));
}

/** Ends the log once so many days have been heard, and says so if that leaves any of it out. */
function keepDays(log: TimedLog, days: number): string[] {
  let leftMs = days * DAY_MS;
  if (log.endMs - log.startMs <= leftMs) return [];
  for (const { fromMs, toMs } of new LogEvidence(log.batches()).heard) {
    if (toMs - fromMs > leftMs) {
      log.endMs = fromMs + leftMs;
      return [`Only the log's first ${counted(days, "day")} were studied. Give --days for more.`];
    }
    leftMs -= toMs - fromMs;
  }
  return [];
}
