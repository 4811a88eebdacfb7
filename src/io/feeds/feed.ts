import type { Report } from "../../foundation/ais/report.js";
import { Tally } from "../../foundation/ais/tally.js";
import type { WindSensor } from "../../foundation/ais/wind-vane.js";
import { messageOf } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { isoTime } from "../../foundation/common/time.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import { FeedProblems } from "./feed-problems.js";
import { LineInlet } from "./line-inlet.js";
import type { Source } from "./source-config.js";
import type { Close, Inlet, Link, Transport } from "./transport.js";

export interface FeedLog {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface FeedStatus {
  name: string;
  type: Source["type"];
  /** `waiting` is connected or listening, with no data yet. `silent` has had none for `silenceS`. */
  state: "connecting" | "waiting" | "receiving" | "silent" | "down";
  /** Why the last connection failed or ended, until the next one is made. */
  error: string | null;
  lastDataAt: string | null;
  lines: number;
  reports: number;
  duplicates: number;
  skipped: number;
  reconnects: number;
  /** It is `receiving`, but has had nothing except wind for `silenceS`. */
  isWindOnly: boolean;
  /** A sentence for each thing that it delivers and the station cannot use as it stands. */
  problems: string[];
}

export interface FeedOutlets {
  log: FeedLog;
  windSensor?: WindSensor;
  onAircraft?(report: AircraftReport): void;
  /** False if the report was a duplicate. */
  deliver(report: Report): boolean;
  record?(sender: string, line: Uint8Array, receivedMs: number): void;
}

const FIRST_WAIT_MS = 500;
/** The wait doubles this many times: from 0.5 s to 16 s. */
const DOUBLINGS = 5;
/** A connection must give data for this long before the waits start short again. */
const STEADY_MS = 10_000;
/** A line that holds a secret is not recorded. A shorter one than this would turn up in sentences by chance. */
const TELLING_SECRET_LENGTH = 8;
const MAX_ERROR_LENGTH = 200;

/** Between half and all of the doubled wait, so that stations cut off together do not return together. */
export function backoffMs(failures: number, firstWaitMs: number, random: number): number {
  return firstWaitMs * 2 ** Math.min(failures, DOUBLINGS) * (0.5 + random / 2);
}

/** Keeps one source connected, and knows how it is doing. Durations use the monotonic clock. */
export class Feed {
  private readonly tally = new Tally();
  private readonly problems: FeedProblems;
  private readonly counts = { reports: 0, duplicates: 0, reconnects: 0 };
  private state: FeedStatus["state"] = "connecting";
  private error: string | null = null;
  private lastDataMs: number | null = null;
  private attempt: { close?: Close; inlets: Set<Inlet>; upAtMs: number } | undefined;
  private closing: Promise<void> = Promise.resolve();
  private failures = 0;
  private senders = 0;
  private isStopped = false;
  /** While connected it marks the silence, and otherwise the next attempt. */
  private timer: NodeJS.Timeout | undefined;
  private lastLogged = "";

  constructor(
    private readonly name: string,
    private readonly source: Source,
    private readonly transport: Transport,
    private readonly outlets: FeedOutlets,
  ) {
    this.problems = new FeedProblems(name, source.silenceS, this.tally, outlets.log);
  }

  /** Resolves when the first attempt is up, or with why it failed. */
  start(): Promise<unknown> {
    return new Promise((settle) => this.connect(settle));
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.endAttempt();
    await this.closing;
  }

  status(): FeedStatus {
    const { name, state, error, lastDataMs, tally } = this;
    const lastDataAt = lastDataMs === null ? null : isoTime(lastDataMs);
    const { type } = this.source;
    const counts = { lines: tally.lines, skipped: tally.skippedLines, ...this.counts };
    const isWindOnly = state === "receiving" && this.problems.lacksAis;
    return { name, type, state, error, lastDataAt, ...counts, isWindOnly, problems: this.problems.list(isWindOnly) };
  }

  private connect(settle: (failure?: unknown) => void = () => {}): void {
    const attempt: Feed["attempt"] = { inlets: new Set(), upAtMs: Number.POSITIVE_INFINITY };
    this.attempt = attempt;
    const link: Link = {
      up: () => {
        if (this.attempt !== attempt) return;
        attempt.upAtMs = performance.now();
        this.onUp();
        settle();
      },
      down: (why, waitMs = 0) => {
        if (this.attempt !== attempt) return;
        const text = this.describe(why);
        this.retry(waitMs);
        this.error = text;
        this.enter("down", `is down: ${text}`);
        settle(why);
      },
      inlet: () => this.newInlet(attempt.inlets),
    };
    try {
      attempt.close = this.transport.open(link);
    } catch (error) {
      link.down(error);
    }
  }

  private onUp(): void {
    this.error = null;
    // Only data ends a silence: a server that accepts and says nothing is no better for being called again.
    if (this.state !== "silent") this.enter("waiting", this.transport.listens ? "is listening" : "is connected");
    this.timer = setTimeout(() => this.onSilence(), this.source.silenceS * 1000);
  }

  private onSilence(): void {
    if (!this.transport.listens) this.retry(0);
    this.enter("silent", `has had no data for ${this.source.silenceS} s`);
  }

  private onData(): void {
    this.lastDataMs = Date.now();
    this.problems.heard();
    if (!this.attempt) return;
    if (performance.now() - this.attempt.upAtMs > STEADY_MS) this.failures = 0;
    this.timer?.refresh();
    if (this.state !== "receiving") this.enter("receiving", "is receiving");
  }

  private retry(leastWaitMs: number): void {
    this.endAttempt();
    const waitMs = backoffMs(this.failures++, this.transport.firstWaitMs ?? FIRST_WAIT_MS, Math.random());
    this.timer = setTimeout(async () => {
      await this.closing;
      if (this.isStopped) return;
      this.counts.reconnects++;
      this.timer = undefined;
      this.connect();
    }, leastWaitMs + waitMs);
  }

  private endAttempt(): void {
    const { attempt } = this;
    this.attempt = undefined;
    clearTimeout(this.timer);
    if (!attempt) return;
    for (const inlet of attempt.inlets) inlet.close();
    this.closing = Promise.resolve()
      .then(attempt.close)
      .catch((error) => this.outlets.log.warn({ feed: this.name }, `Closing a feed failed: ${this.describe(error)}`));
  }

  private newInlet(open: Set<Inlet>): Inlet {
    const { outlets, counts } = this;
    const secrets = (this.transport.secrets ?? [])
      .filter((secret) => secret.length >= TELLING_SECRET_LENGTH)
      .map((secret) => Buffer.from(secret));
    // A recording names each sender, so that a replay keeps their fragments apart too.
    const sender = this.transport.listens ? `${this.name} ${++this.senders}` : this.name;
    const inlet = new LineInlet({
      tally: this.tally,
      windSensor: outlets.windSensor,
      onAircraft: outlets.onAircraft,
      onProblem: (key, text) => this.problems.note(key, text),
      heard: () => this.onData(),
      closed: () => open.delete(inlet),
      report(report) {
        if (report.kind === "wind" || !report.notTarget) counts[outlets.deliver(report) ? "reports" : "duplicates"]++;
      },
      raw(line, receivedMs) {
        if (!outlets.record) return;
        const holds = (secret: Buffer): boolean => Buffer.from(line).includes(secret);
        if (!secrets.some(holds)) outlets.record(sender, line, receivedMs);
      },
    });
    open.add(inlet);
    return inlet;
  }

  /** A feed that keeps failing in the same way is logged once. */
  private enter(state: FeedStatus["state"], words: string): void {
    this.state = state;
    if (words === this.lastLogged || (state === "waiting" && this.failures > 1)) return;
    this.lastLogged = words;
    const level = state === "down" || state === "silent" ? "warn" : "info";
    this.outlets.log[level]({ feed: this.name, state }, `Feed ${this.name} ${words}`);
  }

  private describe(why: unknown): string {
    // A host with several addresses fails with one error for each.
    let text = messageOf(why instanceof AggregateError ? why.errors[0] : why);
    for (const secret of this.transport.secrets ?? []) {
      text = text.replaceAll(secret, "[secret]").replaceAll(JSON.stringify(secret).slice(1, -1), "[secret]");
    }
    return printable(text).slice(0, MAX_ERROR_LENGTH);
  }
}
