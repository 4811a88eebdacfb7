import cron from "node-cron";
import { MINUTE_MS } from "../../foundation/common/time.js";

/** Tells whether the cron `pattern` fires at a whole second of a simulated clock, read in UTC. */
export function cronSchedule(pattern: string): (timeMs: number) => boolean {
  const seconds = new Set(cron.parse(pattern).second);
  // The task is never started: only its matcher is wanted. That is slow, so it is asked once a minute.
  const task = cron.createTask(pattern, () => {}, { timezone: "UTC" });
  let askedMinute = Number.NaN;
  let minuteMatches = false;
  return (timeMs) => {
    const minute = Math.floor(timeMs / MINUTE_MS);
    if (!seconds.has((timeMs - minute * MINUTE_MS) / 1000)) return false;
    if (minute !== askedMinute) [askedMinute, minuteMatches] = [minute, task.match(new Date(timeMs))];
    return minuteMatches;
  };
}
