// Measures the console against the real daemon: how quickly the page answers with 2,000 ships beside 20, and what
// stalled browsers cost the daemon. Usage: node bench/console.mjs [ships]
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { WebSocket } from "ws";
import { encodeReport } from "../dist/foundation/ais/encoder.js";
import { formatTable } from "../dist/foundation/common/text.js";
import { GeneratedTraffic } from "../dist/sim/generated-traffic.js";
import { freePort } from "./free-port.mjs";

const FEW_SHIPS = 20;
const MANY_SHIPS = Number(process.argv[2] ?? 2000);
const BASE = { lat: 54.473, lon: 12.502 };
const ROUNDS = 15;
const STALLED_SOCKETS = 10;
/** Under the minute after which the daemon drops a stalled viewer, which would flatter the figure. */
const STALL_S = 45;
const MEMORY_PROBE = `process.on("message", () => { gc(); gc(); process.send(process.memoryUsage()); });`;

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

async function startStation(shipCount) {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-"));
  const feedPort = await freePort();
  const config = {
    bases: [{ id: "b1", ...BASE }],
    drones: [{ id: "d1", base: "b1" }],
    sources: [{ type: "tcp-server", port: feedPort }],
    mqtt: { embedded: { port: await freePort() } },
    http: { port: 0 },
  };
  writeFileSync(join(folder, "plumewatch.yaml"), JSON.stringify(config));
  const daemon = fork(new URL("../dist/app/cli/main.js", import.meta.url), ["run"], {
    cwd: folder,
    silent: true,
    execArgv: ["--expose-gc", "--import", `data:text/javascript,${MEMORY_PROBE}`],
  });
  process.on("exit", () => {
    daemon.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  const url = await new Promise((resolve, reject) => {
    createInterface(daemon.stderr).on(
      "line",
      (line) => line.includes('"console":') && resolve(JSON.parse(line).console),
    );
    daemon.on("exit", () => reject(new Error("The daemon did not start.")));
  });
  const traffic = new GeneratedTraffic({ centre: BASE, startMs: Date.now(), seed: 1, shipCount });
  const feed = connect(feedPort, "127.0.0.1");
  const timer = setInterval(() => {
    for (const report of traffic.reportsUntil(Date.now())) feed.write(`${encodeReport(report).join("\r\n")}\r\n`);
  }, 200);
  return {
    url,
    async liveMb() {
      daemon.send("measure");
      const [{ heapUsed, external }] = await once(daemon, "message");
      return (heapUsed + external) / 1e6;
    },
    stop() {
      clearInterval(timer);
      feed.destroy();
      daemon.kill("SIGKILL");
    },
  };
}

/** From each real click or key to the next painted frame, while the station's updates keep coming. */
async function measurePage(page, url) {
  await page.goto(url);
  await page.locator("button.row").first().waitFor();
  await sleep(3000);
  await page.evaluate(() => {
    window.answersMs = [];
    const time = ({ timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => window.answersMs.push(performance.now() - timeStamp)));
    for (const kind of ["click", "keydown"]) addEventListener(kind, time);
  });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busyS = async () =>
    (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const busyBeforeS = await busyS();
  await sleep(10_000);
  const busyPercent = ((await busyS()) - busyBeforeS) * 10;
  for (let round = 0; round < ROUNDS; round++) {
    await page.getByLabel(round % 2 ? "Zoom out" : "Zoom in").click();
    await page
      .locator("button.row")
      .nth(round % 5)
      .dispatchEvent("click");
    await page.getByRole("searchbox").press(round % 2 ? "Delete" : "2");
    await sleep(370);
  }
  const answersMs = await page.evaluate(() => window.answersMs);
  const ships = Number(/\d+/.exec(await page.locator("option").first().textContent()));
  return { ships, busyPercent, medianMs: percentile(answersMs, 0.5), slowMs: percentile(answersMs, 0.95) };
}

/** Freezes the page in the debugger, beside sockets that ask for frames and read none, and one healthy viewer. */
async function measureStall(page, station, twin) {
  const address = `${station.url.replace("http", "ws")}page/live`;
  const sockets = Array.from({ length: STALLED_SOCKETS + 1 }, () => new WebSocket(address).on("error", () => {}));
  const [healthy, ...stalled] = sockets;
  let sentBytes = 0;
  healthy.on("message", (frame) => {
    sentBytes += frame.length;
    healthy.send("next");
  });
  await Promise.all(sockets.map((socket) => once(socket, "message")));
  const sample = () => Promise.all([station.liveMb(), twin.liveMb()]);
  const samplesMb = [await sample()];
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Debugger.enable");
  await devtools.send("Debugger.pause");
  for (const socket of stalled) socket.pause();
  const asking = setInterval(() => stalled.map((socket) => socket.send("next")), 3000);
  sentBytes = 0;
  for (let third = 0; third < 3; third++) {
    await sleep((STALL_S / 3) * 1000);
    samplesMb.push(await sample());
  }
  clearInterval(asking);
  for (const socket of sockets) socket.terminate();
  return { samplesMb, healthyKbPerS: sentBytes / 1000 / STALL_S };
}

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
if (!executablePath) throw new Error("This benchmark needs chromium on the PATH.");
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
const viewport = { width: 1440, height: 900 };
const quiet = await startStation(FEW_SHIPS);
const quietPage = await browser.newPage({ viewport });
const few = await measurePage(quietPage, quiet.url);
await quietPage.close();
quiet.stop();

// Ships' histories fill up during the run. A twin that nobody watches shows how much of any growth is that.
const [busy, twin] = [await startStation(MANY_SHIPS), await startStation(MANY_SHIPS)];
const busyPage = await browser.newPage({ viewport });
const many = await measurePage(busyPage, busy.url);
const stall = await measureStall(busyPage, busy, twin);
await browser.close();
busy.stop();
twin.stop();

const line = (label, key) => [label, few[key].toFixed(0), many[key].toFixed(0), (many[key] / few[key]).toFixed(1)];
console.log(
  formatTable([
    ["", "Few", "Many", "Ratio"],
    line("Ships on the page", "ships"),
    line("Input to paint, median (ms)", "medianMs"),
    line("Input to paint, 95th percentile (ms)", "slowMs"),
    line("Page's main thread busy, untouched (%)", "busyPercent"),
  ]),
);
console.log(`\nA healthy viewer takes ${stall.healthyKbPerS.toFixed(0)} kB a second.\n`);
console.log(
  formatTable([
    ["Live heap and buffers (MB)", `Frozen page and ${STALLED_SOCKETS} stalled sockets`, "No viewer"],
    ...stall.samplesMb.map((pair, index) => [`After ${(index * STALL_S) / 3} s`, ...pair.map((mb) => mb.toFixed(1))]),
  ]),
);
