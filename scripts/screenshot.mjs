// Takes the README's picture: runs `npm start`, and photographs its console in Chromium once a ship has been sampled.
// Usage: node scripts/screenshot.mjs [PATH_OF_CHROMIUM]. It runs in real time, so it takes a few minutes.
import { spawn } from "node:child_process";
import { on } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const PICTURE = "docs/console.png";
const RESULTS_SHOWN = 2;
const PATIENCE_MS = 15 * 60_000;
/** Long enough for a few of the page's updates. */
const DRAWING_MS = 3000;

/** The console's address, once the demo has narrated enough results. */
async function busyConsole(demo) {
  const lines = on(createInterface(demo.stdout), "line", {
    signal: AbortSignal.timeout(PATIENCE_MS),
    close: ["close"],
  });
  let url;
  let results = 0;
  for await (const [line] of lines) {
    console.log(line);
    url ??= line.match(/^Console: (\S+)/)?.[1];
    if (/\bsampled\b/.test(line) && ++results === RESULTS_SHOWN) return url;
  }
  throw new Error("The demo ended before it had sampled enough ships.");
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const browser = await chromium.launch({ executablePath: process.argv[2] ?? "/usr/bin/chromium" });
// In a group of its own, so that one signal stops both npm and the station.
const demo = spawn("npm", ["start"], { stdio: ["ignore", "pipe", "inherit"], detached: true });
process.on("exit", () => demo.exitCode === null && process.kill(-demo.pid));
try {
  const url = await busyConsole(demo);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, colorScheme: "light" });
  await page.goto(url);
  await page.locator("canvas").first().waitFor();
  await page.waitForTimeout(DRAWING_MS);
  await page.screenshot({ path: PICTURE });
  console.log(`Wrote ${PICTURE}`);
} finally {
  await browser.close();
}
process.exit();
