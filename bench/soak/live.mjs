import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import mqtt from "mqtt";
import { loadConfig } from "../../dist/app/config/load.js";
import { startSimulatedDrone } from "../../dist/app/drone/configured.js";
import { wrapDeg } from "../../dist/foundation/geo/plane.js";
import { droneTopic } from "../../dist/foundation/protocol/topics.js";
import { brokerUrl } from "../../dist/io/mqtt/endpoint.js";
import { BASE, Crowd, SHIP_COUNT } from "./crowd.mjs";

const CLI = fileURLToPath(new URL("../../dist/app/cli/main.js", import.meta.url));
const DRONES = ["d1", "d2", "d3", "d4", "d5", "d6"];
const TURN_DEG = 60;
/** Each drone's next ship turns this often. A turn with no answer by the next counts as never answered. */
const TURN_EVERY_MS = 3000;

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** The built daemon on default settings, with a TCP feed that carries a sentence from every ship each second. */
export async function live(seconds) {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-soak-"));
  const [feed, probe] = [createServer({ noDelay: true }), createServer()];
  const configPath = join(folder, "plumewatch.yaml");
  const settings = {
    bases: [{ id: "b1", ...BASE }],
    drones: DRONES.map((id) => ({ id, base: "b1" })),
    inspection: { shipTypes: "any" },
    sources: [{ type: "tcp", port: await listening(feed) }],
    mqtt: { embedded: { port: await listening(probe) } },
    http: { port: 0 },
  };
  probe.close();
  writeFileSync(configPath, JSON.stringify(settings));
  const connection = once(feed, "connection");
  const daemon = spawn(process.execPath, [CLI, "run", "--config", configPath], {
    stdio: ["ignore", "inherit", "pipe"],
  });
  const stops = [];
  try {
    const url = await consoleUrl(daemon);
    const crowd = new Crowd((await connection)[0]);
    stops.push(() => crowd.stop());
    const config = loadConfig(configPath);
    const orders = await watchOrders(config, stops);
    for (const id of DRONES) {
      const drone = await startSimulatedDrone(config, id, { stateFolder: join(folder, id), log: () => {} });
      stops.push(() => drone.stop());
    }
    console.log(
      `Live for ${seconds} s: ${SHIP_COUNT} ships, ${SHIP_COUNT} sentences a second, ${DRONES.length} drones`,
    );
    return await measure({ daemon, url, crowd, orders, seconds });
  } finally {
    for (const stop of stops) await stop();
    feed.close();
    if (daemon.kill()) await once(daemon, "exit");
    rmSync(folder, { recursive: true });
  }
}

function consoleUrl(daemon) {
  return new Promise((resolve, reject) => {
    daemon.on("exit", () => reject(new Error("The daemon stopped")));
    createInterface(daemon.stderr).on("line", (line) => {
      if (!line.includes('"level":"info"')) console.error(line);
      else if (line.includes('"console"')) resolve(JSON.parse(line).console);
    });
  });
}

/** Each drone's latest order, as it comes off the broker, and a hook for the next. */
async function watchOrders(config, stops) {
  const client = await mqtt.connectAsync(brokerUrl(config.mqtt));
  stops.push(() => client.endAsync(true));
  client.stream.setNoDelay(true);
  const orders = new Map(DRONES.map((id) => [id, { latest: undefined, onNext: undefined }]));
  client.on("message", (topic, payload) => {
    const entry = orders.get(topic.split("/").at(-2));
    entry.latest = JSON.parse(payload);
    entry.onNext?.();
  });
  await client.subscribeAsync(droneTopic(config.station.id, "+", "order"), { qos: 1 });
  return orders;
}

/** From writing a ship's first sentence on a new course to an order with that course, or without that ship. */
async function timeTurn(crowd, entry, turnDeg) {
  const { mmsi } = entry.latest.visits[0];
  const startMs = performance.now();
  const courseDeg = crowd.turn(mmsi, turnDeg);
  let tookMs = Number.POSITIVE_INFINITY;
  entry.onNext = () => {
    const visit = entry.latest.visits.find((each) => each.mmsi === mmsi);
    const isAnswer = !visit || Math.abs(wrapDeg(visit.cogDeg - courseDeg)) < TURN_DEG / 2;
    if (isAnswer) tookMs = Math.min(tookMs, performance.now() - startMs);
  };
  await sleep(TURN_EVERY_MS);
  return tookMs;
}

async function scrape(url) {
  const text = await (await fetch(`${url}metrics`)).text();
  return (name) => Number(new RegExp(`^${name}(?:\\{.*\\})? (\\S+)`, "m").exec(text)[1]);
}

async function measure({ daemon, url, crowd, orders, seconds }) {
  for (let waitedS = 0; ![...orders.values()].every(({ latest }) => latest?.visits.length); waitedS++) {
    if (waitedS === 120) throw new Error("Some drones were never given an order");
    await sleep(1000);
  }
  // Each scrape starts the event loop's histogram afresh.
  const before = await scrape(url);
  const [startMs, sentBefore] = [performance.now(), crowd.sent];
  const turnsMs = [];
  const keepTurning = async (entry, index) => {
    await sleep((index * TURN_EVERY_MS) / DRONES.length + index * 37);
    for (let sign = 1; performance.now() < startMs + seconds * 1000; sign = -sign) {
      if (entry.latest.visits.length > 0) turnsMs.push(await timeTurn(crowd, entry, sign * TURN_DEG));
      else await sleep(TURN_EVERY_MS);
    }
  };
  await Promise.all([...orders.values()].map(keepTurning));
  const [tookS, after] = [(performance.now() - startMs) / 1000, await scrape(url)];
  const perS = Math.round((crowd.sent - sentBefore) / tookS);
  crowd.stop();
  await sleep(2000);
  const settled = await scrape(url);
  // A ship that turns reports twice in a moment, and the feed takes a second sentence that is the same for a repeat.
  const decoded = settled("plumewatch_feed_reports_total") + settled("plumewatch_feed_duplicates_total");

  const peakMb = (Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${daemon.pid}/status`, "utf8"))[1]) * 1024) / 1e6;
  const [loopMs, worstMs] = ["p99", "max"].map((name) => after(`nodejs_eventloop_lag_${name}_seconds`) * 1000);
  turnsMs.sort((a, b) => a - b);
  const [medianMs, turnMs] = [0.5, 0.99].map((share) => turnsMs[Math.ceil(turnsMs.length * share) - 1]);
  const cpuS = after("process_cpu_seconds_total") - before("process_cpu_seconds_total");
  console.log(
    `The daemon used ${Math.round((100 * cpuS) / tookS)} % of a core. Load average: ${loadavg()[0].toFixed(1)}`,
  );
  const ships = after("plumewatch_ships");
  return [
    {
      met: decoded === crowd.sent && ships === SHIP_COUNT,
      text: `no loss: ${decoded} of ${crowd.sent} sentences, at ${perS} a second, ${ships} ships`,
    },
    { met: peakMb < 200, text: `under 200 MB: ${peakMb.toFixed(0)} MB resident at the peak` },
    {
      met: loopMs < 50,
      text: `event-loop delay under 50 ms: p99 ${loopMs.toFixed(0)} ms, worst ${worstMs.toFixed(0)} ms, both with the 10 ms of the probe`,
    },
    {
      met: turnMs < 250,
      text: `turn to order under 250 ms: p99 ${turnMs.toFixed(0)} ms, median ${medianMs.toFixed(0)} ms, of ${turnsMs.length} turns`,
    },
  ];
}
