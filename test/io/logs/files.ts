import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readLog } from "../../../src/io/logs/read-log.js";
import { scratchFolder } from "../../support/programs.js";

export function saved(content, name = "log") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export async function readPaths(paths, options = {}) {
  const [reports, warnings] = [[], []];
  const log = readLog(paths, { ...options, onWarning: (text) => warnings.push(text) });
  for await (const batch of log) reports.push(...batch);
  return { reports, warnings, stats: log.stats };
}

export const readContent = (content, options) => readPaths([saved(content)], options);

export const jsonLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
