import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { encodeReport } from "../../../src/foundation/ais/encoder.js";
import { BASE, startDaemon, writeConfig } from "../../support/daemon.js";
import { freePort, runCli, scratchFolder, startCli, until } from "../../support/programs.js";

const START_MS = Date.parse("2019-03-04T05:06:00Z");
const MMSI = 211000001;

/** A ship that sails north at 10 knots and reports each second. Only the first row names it. */
function writeLog(seconds: number, from = BASE): string {
  const rows = Array.from({ length: seconds }, (_, second) => {
    const lat = from.lat + 0.02 + (second * 5.144) / 111_300;
    const particulars = second === 0 ? "NORDLYS,70" : ",";
    return `${MMSI},${new Date(START_MS + 1000 * second).toISOString()},${lat},${from.lon},10,0,${particulars}`;
  });
  const path = join(scratchFolder(), "log.csv");
  writeFileSync(path, ["mmsi,time,lat,lon,sog,cog,name,shiptype", ...rows].join("\n"));
  return path;
}

/** A port that takes sentences, and can be shut and opened again. */
async function tcpSink() {
  const port = await freePort();
  const sink = { port, text: "", open, shut: () => {} };
  async function open() {
    const sockets = [];
    const server = createServer((socket) => {
      sockets.push(socket);
      socket.on("error", () => {}).on("data", (chunk) => (sink.text += chunk));
    });
    await once(server.listen(port, "127.0.0.1"), "listening");
    sink.shut = () => void [server.close(), sockets.map((socket) => socket.destroy())];
  }
  await open();
  onTestFinished(() => sink.shut());
  return sink;
}

test("a station follows an old log's ship from the middle of it, and knows the name that it gave before", async () => {
  const daemon = await startDaemon();
  const play = startCli(["play", writeLog(900), "--config", daemon.configPath, "--from", "2019-03-04T05:16Z"]);
  const ship = await until(async () => {
    const { ships } = await (await fetch(`${daemon.httpUrl}api/v1/view`)).json();
    return ships.find(({ name }) => name === "NORDLYS");
  });
  expect(ship).toMatchObject({ mmsi: MMSI, sogKn: 10 });
  expect(ship.lat).toBeGreaterThan(BASE.lat + 0.02 + (599 * 5.144) / 111_300);
  play.child.kill("SIGINT");
  expect(await play.exited).toBe(0);
  expect(play.stdout).toMatch(/^Sent \d+ messages from 1 ship\.\n$/);
});

test("it keeps the log's pace, and each fix gives the second at which it is due", async () => {
  const sink = await tcpSink();
  const path = join(scratchFolder(), "log.nmea");
  const motion = { ...BASE, sogKn: 9, cogDeg: 0, headingDeg: 0, turnDegPerMin: 0, navStatus: 0, coarse: false };
  const lines = [0, 2, 30].map((second) => {
    const [sentence] = encodeReport({ kind: "position", timeMs: null, mmsi: MMSI, aisClass: "A", second, ...motion });
    return `${new Date(START_MS + 1000 * second).toISOString()} ${sentence}`;
  });
  writeFileSync(path, lines.join("\n"));
  const startS = Date.now() / 1000;
  const { stdout } = await runCli(["play", path, "--to", `tcp://127.0.0.1:${sink.port}`, "--minutes", "0.1", "--json"]);
  const endS = Date.now() / 1000;
  expect(JSON.parse(stdout)).toEqual({ sent: 2, unsent: 0, ships: 1 });
  await until(() => sink.text.split("\n").length === 3);
  const payloads = sink.text.match(/(?<=,A,)[^,]+/g);
  // The second is bits 137 to 142.
  const [first, last] = payloads.map((payload) => {
    const bits = [...payload].map((each) =>
      (((each.charCodeAt(0) - 48) % 48) + (each >= "`" ? 40 : 0)).toString(2).padStart(6, "0"),
    );
    return Number.parseInt(bits.join("").slice(137, 143), 2);
  });
  expect((last - first + 60) % 60).toBe(2);
  const firstS = Math.ceil(startS) + ((first - (Math.ceil(startS) % 60) + 60) % 60);
  expect(firstS + 2).toBeLessThanOrEqual(endS);
});

test("it plays on through a restart of the station, and owns up to what was missed", async () => {
  const sink = await tcpSink();
  const play = startCli(["play", writeLog(900), "--to", `tcp://127.0.0.1:${sink.port}`]);
  await until(() => sink.text !== "");
  sink.shut();
  await until(() => play.stderr.includes("Nothing listens"));
  sink.text = "";
  await sink.open();
  await until(() => sink.text !== "");
  play.child.kill("SIGTERM");
  expect(await play.exited).toBe(/missed/.test(play.stdout) ? 1 : 0);
  expect(play.stderr).toContain("listens again");
});

test("it names what is wrong: no station, no source to send to, or a log of other waters", async () => {
  const { configPath } = await writeConfig();
  const serial = await writeConfig({ sources: [{ type: "serial", path: "/dev/ttyUSB0" }] });
  const play = (log: string, config: string) => runCli(["play", log, "--config", config]);
  const refusal = (code: number, text: string) => ({ code, stdout: "", stderr: expect.stringContaining(text) });
  expect(await play(writeLog(3), configPath)).toEqual(refusal(1, "nothing listens at udp://127.0.0.1"));
  expect(await play(writeLog(3), serial.configPath)).toEqual(refusal(2, "Add { type: udp"));
  expect(await play(writeLog(3, { lat: 10, lon: 10 }), configPath)).toEqual(refusal(2, "no ship near"));
});
