import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { BASE, sail, startDaemon, writeConfig } from "../support/daemon.js";
import { listen } from "../support/mosquitto.js";
import { runCli, until } from "../support/programs.js";
import { shapeBreaks, shapeOf } from "./compare.js";
import { IS_RECORDING, recorded, recordedPath } from "./recording.js";

const ROOT_TOPIC = "plumewatch/v1/test";
const SETTINGS = {
  drones: [
    { id: "d1", base: "b1" },
    { id: "d2", base: "b1" },
  ],
  cooperation: { neighbours: ["next"] },
  safety: { maxClockSkewS: 60 },
};
/** A station that was killed leaves its last commits in the log. */
const DATABASE_FILES = ["", "-wal"];

/** A controller written against the release: it takes its first order, and reports a suspect reading. */
async function flyOneVisit(daemon) {
  const { client, messages, named } = await listen(daemon.mqttUrl);
  const publish = (topic, payload) => client.publish(topic, JSON.stringify(payload), { qos: 1 });
  const send = (name, payload) => publish(`${ROOT_TOPIC}/drones/d1/${name}`, payload);
  const timer = setInterval(() => {
    const { orderId, revision } = named("order").at(-1) ?? {};
    if (orderId) send("ack", { orderId, revision, accepted: true });
    const status = orderId ? "flying" : "ready";
    send("state", { time: new Date(), status, ...BASE, enduranceS: 2400, orderId, revision });
  }, 300);
  onTestFinished(() => clearInterval(timer));

  publish(`${ROOT_TOPIC}/wind`, { speedMps: 3, fromDeg: 200 });
  const inspections = [{ station: "next", mmsi: 211000009, time: new Date(), verdict: "compliant", simulated: false }];
  publish("plumewatch/v1/next/share/inspections", { time: new Date(), inspections });
  const { orderId, visits } = await until(() => named("order").find((order) => order.visits.length === 2));
  await until(async () => (await (await fetch(`${daemon.httpUrl}api/v1/status`)).json()).drones[0].status === "flying");
  const reading = { outcome: "sampled", so2Ppb: 90, co2Ppm: 40 };
  send("result", { resultId: "r1", orderId, mmsi: visits[0].mmsi, time: new Date(), ...reading });
  await until(() => named("receipt")[0] && named("alert")[0] && named("health")[0] && named("claims")[0]);
  await until(() => messages.some(({ topic }) => topic === `${ROOT_TOPIC}/share/inspections`));
  const own = messages.filter(({ topic }) => topic.startsWith(ROOT_TOPIC) && !/(state|ack|result|wind)$/.test(topic));
  const bySize = own.toSorted((a, b) => JSON.stringify(a).length - JSON.stringify(b).length);
  return Object.fromEntries(bySize.map(({ topic, payload }) => [topic, shapeOf(payload)]));
}

/** Each of the station's own metrics, as its type and its labels. */
function metricsOf(text) {
  const metrics = [...text.matchAll(/^# TYPE (plumewatch_\w+) (\w+)\n(?:\w+\{(\w+)=)?/gm)];
  return Object.fromEntries(metrics.map(([, name, type, label]) => [name, [type, label].join(" ").trim()]));
}

async function answersOf(daemon) {
  const answers = {};
  const ask = async (name, path, options?) => {
    const response = await fetch(daemon.httpUrl + path, options);
    answers[name] = { ...shapeOf(await response.json()), httpStatus: String(response.status) };
  };
  for (const path of ["healthz", "api/v1/status", "api/v1/view"]) await ask(`GET /${path}`, path);
  answers.metrics = metricsOf(await (await fetch(`${daemon.httpUrl}metrics`)).text());
  answers.page = (await fetch(daemon.httpUrl)).headers.get("content-type");
  await ask("POST with no token", "api/v1/commands", { method: "POST", body: '{"name":"pause"}' });
  const headers = { authorization: `Bearer ${daemon.token()}` };
  for (const command of [
    ...["inspect", "clear", "ignore"].map((name) => ({ name, mmsi: 211000002 })),
    ...["ground", "unground", "approve"].map((name) => ({ name, drone: "d2" })),
    ...["pause", "resume", "launch"].map((name) => ({ name })),
    { name: "recall", drone: "d9" },
  ]) {
    const body = JSON.stringify(command);
    await ask(`POST ${Object.values(command).join(" ")}`, "api/v1/commands", { method: "POST", headers, body });
  }
  for (const line of ["status", "ships", "ground d2", "recall"]) {
    const { code, stdout } = await runCli([...line.split(" "), "--json", "--config", daemon.configPath]);
    answers[line] = { [`exit ${code}`]: shapeOf(JSON.parse(stdout)) };
  }
  return answers;
}

test("a running station keeps the release's messages, routes, metrics and commands", async () => {
  const daemon = await startDaemon(SETTINGS);
  sail(daemon, [
    { mmsi: 211000001, x: 60, y: 80, sogKn: 4, cogDeg: 90 },
    { mmsi: 211000002, x: 900, y: 1500, sogKn: 4, cogDeg: 90 },
  ]);
  const now = { ...(await flyOneVisit(daemon)), ...(await answersOf(daemon)) };
  expect(shapeBreaks(recorded("station", now), now)).toEqual([]);
  if (!IS_RECORDING) return;
  await daemon.kill();
  for (const end of DATABASE_FILES) {
    writeFileSync(recordedPath(`station.sqlite${end}.gz`), gzipSync(readFileSync(daemon.databasePath + end)));
  }
});

/** A config for a copy of the release's database, which is never too old to keep. */
async function restored() {
  const { config, folder } = await writeConfig(SETTINGS);
  for (const end of DATABASE_FILES) {
    writeFileSync(config.database.path + end, gunzipSync(readFileSync(recordedPath(`station.sqlite${end}.gz`))));
  }
  return { folder, database: { ...config.database, keepDays: 36_500 } };
}

async function reportsOf(folder) {
  const reports = {};
  for (const line of ["export --json", "export --format geojson", "plans 1 --json", "plans --sorties --json"]) {
    const { stdout, stderr, code } = await runCli(line.split(" "), { cwd: folder });
    expect(code, stderr).toBe(0);
    reports[line] = JSON.parse(stdout);
  }
  const [header, row] = (await runCli(["export"], { cwd: folder })).stdout
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return { ...reports, csv: Object.fromEntries(header.map((name, index) => [`${index} ${name}`, row[index]])) };
}

test("the release's database gives the same reports, before any station has run on it", async () => {
  const now = await reportsOf((await restored()).folder);
  expect(now["export --json"]).not.toEqual([]);
  expect(now).toMatchObject(recorded("reports", now));
});

function rowsOf(path, tables?) {
  const database = new Sqlite(path, { readonly: true });
  onTestFinished(() => void database.close());
  const names = tables ?? database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  return Object.fromEntries(names.map((name) => [name, database.prepare(`SELECT * FROM ${name}`).all()]));
}

test("a station takes up the release's database with every row, and with what the operator had ordered", async () => {
  const { controls, ...then } = rowsOf((await restored()).database.path);
  const daemon = await startDaemon({ ...SETTINGS, database: (await restored()).database });
  const view = await (await fetch(`${daemon.httpUrl}api/v1/view`)).json();
  expect(view).toMatchObject({
    paused: true,
    drones: [{ grounded: false }, { grounded: true }],
    results: [{ resultId: "r1", verdict: "suspect" }],
  });
  const now = rowsOf(daemon.databasePath, ["controls", ...Object.keys(then)]);
  expect(JSON.parse(now.controls[0].controls)).toMatchObject(JSON.parse(controls[0].controls));
  for (const [table, rows] of Object.entries(then)) {
    expect(rows, table).not.toEqual([]);
    // The station goes on with what was unfinished.
    for (const { closed_at: _, recalled: __, alert_owed: ___, ...row } of rows) {
      expect(now[table]).toContainEqual(expect.objectContaining(row));
    }
  }
});
