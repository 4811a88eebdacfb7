import { MINUTE_MS } from "../../foundation/common/time.js";

/** Long enough for a monitor that looks every minute, or a person who glances at the console, to see it. */
const PASSING_MS = 5 * MINUTE_MS;
/** Keys can come from outside, such as the id in a topic. */
const MAX_PASSING = 50;

/** What the station is ignoring or failing to do, in sentences, for health and the console. One for each key. */
export class ProblemBoard {
  private readonly standing = new Map<string, string>();
  private readonly passing = new Map<string, { text: string; untilMs: number }>();

  /** Shows `text` until the key is set to null. */
  set(key: string, text: string | null): void {
    if (text === null) this.standing.delete(key);
    else this.standing.set(key, text);
  }

  /** For something that happened and is over: it shows for a few minutes. */
  note(nowMs: number, key: string, text: string): void {
    this.passing.delete(key);
    this.passing.set(key, { text, untilMs: nowMs + PASSING_MS });
    const [oldest] = this.passing.keys();
    if (this.passing.size > MAX_PASSING) this.passing.delete(oldest);
  }

  list(nowMs: number): string[] {
    const passing = [...this.passing.values()].filter(({ untilMs }) => nowMs < untilMs);
    return [...this.standing.values(), ...passing.map(({ text }) => text)];
  }
}
