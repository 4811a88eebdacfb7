import { counted } from "../../foundation/common/text.js";
import { DAY_MS, formatDuration, HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import type { Passages } from "../sites/passages.js";

/** Nothing heard for this long is a receiver that was off, and not an empty sea. */
const OUTAGE_MS = 30 * MINUTE_MS;
/** A day with this much of it heard counts as whole. */
const WHOLE_DAY_MS = 20 * HOUR_MS;
const PATCHY = { outages: 0.1, unheard: 0.25 };
const FEW_SHIPS = 20;

interface Stretch {
  fromMs: number;
  toMs: number;
}

/** How much a log can tell: when it was listening, and what is to be said of its limits. */
export class LogEvidence {
  readonly heard: Stretch[] = [];

  /** Takes the times of the reports, in order. */
  constructor(batches: Iterable<readonly { timeMs: number }[]>) {
    for (const batch of batches) {
      for (const { timeMs } of batch) {
        const last = this.heard.at(-1);
        if (last && timeMs - last.toMs <= OUTAGE_MS) last.toMs = timeMs;
        else this.heard.push({ fromMs: timeMs, toMs: timeMs });
      }
    }
  }

  get span(): Stretch {
    return { fromMs: this.heard[0].fromMs, toMs: this.heard[this.heard.length - 1].toMs };
  }

  get hasWholeDay(): boolean {
    return this.heardMs() >= WHOLE_DAY_MS;
  }

  get hasWeek(): boolean {
    return this.heardMs() >= 6.5 * DAY_MS;
  }

  isPatchy({ unheardShare }: Passages): boolean {
    return this.outageShare > PATCHY.outages || unheardShare > PATCHY.unheard;
  }

  heardMs({ fromMs, toMs }: Stretch = this.span): number {
    return this.heard.reduce(
      (sum, each) => sum + Math.max(0, Math.min(toMs, each.toMs) - Math.max(fromMs, each.fromMs)),
      0,
    );
  }

  perDay(count: number): number {
    return Math.round((count * DAY_MS) / Math.max(MINUTE_MS, this.heardMs()));
  }

  /** How many of the times fall in each whole day, counted from the log's start. */
  byDay(timesMs: readonly number[]): number[] {
    const days = new Set(
      this.hoursHeard().map(({ fromMs }) => Math.floor(Math.max(0, fromMs - this.span.fromMs) / DAY_MS)),
    );
    return [...days]
      .map((day) => ({ fromMs: this.span.fromMs + day * DAY_MS, toMs: this.span.fromMs + (day + 1) * DAY_MS }))
      .filter((day) => this.heardMs(day) >= WHOLE_DAY_MS)
      .map(({ fromMs, toMs }) => timesMs.filter((timeMs) => timeMs >= fromMs && timeMs < toMs).length);
  }

  /** For each hour of the day in UTC, how many of the times fall in it on average. Null if it was hardly heard. */
  byHour(timesMs: Iterable<number>): (number | null)[] {
    const hourOf = (timeMs: number): number => Math.floor(timeMs / HOUR_MS) % 24;
    const [counts, heardMs] = [new Array<number>(24).fill(0), new Array<number>(24).fill(0)];
    for (const timeMs of timesMs) counts[hourOf(timeMs)]++;
    for (const { fromMs, toMs } of this.hoursHeard()) heardMs[hourOf(fromMs)] += toMs - fromMs;
    return counts.map((count, hour) => (heardMs[hour] < HOUR_MS / 6 ? null : (count * HOUR_MS) / heardMs[hour]));
  }

  /** Sentences on what the log is too short or too patchy to tell. */
  cautions(passages: Passages, shipsWanted: number): string[] {
    const length = formatDuration(this.heardMs() / 1000);
    const percent = (share: number): string => `${Math.round(100 * share)} %`;
    const cautions: [boolean, string][] = [
      [
        !this.hasWholeDay,
        "A log that is too short overstates the ships a day and the drones needed, since every ship is new when it begins. Study a week or more.",
      ],
      [
        this.hasWholeDay && !this.hasWeek,
        `The log covers ${length}, which is too short to show a week's rhythm, the seasons or bad weather.`,
      ],
      [
        this.outageShare > PATCHY.outages,
        `The log is patchy: nothing was heard in ${percent(this.outageShare)} of its span. That time is left out of the daily figures.`,
      ],
      [
        passages.unheardShare > PATCHY.unheard,
        `The log is patchy: for ${percent(passages.unheardShare)} of the time that ships were under way, their reports are over 10 minutes apart. Visits then cannot count, so a station with its own receiver should do better.`,
      ],
      [
        shipsWanted < FEW_SHIPS,
        `With only ${counted(shipsWanted, "ship")} to inspect in reach, the sites cannot be told apart with any confidence.`,
      ],
      [!passages.hasTypes, "The log gives no ship's type, so small craft may be counted as ships."],
      [passages.isFull, "The log is so large that sites were screened on its first part alone."],
    ];
    return cautions.filter(([applies]) => applies).map(([, text]) => text);
  }

  private get outageShare(): number {
    return 1 - (this.heardMs() || 1) / (this.span.toMs - this.span.fromMs || 1);
  }

  /** The time heard, cut at each whole hour. */
  private hoursHeard(): Stretch[] {
    return this.heard.flatMap(({ fromMs, toMs }) => {
      const first = Math.floor(fromMs / HOUR_MS);
      return Array.from({ length: Math.ceil(toMs / HOUR_MS) - first }, (_, hour) => ({
        fromMs: Math.max(fromMs, (first + hour) * HOUR_MS),
        toMs: Math.min(toMs, (first + hour + 1) * HOUR_MS),
      }));
    });
  }
}
