import { chmodSync, statSync, writeFileSync } from "node:fs";

// Inspections accuse ships and plans say where the drones will be, so other users of the machine read neither.

const OTHERS = 0o007;

/** For its owner alone, and for its group only under a umask that someone has tightened, as the systemd unit's is. */
export function privateMode(): number {
  return process.umask() & 0o004 ? 0o660 : 0o600;
}

/** Makes an empty file, unless there is one. True if it did. */
export function createPrivate(path: string): boolean {
  try {
    writeFileSync(path, "", { flag: "wx", mode: privateMode() });
    return true;
  } catch (error) {
    if (Object(error).code !== "EEXIST") throw error;
    return false;
  }
}

/** For a file of an older release's, or one that was copied in. One that is missing or another user's is left. */
export function closeToOthers(path: string): void {
  try {
    const { mode } = statSync(path);
    if (mode & OTHERS) chmodSync(path, mode & 0o770);
  } catch {
    // The station can work without this.
  }
}
