import type { Log } from "./broker-link.js";
import { Allowance } from "./message-limits.js";

export const SILENT: Log = { info: () => {}, warn: () => {} };

/** For warnings that outsiders can cause: 20 at once, then one in 10 s with a count of those left out. */
export function quietWarnings(log: Pick<Log, "warn">): Log["warn"] {
  const allowance = new Allowance(0.1, 20);
  let leftOut = 0;
  return (fields, message) => {
    if (!allowance.take()) {
      leftOut++;
      return;
    }
    log.warn(leftOut > 0 ? { ...fields, leftOut } : fields, message);
    leftOut = 0;
  };
}
