import type { FeedHealth, Health } from "../../io/http/console-source.js";
import type { StationSummary } from "../../station/contract/view-types.js";

export interface HealthInputs {
  summary: Pick<StationSummary, "storageError" | "plannedAt" | "unfit" | "problems">;
  feeds: (FeedHealth & { isWindOnly?: boolean })[];
  broker: Health["broker"];
  config?: Health["config"];
  planningAlive: boolean;
  isDiskSlow: boolean;
  /** Why a commit would fail, though none may have yet. */
  storageFault?: string | null;
  /** Why plans are late. */
  overdue: string | null;
  /** From the feeds and the other parts outside the station. */
  warnings: string[];
  usedBytes: number;
  maxBytes: number;
  freeBytes: number;
}

const LOW_DISK_BYTES = 50e6;
/** Retention runs now and then, so the database is often a little over its limit. */
const SIZE_SLACK = 1.25;

const SLOW_DISK = "Orders and receipts are waiting for a disk that doesn't answer.";
const LOW_DISK = `The database's disk has under ${LOW_DISK_BYTES / 1e6} MB free.`;

/** The worst that is known of the disk outside the station. */
export function diskTroubleOf(disk: Pick<HealthInputs, "storageFault" | "isDiskSlow" | "freeBytes">): string | null {
  if (disk.storageFault) return `The database cannot be written: ${disk.storageFault}.`;
  if (disk.isDiskSlow) return SLOW_DISK;
  return disk.freeBytes < LOW_DISK_BYTES ? LOW_DISK : null;
}

/** `ok` while the station can do its work. `problems` also holds what is only a warning so far. */
export function healthOf(inputs: HealthInputs): Health {
  const { summary, broker, planningAlive, usedBytes, maxBytes, freeBytes } = inputs;
  const feeds = inputs.feeds.map(({ name, state, error, lastDataAt, reports }) => ({
    name,
    state,
    error,
    lastDataAt,
    reports,
  }));
  const deadFeeds = feeds.filter(({ state }) => state === "silent" || state === "down");
  const faults = [
    !broker.connected && `There is no broker connection${broker.error ? `: ${broker.error}` : ""}.`,
    summary.unfit,
    !summary.storageError && inputs.storageFault && `The database cannot be written: ${inputs.storageFault}.`,
    inputs.overdue,
    inputs.isDiskSlow && SLOW_DISK,
    !planningAlive && "The planning loop has stalled.",
    deadFeeds.length + inputs.feeds.filter((feed) => feed.isWindOnly).length === feeds.length &&
      "No feed is delivering ships.",
  ].filter((fault) => typeof fault === "string");
  const warnings = [
    ...summary.problems,
    ...inputs.warnings,
    ...deadFeeds.map(({ name, state, error }) => `The feed ${name} is ${state}${error ? `: ${error}` : ""}.`),
    freeBytes < LOW_DISK_BYTES && LOW_DISK,
    usedBytes > maxBytes * SIZE_SLACK && "The database is over database.maxBytes; inspections are never removed.",
  ].filter((warning) => typeof warning === "string");
  return {
    ok: faults.length === 0,
    problems: [...faults, ...warnings],
    feeds,
    broker,
    storage: { bytes: usedBytes, error: summary.storageError ?? inputs.storageFault ?? null },
    planning: { alive: planningAlive, plannedAt: summary.plannedAt },
    config: inputs.config,
  };
}
