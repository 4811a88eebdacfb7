import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../foundation/common/time.js";
import { type DailyPeriod, EVERY_DAY, overlap, type Span, spansOf } from "../../foundation/geo/airspace-times.js";
import { WEEKDAYS } from "../contract/air-settings.js";
import type { Settings } from "../contract/settings.js";

const LOOK_AHEAD_MS = 8 * DAY_MS;
/** Sorties are planned to end this much early, for a wait over the pad or a wind that is worse than forecast. */
const SPARE_MS = 2 * MINUTE_MS;

/** The hours that are open at `wallMs`, or else the next. Daylight must hold at every base. */
export function nextHours({ safety: { hours }, bases }: Settings, wallMs: number): Span | undefined {
  if (!hours) return { fromMs: Number.NEGATIVE_INFINITY, toMs: Number.POSITIVE_INFINITY };
  const within = { fromMs: wallMs, toMs: wallMs + LOOK_AHEAD_MS };
  const spansAt = (daily: DailyPeriod, place = bases[0]): Span[] =>
    spansOf([{ fromMs: null, toMs: null, daily: [daily] }], place, within);
  const { from, to, days, timeZone, daylight } = hours;
  let open = spansAt({ days: days.map((day) => WEEKDAYS.indexOf(day)), start: toMs(from), end: toMs(to), timeZone });
  for (const base of daylight ? bases : []) {
    const light = spansAt({ days: EVERY_DAY, start: "sunrise", end: "sunset" }, base);
    open = open.flatMap((span) => light.flatMap((each) => overlap(span, each) ?? []));
  }
  return open[0];
}

function toMs(time: string): number {
  const [hours, minutes] = time.split(":").map(Number);
  return hours * HOUR_MS + minutes * MINUTE_MS;
}

/** When drones may be in the air. */
export class OperatingHours {
  private known = { sinceMs: 0, untilMs: Number.NEGATIVE_INFINITY, hours: undefined as Span | undefined };

  constructor(
    private readonly settings: Settings,
    private readonly clock: ClockReader,
  ) {}

  /** After the settings have changed. */
  reconfigure(): void {
    this.known.untilMs = Number.NEGATIVE_INFINITY;
  }

  /** Why no drone may fly now. */
  hold(nowMs: number): string | null {
    const hours = this.next(nowMs);
    if (!hours) return "Outside the operating hours, for over a week";
    if (hours.fromMs <= nowMs) return null;
    return `Outside the operating hours, until ${this.clock.write(hours.fromMs).slice(0, 16).replace("T", " ")} UTC`;
  }

  /** By when a sortie is planned to be over. Outside the hours, where nothing is launched, there is no such time. */
  homeByMs(nowMs: number): number {
    const hours = this.next(nowMs);
    return hours && hours.fromMs <= nowMs ? hours.toMs - SPARE_MS : Number.POSITIVE_INFINITY;
  }

  private next(nowMs: number): Span | undefined {
    const { clock } = this;
    const wallMs = clock.toWall(nowMs);
    if (wallMs < this.known.sinceMs || wallMs >= this.known.untilMs) {
      const hours = nextHours(this.settings, wallMs);
      this.known = { sinceMs: wallMs, untilMs: Math.min(wallMs + HOUR_MS, hours?.toMs ?? Infinity), hours };
    }
    const { hours } = this.known;
    return hours && { fromMs: clock.fromWall(hours.fromMs), toMs: clock.fromWall(hours.toMs) };
  }
}
