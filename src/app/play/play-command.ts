import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../foundation/common/input-error.js";
import { counted } from "../../foundation/common/text.js";
import { formatDuration, isoTime, MINUTE_MS } from "../../foundation/common/time.js";
import { type LogOptions, parseStart } from "../../io/logs/read-log.js";
import { type Config, loadConfig } from "../config/load.js";
import { Progress } from "../replay/progress-line.js";
import { formatMinute } from "../replay/summary.js";
import { TimedLog } from "../replay/timed-log.js";
import { broadcasts, sentencesAfter } from "./broadcasts.js";
import { type FeedAddress, FeedOutlet, feedUrl, listeningSource, parseFeedAddress } from "./feed-outlet.js";

export interface PlayFlags {
  config?: string;
  to?: string;
  from?: string;
  minutes?: number;
  json?: boolean;
}

interface Played {
  sent: number;
  /** Messages that were due while the station was not listening. */
  unsent: number;
  ships: number;
}

interface PlayClock {
  /** How much later than in the log everything happens. */
  shiftS: number;
  logMs(): number;
}

const DEFAULT_CONFIG = "plumewatch.yaml";
const WAKE_EVERY_MS = 250;
const GHOSTS =
  "The station takes these ships for real ones, and sends drones to them. Use simulated drones, or keep real ones on the ground.";

/** `plumewatch play`: a recorded log into a running station, at the pace at which it was heard. */
export async function playCommand(paths: string[], flags: PlayFlags, logOptions: LogOptions): Promise<void> {
  const configPath = flags.config ?? (flags.to === undefined ? DEFAULT_CONFIG : undefined);
  const config = configPath === undefined ? undefined : loadConfig(configPath);
  const address = addressOf(flags, config);
  const progress = new Progress();
  const onWarning = (text: string): void => {
    if (!text.includes("--log-wind")) progress.note(`plumewatch: warning: ${text}`);
  };
  const log = await TimedLog.read(paths, { ...logOptions, near: config, onWarning, onProgress: progress.reading() });
  let outlet: FeedOutlet | undefined;
  try {
    const fromMs = firstPositionMs(log, askedStartMs(log, flags, logOptions));
    if (fromMs === undefined) {
      const which = config ? "near this station's bases" : "with a position";
      const when = flags.from === undefined ? "" : " after that time";
      throw new InputError(`The log has no ship ${which}${when}. \`plumewatch inspect\` shows where its ships are.`);
    }
    log.endMs = Math.min(log.endMs, fromMs + (flags.minutes ?? Number.POSITIVE_INFINITY) * MINUTE_MS);
    const url = feedUrl(address);
    outlet = await FeedOutlet.open(address, (isUp) =>
      progress.note(isUp ? "The station listens again." : `Nothing listens at ${url} now. The log plays on.`),
    );
    const length = formatDuration((log.endMs - fromMs) / 1000);
    progress.note(`Playing ${length} from ${formatMinute(isoTime(fromMs))} UTC to ${url}. Ctrl-C stops it.\n${GHOSTS}`);
    const played = await play(log, fromMs, outlet, progress);
    progress.clear();
    console.log(flags.json ? JSON.stringify(played) : playedWords(played));
    if (played.unsent > 0) process.exitCode = 1;
  } finally {
    progress.clear();
    await outlet?.close();
    log.close();
  }
}

function addressOf({ to }: PlayFlags, config: Config | undefined): FeedAddress {
  const address = to === undefined ? listeningSource(config?.sources ?? []) : parseFeedAddress(to);
  if (address) return address;
  throw new InputError(
    "None of the station's sources waits for a sender. Add { type: udp, port: 10110 } to `sources`.",
  );
}

function askedStartMs({ startMs, endMs }: TimedLog, { from }: PlayFlags, { timezone }: LogOptions): number {
  const fromMs = from === undefined ? startMs : parseStart(from, timezone, "--from");
  if (fromMs <= endMs) return fromMs;
  throw new InputError(`--from is after the log's end, which is ${isoTime(endMs)}.`);
}

function firstPositionMs(log: TimedLog, fromMs: number): number | undefined {
  for (const batch of log.batches()) {
    const first = batch.find((report) => report.kind === "position" && report.lat !== null && report.timeMs >= fromMs);
    if (first) return first.timeMs;
  }
  return undefined;
}

/** The shift is of whole seconds, since a report gives the second of its fix. The pace is kept by a steady clock. */
function startClock(fromMs: number): PlayClock {
  const shiftS = Math.ceil((Date.now() - fromMs) / 1000);
  const offsetMs = Date.now() - 1000 * shiftS - performance.now();
  return { shiftS, logMs: () => performance.now() + offsetMs };
}

async function play(log: TimedLog, fromMs: number, outlet: FeedOutlet, progress: Progress): Promise<Played> {
  let isStopped = false;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => {
      isStopped = true;
    });
  }
  let clock: PlayClock | undefined;
  const ships = new Set<number>();
  const counts = { sent: 0, unsent: 0 };
  const status = (timeMs: number): string =>
    `${formatMinute(isoTime(timeMs))}: ${counted(counts.sent, "message")} from ${counted(ships.size, "ship")}`;
  for (const report of broadcasts(log.batches(), fromMs)) {
    clock ??= startClock(fromMs);
    while (!isStopped && clock.logMs() < report.timeMs) {
      await sleep(Math.min(WAKE_EVERY_MS, report.timeMs - clock.logMs()));
    }
    if (isStopped) break;
    counts[outlet.send(sentencesAfter(clock.shiftS, report)) ? "sent" : "unsent"]++;
    ships.add(report.mmsi);
    if (process.stderr.isTTY) progress.report(() => status(report.timeMs));
  }
  return { ...counts, ships: ships.size };
}

function playedWords({ sent, unsent, ships }: Played): string {
  const lost = unsent > 0 ? ` The station missed ${counted(unsent, "message")} while it was not listening.` : "";
  return `Sent ${counted(sent, "message")} from ${counted(ships, "ship")}.${lost}`;
}
