// Times searches of a large history in the built daemon, and how soon a ship's turn becomes an order meanwhile.
// Usage: node bench/history.mjs [inspections]
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import mqtt from "mqtt";
import { encodeReport } from "../dist/foundation/ais/encoder.js";
import { formatCount, formatTable } from "../dist/foundation/common/text.js";
import { DAY_MS, isoTime } from "../dist/foundation/common/time.js";
import { LocalPlane } from "../dist/foundation/geo/plane.js";
import { advance } from "../dist/foundation/geo/vector.js";
import { Store } from "../dist/io/store/store.js";
import { freePort } from "./free-port.mjs";

const COUNT = Number(process.argv[2] ?? 100_000);
const SHIPS = 8000;
const DAYS = 730;
const BASE = { lat: 54.473, lon: 12.502 };
const TOPIC = "plumewatch/v1/bench/drones/d1";
const REPEATS = 20;
const ROUNDS = 8;
const TURNS_A_ROUND = 10;
const TURN_EVERY_MS = 300;
/** Keeps a searcher under the limit on requests. */
const PAUSE_MS = 25;
const WORDS = ["NORD", "BALTIC", "STAR", "OCEAN", "SPIRIT", "TRADER", "ARROW", "QUEEN", "WIND"];

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
const daysAgo = (days) => isoTime(Date.now() - days * DAY_MS).slice(0, 10);
const mmsiOf = (ship) => 211_000_000 + ship * 37;

function inspectionAt(index) {
  const ship = (index * 7919) % SHIPS;
  const time = isoTime(Date.now() - (1 - index / COUNT) * DAYS * DAY_MS);
  const verdict = index % 31 === 0 ? "suspect" : index % 7 === 0 ? "inconclusive" : "compliant";
  return {
    ...{ resultId: `d1-${index}`, drone: "d1", orderId: `d1-sortie-${index >> 2}`, time, receivedAt: time },
    ...{ mmsi: mmsiOf(ship), imo: 9_000_000 + ship, callSign: `D${ship}`, shipType: 70, lengthM: 180, beamM: 28 },
    ...{ name: `${WORDS[ship % 9]} ${WORDS[(ship >> 3) % 9]} ${ship}`, destination: "ROTTERDAM", eta: time },
    ...{ lat: 54.6, lon: 12.4, outcome: "sampled", so2Ppb: 21.4, co2Ppm: 91.8, sulphurPercent: 0.054, verdict },
    ...{ limitPercent: 0.1, uncertaintyPercent: 0.025, noxPpbPerPpm: 19, doubt: null, cause: null, simulated: true },
  };
}

const SEARCHES = {
  "The latest page": "page/history",
  "Part of a name": "page/history?ship=baltic%20star",
  "One letter, which most names have": "page/history?ship=a",
  "An IMO number": "page/history?ship=9004321",
  "A name that no ship has": "page/history?ship=zzz",
  "A name, a verdict and a year": `page/history?ship=nord&verdict=compliant&from=${daysAgo(365)}`,
  "The figures of 30 days": `api/v1/figures?from=${daysAgo(29)}`,
  "API: one ship": `api/v1/inspections?mmsi=${mmsiOf(4321)}`,
  "API: a week": `api/v1/inspections?from=${daysAgo(107)}&to=${daysAgo(101)}`,
  "API: every suspect": "api/v1/inspections?verdict=suspect",
};

async function startStation() {
  const folder = mkdtempSync(join(tmpdir(), "plumewatch-"));
  const store = new Store(join(folder, "plumewatch.db"));
  const inspections = Array.from({ length: COUNT }, (_, index) => inspectionAt(index));
  store.commit(inspections.flatMap((inspection) => ["inspection", "alerted"].map((kind) => ({ kind, inspection }))));
  store.close();
  const [feedPort, brokerPort] = [await freePort(), await freePort()];
  const config = {
    station: { id: "bench" },
    bases: [{ id: "b1", ...BASE }],
    drones: [{ id: "d1", base: "b1" }],
    inspection: { shipTypes: "any" },
    sources: [{ type: "udp", port: feedPort }],
    mqtt: { embedded: { port: brokerPort } },
    http: { port: 0 },
  };
  writeFileSync(join(folder, "plumewatch.yaml"), JSON.stringify(config));
  const cli = fileURLToPath(new URL("../dist/app/cli/main.js", import.meta.url));
  const daemon = spawn(process.execPath, [cli, "run"], { cwd: folder });
  process.on("exit", () => {
    daemon.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  const url = await new Promise((resolve, reject) => {
    createInterface(daemon.stderr).on("line", (line) => {
      if (!line.includes('"level":"info"')) console.error(line);
      else if (line.includes('"console":')) resolve(JSON.parse(line).console);
    });
    daemon.on("exit", () => reject(new Error("The daemon did not start.")));
  });
  return { url, feedPort, brokerPort };
}

/** Up to the answer's last byte. */
async function timeRequest(url) {
  const startMs = performance.now();
  const [response] = await once(get(url), "response");
  if (response.statusCode !== 200) throw new Error(`${url} gave ${response.statusCode}`);
  let bytes = 0;
  for await (const piece of response) bytes += piece.length;
  return { ms: performance.now() - startMs, bytes };
}

/** A drone on its way to a ship. Gives a function that turns the ship, and times the order that follows. */
async function startChase({ feedPort, brokerPort }) {
  const plane = new LocalPlane(BASE);
  const feed = createSocket("udp4");
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${brokerPort}`);
  client.stream.setNoDelay(true);
  await client.subscribeAsync(`${TOPIC}/order`, { qos: 1 });
  const ship = { at: { x: 0, y: 7000 }, atMs: Date.now(), cogDeg: 90 };
  const report = (cogDeg = ship.cogDeg) => {
    const velocity = plane.toVelocity(BASE, 12, ship.cogDeg);
    Object.assign(ship, { at: advance(ship.at, velocity, (Date.now() - ship.atMs) / 1000), atMs: Date.now(), cogDeg });
    const motion = { sogKn: 12, cogDeg, headingDeg: cogDeg, turnDegPerMin: 0, navStatus: 0, second: null };
    const fix = { kind: "position", mmsi: 219_000_001, aisClass: "A", coarse: false, ...plane.toLatLon(ship.at) };
    feed.send(`${encodeReport({ ...fix, ...motion })}\r\n`, feedPort, "127.0.0.1");
  };
  let order;
  const say = () => {
    const { orderId, revision } = order ?? {};
    const state = {
      time: new Date(),
      status: order ? "flying" : "ready",
      ...BASE,
      enduranceS: 2400,
      orderId,
      revision,
    };
    client.publish(`${TOPIC}/state`, JSON.stringify(state));
  };
  client.on("message", (_topic, payload) => {
    order = JSON.parse(payload);
    say();
  });
  setInterval(say, 1000);
  const reporting = setInterval(report, 1000);
  await once(client, "message");
  clearInterval(reporting);
  return async () => {
    await sleep(TURN_EVERY_MS * (0.5 + Math.random()));
    const cogDeg = ship.cogDeg === 90 ? 130 : 90;
    const startMs = performance.now();
    report(cogDeg);
    do await once(client, "message", { signal: AbortSignal.timeout(10_000) });
    while (!(Math.abs(order.visits[0]?.cogDeg - cogDeg) < 20));
    return performance.now() - startMs;
  };
}

const station = await startStation();
const timeTurn = await startChase(station);
console.log(
  `${formatCount(COUNT)} inspections of ${formatCount(SHIPS)} ships. The load average is ${loadavg()[0].toFixed(1)}.\n`,
);
const first = await timeRequest(`${station.url}page/history`);
const rows = [["The first search, which starts the thread", first.ms.toFixed(0), "", (first.bytes / 1000).toFixed(0)]];
for (const [name, path] of Object.entries(SEARCHES)) {
  const tries = [];
  while (tries.length < REPEATS) tries.push(await sleep(PAUSE_MS).then(() => timeRequest(station.url + path)));
  const timesMs = tries.map(({ ms }) => ms);
  rows.push([
    name,
    ...[0.5, 1].map((share) => percentile(timesMs, share).toFixed(0)),
    (tries[0].bytes / 1000).toFixed(0),
  ]);
}
const whole = await timeRequest(`${station.url}api/v1/inspections?format=csv`);
rows.push(["Everything, as CSV", whole.ms.toFixed(0), "", (whole.bytes / 1000).toFixed(0)]);
console.log(formatTable([["Search", "Median, ms", "Longest, ms", "kB"], ...rows]));

// The loads take turns, so that whatever else the machine does falls on all alike.
const LOADS = {
  Nothing: [],
  "Searches without end": Object.values(SEARCHES),
  "Downloads of everything": ["api/v1/inspections"],
};
const turnsMs = Object.fromEntries(Object.keys(LOADS).map((name) => [name, []]));
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, paths] of Object.entries(LOADS)) {
    const state = { isLoading: paths.length > 0 };
    const loading = (async () => {
      for (let count = 0; state.isLoading; count++)
        await timeRequest(station.url + paths[count % paths.length]).then(() => sleep(PAUSE_MS));
    })();
    for (let turn = 0; turn < TURNS_A_ROUND; turn++) turnsMs[name].push(await timeTurn());
    state.isLoading = false;
    await loading;
  }
}
const quietMs = percentile(turnsMs.Nothing, 0.5);
const turnRows = Object.entries(turnsMs).map(([name, timesMs]) => [
  name,
  ...[0.5, 0.95, 1].map((share) => percentile(timesMs, share).toFixed(1)),
  (percentile(timesMs, 0.5) / quietMs).toFixed(2),
]);
console.log(`\nFrom a ship's turn to its order, ${ROUNDS * TURNS_A_ROUND} times under each load:`);
console.log(formatTable([["Meanwhile", "Median, ms", "95 %, ms", "Longest, ms", "Median against none"], ...turnRows]));
process.exit(0);
