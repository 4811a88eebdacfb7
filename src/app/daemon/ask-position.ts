import { createInterface } from "node:readline";
import { roundTo } from "../../foundation/common/numbers.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { degreesIn } from "../../io/logs/tables/cell-values.js";

/** A script that gives no position may be run from a terminal, and must not wait for ever. */
const PATIENCE_MS = 120_000;
const QUESTION = "Where is the base? Give its latitude and longitude, or press Enter to fill them in later.";
const HINT = "Write it as 54.473, 12.502 or as 33°01.8'S 71°37.8'W.";

/** Latitude and then longitude, as a map or a chart writes them. Undefined unless it can be read in just one way. */
export function positionIn(text: string): LatLon | undefined {
  const typed = text.trim().replace(/^\((.*)\)$/, "$1");
  const readings = [...typed.matchAll(/\s*[,;/]\s*|\s+/g)]
    .map(({ index, 0: gap }) => ({
      lat: roundTo(degreesIn(typed.slice(0, index), "NS"), 6),
      lon: roundTo(degreesIn(typed.slice(index + gap.length), "EW"), 6),
    }))
    .filter(({ lat, lon }) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180);
  // "54,473" is one number with a decimal comma.
  return readings.length === 1 && !/^-?\d+,\d+$/.test(typed) ? readings[0] : undefined;
}

/** Asks at the terminal. Undefined if the answer is empty, or nobody types. */
export async function askPosition(): Promise<LatLon | undefined> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout, prompt: "Position: " });
  const patience = setTimeout(() => terminal.close(), PATIENCE_MS);
  process.stdin.once("data", () => clearTimeout(patience));
  terminal.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  try {
    console.log(`${QUESTION}\n${HINT}`);
    terminal.prompt();
    for await (const line of terminal) {
      const position = positionIn(line);
      if (position || line.trim() === "") return position;
      console.log(`That is not a latitude and a longitude. ${HINT}`);
      terminal.prompt();
    }
    console.log();
    return undefined;
  } finally {
    clearTimeout(patience);
    terminal.close();
  }
}
