import { DAY_MS, MINUTE_MS } from "../common/time.js";
import type { PositionReport } from "./report.js";

/** Stamps are often in whole seconds, and a report's own second corrects for this much. */
const PROMPT_MS = 3000;
/** Less than this between the clocks, or of delay, is not worth the operator's attention. */
const NOTABLE_MS = 30_000;
/** Half an hour or more is more likely a time zone than a queue. */
const LONGEST_DELAY_MS = 25 * MINUTE_MS;
/** A report is heard within this long after the second that it names. */
const FITS_WITHIN_MS = 4000;
/** The weight of one report's word on which clock is right. */
const VOTE_SHARE = 0.1;

/**
 * Dates a position by its sender's stamp when it arrives late, since a ship sails on meanwhile. A sender's clock may
 * also just be wrong. The ships settle which it is: each report names the second, by GPS, at which it was made.
 */
export class SenderClock {
  /** The recent share of reports whose second fits their arrival and not their stamp. */
  private doubt = 0;

  constructor(private readonly problem: (key: string, text: string) => void) {}

  /** `isKeptRight` is for a service whose clock needs no checking. */
  date({ second }: PositionReport, arrivedMs: number, sentMs: number, isKeptRight: boolean): number {
    const lateMs = arrivedMs - sentMs;
    if (Math.abs(lateMs) <= PROMPT_MS) return arrivedMs;
    if (second !== null && second < 60) {
      const fits = (timeMs: number): boolean => (timeMs + 1000 - second * 1000) % MINUTE_MS <= 1000 + FITS_WITHIN_MS;
      this.doubt += VOTE_SHARE * (Number(fits(arrivedMs) && !fits(sentMs)) - this.doubt);
    }
    const isDelay = lateMs > 0 && (isKeptRight ? lateMs < DAY_MS : lateMs < LONGEST_DELAY_MS && this.doubt < 0.5);
    if (Math.abs(lateMs) >= NOTABLE_MS) this.problem("stamps", isDelay ? delayWords(lateMs) : clockWords(lateMs));
    return isDelay ? sentMs : arrivedMs;
  }
}

function delayWords(lateMs: number): string {
  return `delivers its reports ${roughly(lateMs)} late, so they are dated by its own stamps`;
}

function clockWords(lateMs: number): string {
  const offset = `${roughly(Math.abs(lateMs))} ${lateMs > 0 ? "behind" : "ahead of"}`;
  return `has stamps ${offset} this station's clock, so its reports are taken as live: check both clocks`;
}

/** Coarse, so that the sentence stays the same from one report to the next. */
function roughly(durationMs: number): string {
  const minutes = Math.round(durationMs / MINUTE_MS);
  if (durationMs >= DAY_MS) return "over a day";
  return minutes < 120 ? `about ${minutes} min` : `about ${Math.round(minutes / 60)} h`;
}
