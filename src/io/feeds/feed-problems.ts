import type { Tally } from "../../foundation/ais/tally.js";
import { MINUTE_MS } from "../../foundation/common/time.js";

/** Long enough to bridge the gaps of a sensor that speaks once a minute, and for a person to see it. */
const SHOWN_MS = 3 * MINUTE_MS;
/** A receiver's banner is shorter than this. */
const TELLING_LINES = 20;

/** What is wrong with a feed that is connected. Durations use the monotonic clock. */
export class FeedProblems {
  private readonly noted = new Map<string, { text: string; atMs: number }>();
  private lastAis = { messages: 0, atMs: performance.now() };
  private skippedAtData: Tally["skipped"] = {};

  constructor(
    private readonly name: string,
    private readonly silenceS: number,
    private readonly tally: Tally,
    private readonly log: { warn(fields: object, message: string): void },
  ) {}

  /** Shows `text` until it has not been noted for a while. */
  note(key: string, text: string): void {
    const atMs = performance.now();
    const isNews = atMs - (this.noted.get(key)?.atMs ?? Number.NEGATIVE_INFINITY) > SHOWN_MS;
    if (isNews) this.log.warn({ feed: this.name }, `Feed ${this.name} ${text}`);
    this.noted.set(key, { text, atMs });
  }

  /** AIS or wind has arrived. */
  heard(): void {
    const { messages, skipped } = this.tally;
    if (messages > this.lastAis.messages) this.lastAis = { messages, atMs: performance.now() };
    this.skippedAtData = { ...skipped };
  }

  /** Whether the feed has had no AIS for as long as would make it silent, were it not for its wind. */
  get lacksAis(): boolean {
    return performance.now() - this.lastAis.atMs > this.silenceS * 1000;
  }

  list(isWindOnly: boolean): string[] {
    const nowMs = performance.now();
    const texts = [...this.noted.values()].filter(({ atMs }) => nowMs - atMs <= SHOWN_MS).map(({ text }) => text);
    // Wind on the same cable would hide a dead receiver.
    if (isWindOnly && this.lastAis.messages > 0) {
      texts.push(`still gives wind, but has had no AIS for over ${this.silenceS} s`);
    }
    const cause = Object.entries(this.tally.skipped).find(
      ([each, lines]) => lines - (Object(this.skippedAtData)[each] ?? 0) >= TELLING_LINES,
    );
    if (cause) texts.push(`delivers only lines that cannot be used (${cause[0]}): check its format or baud rate`);
    return texts.map((text) => `The feed ${this.name} ${text}.`);
  }
}
