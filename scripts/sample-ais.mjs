// Generated ships for the manual's walkthroughs, round the base that `plumewatch init` writes. Build first.
import { createSocket } from "node:dgram";
import { encodeReport } from "../dist/foundation/ais/encoder.js";
import { GeneratedTraffic } from "../dist/sim/generated-traffic.js";

const USAGE = `Usage: node scripts/sample-ais.mjs log          prints three hours of AIS
       node scripts/sample-ais.mjs live [PORT]  sends AIS to 127.0.0.1 by UDP, to port 10110 unless given`;
const LOG_START_MS = Date.parse("2025-06-01T08:00:00Z");
const LOG_LENGTH_MS = 3 * 3600_000;

function trafficFrom(startMs) {
  return new GeneratedTraffic({ centre: { lat: 54.473, lon: 12.502 }, startMs, seed: 1, shipCount: 16, radiusKm: 15 });
}

function printLog() {
  const traffic = trafficFrom(LOG_START_MS);
  for (let nowMs = LOG_START_MS; nowMs <= LOG_START_MS + LOG_LENGTH_MS; nowMs += 1000) {
    for (const sentence of traffic.reportsUntil(nowMs).flatMap((report) => encodeReport(report)))
      console.log(`${new Date(nowMs).toISOString()} ${sentence}`);
  }
}

function sendLive(port) {
  const traffic = trafficFrom(Date.now());
  const socket = createSocket("udp4");
  console.log(`Sending generated ships to udp://127.0.0.1:${port}. Ctrl-C stops it.`);
  setInterval(() => {
    for (const sentence of traffic.reportsUntil(Date.now()).flatMap((report) => encodeReport(report)))
      socket.send(`${sentence}\r\n`, port, "127.0.0.1");
  }, 250);
}

const [mode, port = "10110"] = process.argv.slice(2);
if (mode === "log") printLog();
else if (mode === "live" && /^\d+$/.test(port) && port >= 1 && port <= 65_535) sendLive(Number(port));
else {
  console.error(USAGE);
  process.exitCode = 2;
}
