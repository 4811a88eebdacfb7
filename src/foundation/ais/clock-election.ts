import type { ClockSource } from "./sentences.js";

/** One source's readings in a stretch of log, in order. */
export interface Candidate {
  source: ClockSource;
  timesMs: number[];
}

/** Base stations were not yet sending, so such a year is a receiver whose GPS week has rolled over. */
export const EARLIEST_CREDIBLE_MS = Date.UTC(2002);
const AGREEMENT_MS = 120_000;

/**
 * The source that a stretch of log should be timed by. Stamps win if most reports have one, then a GPS receiver, then
 * stamps that are few, then base stations. Among equals, the present leader stays, or the first heard is taken.
 */
export function electLeader<Each extends Candidate>(
  candidates: Each[],
  leader: Each | undefined,
  mostAreStamped: boolean,
): Each | undefined {
  const middles = candidates.map(({ timesMs }) => timesMs[timesMs.length >> 1]);
  const mostReadings = Math.max(...candidates.map(({ timesMs }) => timesMs.length));
  const merits = (candidate: Each, index: number): number[] => {
    const { source, timesMs } = candidate;
    const steps = timesMs.slice(1).map((timeMs, at) => timeMs - timesMs[at]);
    const allies = middles.filter((middleMs) => Math.abs(middleMs - middles[index]) < AGREEMENT_MS + spanMs(timesMs));
    const setbacks = steps.filter((stepMs) => stepMs < -AGREEMENT_MS / 2).length;
    // In order of weight.
    return Object.values({
      stampsMost: source === "stamps" && mostAreStamped,
      isCredible: middles[index] >= EARLIEST_CREDIBLE_MS,
      isRunning: steps.some((stepMs) => stepMs > 0),
      rank: typeof source === "number" ? 0 : ["stamps", "ZDA", "RMC"].indexOf(source) + 1,
      isSteady: setbacks <= 1 + steps.length / 10,
      isLeader: candidate === leader,
      hasMajority: 2 * allies.length > candidates.length,
      isOftenHeard: 4 * timesMs.length >= mostReadings,
    }).map(Number);
  };
  const ranked = candidates.map((candidate, index) => ({ candidate, merits: merits(candidate, index) }));
  ranked.sort((a, b) => b.merits.map((merit, at) => merit - a.merits[at]).find((lead) => lead !== 0) ?? 0);
  return ranked[0]?.candidate;
}

/** Of the middle half of the readings, so that a stray one does not widen it. */
function spanMs(timesMs: number[]): number {
  return 2 * Math.abs(timesMs[(3 * timesMs.length) >> 2] - timesMs[timesMs.length >> 2]);
}
