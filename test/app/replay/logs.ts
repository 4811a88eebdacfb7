import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeReport, withChecksum } from "../../../src/foundation/ais/encoder.js";
import { eastbound, START_MS } from "../../sim/waters.js";
import { scratchFolder } from "../../support/programs.js";

export const SHIPS = [280_000_001, 280_000_002, 280_000_003];

/** Three ships that pass the base in 20 minutes. */
export function passingShips() {
  return [
    ...eastbound(SHIPS[0], { x: -2000, y: 1500 }, 0, 1200),
    ...eastbound(SHIPS[1], { x: -4000, y: -3000 }, 1, 1200),
    ...eastbound(SHIPS[2], { x: -6000, y: 4000 }, 302, 1200),
  ].sort((a, b) => a.timeMs - b.timeMs);
}

export function linesOf(reports, stamp = (timeMs) => `${timeMs / 1000},`) {
  return reports.flatMap((report) => encodeReport(report).map((sentence) => `${stamp(report.timeMs)}${sentence}\n`));
}

export function windLine(timeS, speedMps) {
  const knots = (speedMps / 0.514444).toFixed(1);
  return `${START_MS / 1000 + timeS},$${withChecksum(`WIMWD,270.0,T,270.0,M,${knots},N,${speedMps.toFixed(1)},M`)}\n`;
}

export function saved(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, Array.isArray(content) ? content.join("") : JSON.stringify(content));
  return path;
}
