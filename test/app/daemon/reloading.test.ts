import { createSocket } from "node:dgram";
import { once } from "node:events";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import mqtt from "mqtt";
import { describe, expect, onTestFinished, test } from "vitest";
import { box } from "../../station/rig.js";
import { newAuthority, OPENSSL } from "../../support/certificates.js";
import { sail, startDaemon, udpSender } from "../../support/daemon.js";
import { MOSQUITTO } from "../../support/mosquitto.js";
import { freePort, ROOT, runCli, scratchFolder, until } from "../../support/programs.js";
import { getHealth, NEAR_SHIPS } from "./helpers.js";
import { SHIP, startScene } from "./live-scene.js";

const edit = (daemon, sections) => writeFileSync(daemon.configPath, JSON.stringify({ ...daemon.config, ...sections }));
const reload = (daemon, ...more) => runCli(["reload", "--config", daemon.configPath, ...more]);
const viewOf = async (daemon) => (await fetch(`${daemon.httpUrl}api/v1/view`)).json();
const statusOf = async (daemon) => (await fetch(`${daemon.httpUrl}api/v1/status`)).json();
const differences = async (daemon) => (await getHealth(daemon)).problems.filter((text) => /config file/.test(text));
const warns = (daemon, pattern) => until(async () => pattern.test((await differences(daemon)).join()), `${pattern}`);

test.skipIf(!MOSQUITTO)("a changed zone file is noticed, and a reload turns the drone in the air", async () => {
  const keepOut = join(scratchFolder(), "zones.json");
  writeFileSync(keepOut, JSON.stringify(box(-9000, -9000, -8000, -8000)));
  const scene = await startScene({ safety: { keepOut } });
  const { daemon } = scene;
  const { orderId } = await scene.launch();
  writeFileSync(keepOut, "{");
  await warns(daemon, /can't be used/);
  writeFileSync(keepOut, JSON.stringify(box(-1000, 1500, 3000, 2000)));
  await warns(daemon, /would take up safety\.keepOut\./);
  expect([scene.orders().at(-1).visits[0].via, (await getHealth(daemon)).status]).toEqual([undefined, 200]);

  const said = scene.messages.length;
  const unit = readFileSync(join(ROOT, "systemd/plumewatch.service"), "utf8");
  const words = /^ExecReload=\S+ plumewatch (.*)$/m.exec(unit)[1].replace(/\S+\.yaml/, daemon.configPath);
  expect(await runCli(words.split(" "))).toMatchObject({ code: 0, stdout: expect.stringMatching(/safety\.keepOut/) });
  const turned = await until(() => scene.orders().find(({ visits }) => visits[0]?.via));
  expect([turned.orderId, turned.visits[0].mmsi, await differences(daemon)]).toEqual([orderId, SHIP, []]);
  expect(scene.messages.slice(said).filter(({ payload }) => payload.online === false)).toEqual([]);
});

test("a bad config changes nothing, whichever part finds the fault", async () => {
  const daemon = await startDaemon();
  const taken = createSocket("udp4").bind(await freePort(), "127.0.0.1");
  onTestFinished(() => void taken.close());
  await once(taken, "listening");
  const missing = { file: "missing.secret" };
  for (const [sections, cause] of [
    [{ inspection: { dwelS: 5 } }, /dwelS.*dwellS/],
    [{ sources: [{ type: "udp", port: taken.address().port }] }, /already in use/],
    [{ sources: [{ type: "ws", url: "ws://127.0.0.1:1/", token: missing }] }, /missing\.secret/],
    [{ alerts: { webhooks: [{ url: "http://127.0.0.1:1/", secret: missing }] } }, /missing\.secret/],
    [{ mqtt: { ...daemon.config.mqtt, accounts: [{ drone: "d1", password: missing }] } }, /missing\.secret/],
    [{ http: { ...daemon.config.http, coastline: "missing.json" } }, /http\.coastline/],
    [{ bases: [{ id: "b1", lat: 40, lon: -70 }] }, /needs a restart/],
  ] as const) {
    edit(daemon, { safety: { maxWindMps: 7 }, ...sections });
    const { code, stdout, stderr } = await reload(daemon);
    expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(cause)]);
    expect((await statusOf(daemon)).wind.limitMps).toBe(12);
  }
  await warns(daemon, /differs/);
  sail(daemon, NEAR_SHIPS);
  await until(async () => (await statusOf(daemon)).shipCount === 2, "the old feed to deliver");
  writeFileSync(daemon.configPath, `# Only a comment is new.\n${JSON.stringify(daemon.config, null, 1)}`);
  await until(async () => (await differences(daemon)).length === 0, "the warning to go");
});

test("what needs a restart is named and keeps its value, and the rest is taken up", async () => {
  const daemon = await startDaemon();
  const port = await freePort();
  edit(daemon, {
    station: { id: "renamed" },
    http: { port: await freePort(), origins: ["https://pier.example"] },
    sources: [{ type: "udp", port }],
    planning: { schedule: "*/2 * * * * *", timeLimitMs: 20, launch: "approve" },
    log: { level: "debug" },
  });
  const { code, stdout } = await reload(daemon, "--json");
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      changed: ["planning.schedule", "planning.timeLimitMs", "planning.launch", "sources", "http.origins", "log.level"],
      needRestart: ["station.id", "http.port"],
    },
  ]);
  expect(await differences(daemon)).toEqual([expect.stringMatching(/Only a restart.* station\.id, http\.port\./)]);
  expect((await fetch(daemon.httpUrl, { headers: { origin: "https://pier.example" } })).status).toBe(200);
  sail({ ...daemon, send: udpSender(port) }, NEAR_SHIPS);
  await until(async () => (await statusOf(daemon)).shipCount === 2, "the new feed to deliver");
  expect(await statusOf(daemon)).toMatchObject({ station: "test", launch: "approve" });
  expect((await viewOf(daemon)).notices.map(({ text }) => text).join()).toContain("from cli 127.0.0.1: Reloaded");
});

test("SIGHUP reloads, and the station outlives one with a bad config", async () => {
  const daemon = await startDaemon();
  writeFileSync(daemon.configPath, "bases: [");
  daemon.process.child.kill("SIGHUP");
  await until(() => daemon.log().some(({ msg }) => /SIGHUP: Nothing has changed.*not valid YAML/.test(msg)));
  edit(daemon, { safety: { maxWindMps: 7 } });
  daemon.process.child.kill("SIGHUP");
  await until(async () => (await statusOf(daemon)).wind.limitMps === 7);
});

test("the embedded broker lets in a new drone, and drops only a client whose password has changed", async () => {
  const folder = scratchFolder();
  const accountOf = (drone, password = `password of ${drone}`) => {
    writeFileSync(join(folder, drone), password);
    return { drone, password: { file: join(folder, drone) } };
  };
  const embedded = { port: await freePort() };
  const sectionsFor = (ids) => ({
    drones: ids.map((id) => ({ id, base: "b1" })),
    mqtt: { embedded, accounts: ids.map((id) => accountOf(id)) },
  });
  const daemon = await startDaemon(sectionsFor(["d1", "d2", "d3"]));
  const connect = async (username, password = `password of ${username}`) => {
    const client = await mqtt.connectAsync(daemon.mqttUrl, { username, password, reconnectPeriod: 0 });
    onTestFinished(() => void client.end(true));
    return client;
  };
  const report = (client, status) => {
    const state = { time: new Date(), status, ...daemon.config.bases[0], enduranceS: 2400 };
    client.publish(`plumewatch/v1/test/drones/${client.options.username}/state`, JSON.stringify(state));
    return until(async () => (await statusOf(daemon)).drones.some((each) => each.status === status));
  };
  const [kept, changed, flying] = [await connect("d1"), await connect("d2"), await connect("d3")];
  const orders = [];
  await flying.on("message", (_, payload) => orders.push(JSON.parse(payload))).subscribeAsync("+/+/+/+/d3/order");
  await report(flying, "flying");

  edit(daemon, sectionsFor(["d1", "d2", "d4"]));
  accountOf("d2", "another password");
  expect((await reload(daemon)).code).toBe(0);
  await until(() => !changed.connected && orders.length > 0, "d2 to be dropped, and d3 recalled");
  expect([kept.connected, flying.connected, orders[0].visits]).toEqual([true, true, []]);
  await expect(connect("d2")).rejects.toThrow(/authori/);
  await connect("d2", "another password");
  await report(await connect("d4"), "ready");
});

describe.skipIf(!OPENSSL)("a renewed certificate", () => {
  test("is served after a reload, which the command can ask for over the old one", async () => {
    const authority = newAuthority();
    const [tls, renewed] = [authority.issue("first"), authority.issue("second")];
    const daemon = await startDaemon({ http: { port: await freePort(), tls } });
    const served = () => JSON.parse(readFileSync(`${daemon.databasePath}-address`, "utf8")).certificateSha256;
    const first = served();
    copyFileSync(renewed.cert, tls.cert);
    expect(await reload(daemon)).toMatchObject({ code: 2, stderr: expect.stringContaining("a key that matches") });
    copyFileSync(renewed.key, tls.key);
    expect(await reload(daemon)).toMatchObject({ code: 0, stdout: expect.stringContaining("http.tls.cert") });
    // Neither the file nor the address now vouches for the first certificate.
    expect(served()).not.toBe(first);
    expect((await runCli(["pause", "--config", daemon.configPath])).code).toBe(0);
  });
});
