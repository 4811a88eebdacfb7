import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { Command, CommandOutcome } from "../../station/contract/commands.js";
import type { HistorySource } from "../../station/contract/history-types.js";
import type { InspectionKey } from "../../station/contract/records.js";
import type { StationSummary, StationView } from "../../station/contract/view-types.js";

export interface FeedHealth {
  name: string;
  state: "connecting" | "waiting" | "receiving" | "silent" | "down";
  error: string | null;
  lastDataAt: string | null;
  reports: number;
}

/** How the config file differs from what is running, by keys such as `safety.maxWindMps`. */
export interface ConfigState {
  file: string;
  /** What a reload would take up. */
  changed: string[];
  needRestart: string[];
  /** Why the file can't be used. */
  error: string | null;
}

export type ReloadOutcome = CommandOutcome & Partial<Pick<ConfigState, "changed" | "needRestart">>;

export interface Health {
  /** False makes /healthz answer 503. */
  ok: boolean;
  /** A sentence for each thing that is wrong. */
  problems: string[];
  feeds: FeedHealth[];
  broker: { connected: boolean; embedded: boolean; error: string | null };
  storage: { bytes: number; error: string | null };
  /** `alive` while the planning loop is turning. */
  planning: { alive: boolean; plannedAt: string | null };
  config?: ConfigState;
}

/** What the HTTP server asks of the running station. */
export interface ConsoleSource {
  view(): StationView;
  summary(): StationSummary;
  command(command: Command, origin: string): CommandOutcome | Promise<CommandOutcome>;
  evidence(key: InspectionKey): Evidence | undefined;
  reload(origin: string): Promise<ReloadOutcome>;
  /** Puts a sentence among the events. */
  announce(text: string): void;
  history: HistorySource;
  health(): Health;
  /** In the Prometheus text format. */
  metrics(): string | Promise<string>;
}

export interface HttpLog {
  warn(fields: object, message: string): void;
}
