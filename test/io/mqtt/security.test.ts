import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import mqtt from "mqtt";
import { describe, expect, onTestFinished, test } from "vitest";
import { MAX_MESSAGE_BYTES, MAX_SUBSCRIPTIONS, MESSAGE_BURST } from "../../../src/foundation/link/message-limits.js";
import { mosquittoAcl } from "../../../src/io/mqtt/access.js";
import { brokerUrl, droneEndpoint, stationEndpoint } from "../../../src/io/mqtt/endpoint.js";
import { newAuthority, OPENSSL } from "../../support/certificates.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, freePort, scratchFolder, until } from "../../support/programs.js";
import { configWith, ROOT_TOPIC, secretFile, startStationLink, state } from "./station.js";

const PASSWD = findProgram("mosquitto_passwd");
const login = (username) => ({ username, password: `secret-of-${username}` });
const accounts = () => [
  { drone: "d1", password: secretFile("secret-of-d1") },
  { drone: "d2", password: secretFile("secret-of-d2") },
  { role: "observer", password: secretFile("secret-of-observer") },
  { role: "wind", password: secretFile("secret-of-wind") },
  { role: "bridge", password: secretFile("secret-of-bridge") },
];

async function connectOnce(url, options) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0, ...options }, false);
  onTestFinished(() => client.endAsync(true));
  return client.on("error", () => {});
}

/** Resolves when the broker has dealt with the message: by taking it, or by dropping its sender. */
async function publishAs(url, options, topic, payload) {
  const client = await connectOnce(url, options);
  await new Promise((resolve) => client.on("close", resolve).publish(topic, payload, { qos: 1 }, resolve));
}

async function embeddedWithAccounts() {
  return configWith({ embedded: { port: await freePort() }, accounts: accounts() });
}

async function mosquittoWithAcl() {
  const [acl, passwords] = ["acl", "passwords"].map((name) => join(scratchFolder(), name));
  const withUrl = (url) => configWith({ url, password: secretFile("secret-of-pier"), accounts: accounts() });
  writeFileSync(acl, mosquittoAcl(withUrl("mqtt://127.0.0.1")));
  const names = ["pier", "d1", "d2", "observer", "wind", "bridge"];
  writeFileSync(passwords, names.map((name) => `${name}:secret-of-${name}\n`).join(""));
  execFileSync(PASSWD, ["-U", passwords]);
  return withUrl((await startMosquitto([`acl_file ${acl}`, `password_file ${passwords}`])).url);
}

describe.for([
  { name: "the embedded broker", start: embeddedWithAccounts, skip: false },
  { name: "Mosquitto with the generated ACL", start: mosquittoWithAcl, skip: !MOSQUITTO },
])("$name", ({ start, skip }) => {
  const it = test.skipIf(skip);

  it("refuses a client with no password, a wrong one, or another's", async () => {
    const config = await start();
    const { lines } = await startStationLink(config);
    const url = brokerUrl(config.mqtt);
    for (const options of [{}, { username: "d1" }, { ...login("d2"), username: "d1" }, login("stranger")]) {
      await expect(connectOnce(url, options)).rejects.toThrow(/refused/i);
    }
    expect((await connectOnce(url, droneEndpoint(config, "d1").options)).connected).toBe(true);
    expect(lines.join()).not.toContain("secret-of");
  });

  it("lets each client publish only on its own topics", async () => {
    const config = await start();
    const { heard, events } = await startStationLink(config);
    const url = brokerUrl(config.mqtt);
    const observer = await listen(url, "#", login("observer"));
    const forbidden = [
      "drones/d2/state",
      "drones/d2/order",
      "drones/d1/order",
      "drones/d1/receipt",
      "airspace",
      "wind",
    ];
    for (const topic of forbidden) await publishAs(url, login("d1"), `${ROOT_TOPIC}/${topic}`, '{"forged":true}');
    for (const user of ["observer", "wind", "bridge"]) {
      await publishAs(url, login(user), `${ROOT_TOPIC}/drones/d1/order`, '{"forged":true}');
    }
    await publishAs(url, login("wind"), `${ROOT_TOPIC}/wind`, '{"speedMps":3,"fromDeg":90}');
    await publishAs(url, login("d1"), `${ROOT_TOPIC}/drones/d1/state`, state());
    await until(() => observer.named("state").length > 0 && heard().length > 0);
    expect(observer.messages.filter(({ payload }) => payload.forged)).toEqual([]);
    expect(heard()).toEqual(["d1/state"]);
    expect(events.find(({ kind }) => kind === "report").report.speedMps).toBe(3);
  });

  it("lets a drone read only what is meant for it, even through a wildcard", async () => {
    const config = await start();
    const { link } = await startStationLink(config);
    const drone = await listen(brokerUrl(config.mqtt), "#", login("d1"));
    const topics = [
      "drones/d2/order",
      "drones/d2/receipt",
      "alert",
      "airspace",
      "drones/d1/receipt",
      "drones/d1/order",
    ];
    for (const topic of topics) link.publish({ topic: `${ROOT_TOPIC}/${topic}`, payload: {}, retain: false });
    await until(() => drone.named("order").length > 0 && drone.named("connection").length > 0);
    const got = new Set(drone.messages.map(({ topic }) => topic.slice(ROOT_TOPIC.length + 1)));
    expect(got).toEqual(new Set(["connection", "airspace", "drones/d1/receipt", "drones/d1/order"]));
  });
});

test.skipIf(!MOSQUITTO)("the generated ACL lets a bridge bring in the neighbours' shares", async () => {
  const config = await mosquittoWithAcl();
  const { events } = await startStationLink(config);
  const claims = JSON.stringify({ time: new Date().toISOString(), claims: [] });
  await publishAs(config.mqtt.url, login("bridge"), "plumewatch/v1/next/share/claims", claims);
  expect(await until(() => events.find(({ kind }) => kind === "claims"))).toMatchObject({ station: "next" });
});

test("neither the station nor a drone will use a broker beyond loopback without credentials of its own", () => {
  const url = "mqtt://broker.example";
  const config = configWith({ url, accounts: accounts().slice(0, 1) });
  expect(() => stationEndpoint(config)).toThrow("beyond loopback needs credentials");
  expect(() => droneEndpoint(config, "d2")).toThrow("give d2 a password");
  expect(droneEndpoint(config, "d1").options).toMatchObject(login("d1"));
  expect(stationEndpoint(configWith({ url, allowAnonymous: true })).url).toBe(url);
});

describe("the embedded broker", () => {
  async function open() {
    const config = configWith({ embedded: { port: await freePort() } });
    return { ...(await startStationLink(config)), url: brokerUrl(config.mqtt), port: config.mqtt.embedded.port };
  }

  test("with no accounts still takes orders from the station alone, even as a last will", async () => {
    const { url, logged, link } = await open();
    const topic = `${ROOT_TOPIC}/drones/d1/order`;
    const drone = await listen(url, topic);
    const doomed = await connectOnce(url, { will: { topic, payload: '{"forged":true}' } });
    doomed.stream.destroy();
    await publishAs(url, {}, topic, '{"forged":true}');
    await logged(`may not publish on ${topic}`);
    link.publish({ topic, payload: { real: true }, retain: false });
    expect(await until(() => drone.named("order")[0])).toEqual({ real: true });
  });

  test("does not let one drone throw another off by taking its client id", async () => {
    const config = await embeddedWithAccounts();
    const { heard } = await startStationLink(config);
    const first = await connectOnce(brokerUrl(config.mqtt), { ...login("d1"), clientId: "same" });
    await connectOnce(brokerUrl(config.mqtt), { ...login("d2"), clientId: "same" });
    first.publish(`${ROOT_TOPIC}/drones/d1/state`, state());
    expect(await until(() => heard()[0])).toBe("d1/state");
  });

  test("drops a client as soon as it announces a packet that is too large", async () => {
    const { port, logged } = await open();
    const socket = connect(port, "127.0.0.1").on("error", () => {});
    socket.resume().write(Buffer.from([0x10, 0xff, 0xff, 0xff, 0x7f]));
    await logged(`a packet is over ${MAX_MESSAGE_BYTES} bytes`);
    await until(() => socket.destroyed);
  });

  test("drops a client that floods it, and serves the others", async () => {
    const { url, logged, heard } = await open();
    const flooder = await connectOnce(url, {});
    for (let count = 0; count < 20 * MESSAGE_BURST; count++) flooder.publish("noise", "noise");
    await logged("packets a second");
    await publishAs(url, {}, `${ROOT_TOPIC}/drones/d2/state`, state());
    expect(await until(() => heard()[0])).toBe("d2/state");
  });

  test("limits a client's subscriptions", async () => {
    const client = await connectOnce((await open()).url, {});
    await client.subscribeAsync(Array.from({ length: MAX_SUBSCRIPTIONS }, (_, index) => `topic/${index}`));
    await expect(client.subscribeAsync("one/more")).rejects.toThrow();
  });

  test("keeps no orders for a drone that is away, even if it asks for that", async () => {
    const { url, link } = await open();
    const topic = `${ROOT_TOPIC}/drones/d1/order`;
    const session = { clientId: "d1", clean: false };
    await (await listen(url, topic, session)).client.endAsync();
    const witness = await listen(url, topic);
    link.publish({ topic, payload: { revision: 1 }, retain: false });
    await until(() => witness.messages.length > 0);
    const drone = await listen(url, topic, session);
    link.publish({ topic, payload: { revision: 2 }, retain: false });
    expect(await until(() => drone.named("order")[0])).toEqual({ revision: 2 });
  });

  test("loses nothing when messages of both qualities come in one burst", async () => {
    const { url, heard } = await open();
    const client = await connectOnce(url, {});
    client.stream.cork();
    for (let count = 0; count < 100; count++) {
      client.publish(`${ROOT_TOPIC}/drones/d1/state`, state(), { qos: count % 2, retain: count % 3 === 0 });
    }
    client.stream.uncork();
    await client.publishAsync(`${ROOT_TOPIC}/drones/d2/state`, state(), { qos: 1 });
    await client.publishAsync(`${ROOT_TOPIC}/drones/d2/connection`, '{"online":true}', { qos: 1 });
    await until(() => heard().includes("d2/connection"));
    expect(heard().filter((name) => name === "d1/state")).toHaveLength(100);
  });
});

describe.skipIf(!OPENSSL)("TLS", () => {
  const contents = (files) => Object.fromEntries(Object.entries(files).map(([key, path]) => [key, readFileSync(path)]));

  test("on the embedded broker, a client is who its certificate says, and no one without one gets in", async () => {
    const { ca, issue } = newAuthority();
    const embedded = { port: await freePort(), tls: { ca, ...issue("broker") } };
    const config = configWith({ embedded, tls: { ca }, accounts: [{ drone: "d1", ...issue("d1") }] });
    const { heard, logged } = await startStationLink(config);
    const { url, options } = droneEndpoint(config, "d1");
    for (const files of [{}, newAuthority().issue("d1"), issue("stranger")]) {
      await expect(connectOnce(url, { ...contents({ ca, ...files }), username: "d1" })).rejects.toThrow();
    }
    await publishAs(url, { ...options, username: "d2" }, `${ROOT_TOPIC}/drones/d2/state`, state());
    await logged("may not publish");
    await publishAs(url, options, `${ROOT_TOPIC}/drones/d1/state`, state());
    expect(await until(() => heard()[0])).toBe("d1/state");
  });

  test.skipIf(!MOSQUITTO)("the station shows Mosquitto its certificate, and checks Mosquitto's", async () => {
    const { ca, issue } = newAuthority();
    const { cert, key } = issue("broker");
    const lines = [`cafile ${ca}`, `certfile ${cert}`, `keyfile ${key}`, "require_certificate true"];
    const { port } = await startMosquitto([...lines, "use_identity_as_username true"]);
    const statusWith = async (tls) =>
      (await startStationLink(configWith({ url: `mqtts://127.0.0.1:${port}`, tls }))).link.status();
    const own = issue("pier");
    expect(await statusWith({ ca, ...own })).toMatchObject({ connected: true });
    expect(await statusWith({ ca })).toMatchObject({ connected: false });
    expect((await statusWith({ ca: newAuthority().ca, ...own })).error).toContain("certificate");
    await expect(statusWith({ ca, cert: own.cert, key })).rejects.toThrow("mqtt.tls: give readable PEM files");
  });
});
