import type { PositionReport } from "../../foundation/ais/report.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { advance, distanceM, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";

/** One position of one ship, on the station's plane. */
export interface Fix {
  timeMs: number;
  position: Vector;
  /** As reported, or else as derived; null while neither is possible. */
  velocity: Vector | null;
  second: number | null;
  coarse: boolean;
}

/** A transponder sends a fix within this long, so a second that is this near is taken on trust. */
const PROMPT_MS = 10_000;
const LONGEST_DELAY_MS = 3 * MINUTE_MS;
/** A delay is believed only if it explains this much more of the ship's position than no delay does. */
const DELAY_EVIDENCE_M = 15;
/** Any ship is allowed this speed, about 50 knots, whatever it reports. */
const PLAUSIBLE_SPEED_MPS = 26;
const TIME_SLACK_S = 5;
const PRECISE_SLACK_M = 100;
const COARSE_SLACK_M = 600;
const SHORTEST_BASELINE_S = 5;
const LONGEST_BASELINE_S = 900;

/**
 * When the fix was taken. A report gives only the second of the minute, by a clock that may be wrong or
 * stuck, so a long delay counts only when the ship's own track bears it out.
 */
export function fixTimeMs(report: PositionReport, receivedMs: number, position: Vector, last?: Fix): number {
  if (report.second === null || report.second > 59) return receivedMs;
  const delayMs = (((receivedMs - report.second * 1000) % MINUTE_MS) + MINUTE_MS) % MINUTE_MS;
  const claimedMs = receivedMs - delayMs;
  const prompt = delayMs <= PROMPT_MS;
  if (!last?.velocity || last.coarse) return prompt && claimedMs > (last?.timeMs ?? -Infinity) ? claimedMs : receivedMs;

  const { velocity } = last;
  const missM = (timeMs: number): number =>
    distanceM(position, advance(last.position, velocity, (timeMs - last.timeMs) / 1000));
  const receivedMissM = missM(receivedMs);
  // Over a longer gap, a change of speed looks the same as a delay.
  const isBorneOut = (timeMs: number): boolean =>
    timeMs - last.timeMs < MINUTE_MS && 4 * missM(timeMs) + DELAY_EVIDENCE_M < receivedMissM;
  for (let timeMs = claimedMs; timeMs > receivedMs - LONGEST_DELAY_MS; timeMs -= MINUTE_MS) {
    if (isBorneOut(timeMs) && missM(timeMs) <= missM(timeMs - MINUTE_MS)) return timeMs;
  }
  return prompt && claimedMs > last.timeMs && report.second !== last.second ? claimedMs : receivedMs;
}

export function speedMps(fix: Fix): number {
  return magnitude(fix.velocity ?? ZERO);
}

/** Whether a ship could have sailed from one fix to the other. */
export function isReachable(from: Fix, to: Fix): boolean {
  // Only the earlier speed counts: a corrupt report must not vouch for itself.
  const limitMps = Math.max(PLAUSIBLE_SPEED_MPS, 1.3 * speedMps(from));
  const slackM = from.coarse || to.coarse ? COARSE_SLACK_M : PRECISE_SLACK_M;
  const elapsedS = Math.abs(to.timeMs - from.timeMs) / 1000;
  return distanceM(from.position, to.position) <= slackM + limitMps * (elapsedS + TIME_SLACK_S);
}

/** Whether this is an earlier report heard again, by way of a repeater or a slower feed. */
export function isEcho(fix: Fix, history: readonly Fix[]): boolean {
  const last = history[history.length - 1];
  const isSame = ({ position, second, velocity }: Fix): boolean =>
    second === fix.second &&
    distanceM(position, fix.position) === 0 &&
    (!velocity || !fix.velocity || distanceM(velocity, fix.velocity) === 0);
  // A ship at rest really does say the same thing again and again.
  const hasMovedOn = speedMps(last) >= 1 && distanceM(fix.position, last.position) >= PRECISE_SLACK_M / 10;
  return hasMovedOn ? history.some(isSame) : fix.timeMs - last.timeMs < TIME_SLACK_S * 1000 && isSame(last);
}

/** The velocity that the positions show, over the shortest stretch in which their noise is small. */
export function derivedVelocity(fix: Fix, history: readonly Fix[]): Vector | null {
  let velocity: Vector | null = null;
  for (let index = history.length - 1; index >= 0; index--) {
    const earlier = history[index];
    const elapsedS = (fix.timeMs - earlier.timeMs) / 1000;
    if (elapsedS > LONGEST_BASELINE_S) break;
    if (elapsedS < (fix.coarse || earlier.coarse ? 30 : 1) * SHORTEST_BASELINE_S) continue;
    velocity = advance(ZERO, subtract(fix.position, earlier.position), 1 / elapsedS);
    if (elapsedS >= 5 * SHORTEST_BASELINE_S) break;
  }
  return velocity;
}
