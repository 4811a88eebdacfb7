import { readAircraftJson, SbsReader } from "../../foundation/ais/adsb.js";
import { utf8Text } from "../../foundation/ais/bytes.js";
import { LineSplitter } from "../../foundation/ais/lines.js";
import { messageOf } from "../../foundation/common/input-error.js";
import { parseJson } from "../../foundation/common/json.js";
import { printable } from "../../foundation/common/text.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import type { AirSource } from "./air-source-config.js";
import { backoffMs, type FeedLog } from "./feed.js";
import { httpPoller } from "./http-poller.js";
import { tcpClient } from "./sockets.js";
import type { Close, Inlet, Transport } from "./transport.js";

const POLL_MS = 1000;
/** A helicopter covers 60 m a second, so the wait between attempts stays under 2 s. */
const FIRST_WAIT_MS = 250;
const MAX_DOUBLINGS = 3;

/** Keeps one source of ADS-B connected, and knows whether it can be believed when it reports nothing. */
export class AirFeed {
  readonly name: string;
  /** Whether it has shown that it works. */
  hasSpoken = false;
  private readonly transport: Transport;
  private readonly sbs = new SbsReader();
  private trouble: string | null = null;
  private isDown = false;
  private unreadable = 0;
  private lastStamp: unknown;
  private failures = 0;
  private attempt: { close?: Close } | undefined;
  private retryTimer: NodeJS.Timeout | undefined;
  private readonly silenceTimer: NodeJS.Timeout;

  constructor(
    private readonly source: AirSource,
    private readonly log: FeedLog,
    private readonly onAircraft: (report: AircraftReport) => void,
  ) {
    this.transport = source.type === "sbs" ? tcpClient(source) : httpPoller(source.url, POLL_MS);
    this.name = source.name ?? `${source.type} ${this.transport.address}`;
    this.silenceTimer = setTimeout(() => this.onSilence(), source.silenceS * 1000);
    this.connect();
  }

  /** A sentence for health, while aircraft may be going unseen. */
  get problem(): string | null {
    return this.trouble && `The air traffic feed ${this.name} ${this.trouble}.`;
  }

  stop(): void {
    clearTimeout(this.silenceTimer);
    this.disconnect();
  }

  private connect(): void {
    const attempt: AirFeed["attempt"] = {};
    this.attempt = attempt;
    attempt.close = this.transport.open({
      up: () => {
        if (this.attempt !== attempt || !this.isDown) return;
        this.isDown = false;
        this.report("is connected, and has sent nothing since it was down");
      },
      down: (why) => {
        if (this.attempt !== attempt) return;
        const cause = why instanceof AggregateError ? why.errors[0] : why;
        this.isDown = true;
        this.report(`is down: ${printable(messageOf(cause)).slice(0, 200)}`);
        this.reconnect();
      },
      inlet: () => this.newInlet(),
    });
  }

  private disconnect(): void {
    const { attempt } = this;
    this.attempt = undefined;
    clearTimeout(this.retryTimer);
    void attempt?.close?.();
  }

  private reconnect(): void {
    this.disconnect();
    const waitMs = backoffMs(Math.min(MAX_DOUBLINGS, this.failures++), FIRST_WAIT_MS, Math.random());
    this.retryTimer = setTimeout(() => this.connect(), waitMs);
  }

  private onSilence(): void {
    this.silenceTimer.refresh();
    if (this.isDown) return;
    const heard = this.unreadable > 0 ? "nothing that can be read" : "nothing new";
    this.report(`is silent: it has sent ${heard} for ${this.source.silenceS} s`);
    this.reconnect();
  }

  private onData(): void {
    this.hasSpoken = true;
    this.failures = 0;
    this.unreadable = 0;
    this.silenceTimer.refresh();
    this.report(null);
  }

  private report(trouble: string | null): void {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.log[trouble ? "warn" : "info"](
      { feed: this.name },
      this.problem ?? `The air traffic feed ${this.name} is back.`,
    );
  }

  private newInlet(): Inlet {
    const lines = new LineSplitter({
      line: (bytes, start, end) => this.readLine(utf8Text(bytes, start, end)),
      tooLong: () => this.unreadable++,
    });
    return {
      write: (chunk) => {
        if (lines.unfinished.length === 0 && chunk.every((byte) => byte === 10 || byte === 13)) this.onData();
        lines.push(chunk);
      },
      message: (bytes) => this.readFile(utf8Text(bytes, 0, bytes.length)),
      isMidLine: false,
      close: () => {},
    };
  }

  private readLine(line: string): void {
    const report = this.sbs.read(line, performance.now());
    if (report === "unreadable") {
      this.unreadable++;
      return;
    }
    this.onData();
    if (report) this.onAircraft(report);
  }

  /** A web server goes on serving the last file of a decoder that has died. */
  private readFile(text: string): void {
    const file = readAircraftJson(parseJson(text));
    if (!file) this.unreadable++;
    if (!file || (typeof file.stamp === "number" && file.stamp === this.lastStamp)) return;
    this.lastStamp = file.stamp;
    this.onData();
    for (const report of file.reports) this.onAircraft(report);
  }
}
