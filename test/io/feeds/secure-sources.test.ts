import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { basename, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { parseConfig } from "../../../src/app/config/load.js";
import { mosquittoAcl } from "../../../src/io/mqtt/access.js";
import { MMSI, sentence } from "../../foundation/ais/samples.js";
import { newAuthority, OPENSSL } from "../../support/certificates.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, scratchFolder, until } from "../../support/programs.js";
import { saved } from "../logs/files.js";
import { runFeeds } from "./rig.js";

const PASSWD = findProgram("mosquitto_passwd");
const LEAST = { station: { id: "pier" }, bases: [{ id: "b1", lat: 54, lon: 12 }], drones: [{ id: "d1", base: "b1" }] };
const ACCOUNTS = [{ role: "ais-sender" }, { role: "ais-reader" }];

test.skipIf(!MOSQUITTO || !OPENSSL)("an mqtt source works on a Mosquitto with TLS and the generated ACL", async () => {
  const authority = newAuthority();
  const { cert, key } = authority.issue("broker");
  const tls = { ca: basename(authority.ca) };
  const readers = ["pier", "ais-reader", "unlisted"];
  const configAt = (url) => {
    const source = (username) => ({ type: "mqtt", url, username, password: { file: saved("secret") }, tls });
    const written = { ...LEAST, mqtt: { url, tls, accounts: ACCOUNTS }, sources: readers.map(source) };
    return parseConfig(written, dirname(authority.ca));
  };
  const [acl, passwords] = ["acl", "passwords"].map((name) => join(scratchFolder(), name));
  writeFileSync(acl, mosquittoAcl(configAt("mqtts://127.0.0.1")));
  writeFileSync(passwords, [...readers, "ais-sender", "d1"].map((name) => `${name}:secret\n`).join(""));
  execFileSync(PASSWD, ["-U", passwords]);
  const lines = [`certfile ${cert}`, `keyfile ${key}`, `acl_file ${acl}`, `password_file ${passwords}`];
  const url = `mqtts://127.0.0.1:${(await startMosquitto(lines)).port}`;

  const { sources } = configAt(url);
  const feeds = await runFeeds([...sources, { ...sources[0], tls: undefined }]);
  for (const index of readers.keys()) await feeds.inState("waiting", index);
  expect(await until(() => feeds.status()[3].error)).toMatch(/certificate/);
  for (const [index, username] of ["d1", "ais-reader", "ais-sender"].entries()) {
    const { client } = await listen(url, "unused", { username, password: "secret", ca: readFileSync(authority.ca) });
    await client.publishAsync("ais/data", sentence({ mmsi: MMSI + index }), { qos: 1 });
  }
  await until(() => readers.every((_, index) => feeds.status()[index].lines > 0));
  expect(feeds.reports).toMatchObject([{ mmsi: MMSI + 2 }]);
});

test.skipIf(!OPENSSL)("a WebSocket source trusts an authority of one's own, and shows its certificate", async () => {
  const { ca, issue } = newAuthority();
  const files = Object.entries({ ca, ...issue("server") }).map(([name, path]) => [name, readFileSync(path)]);
  const server = createServer({ ...Object.fromEntries(files), requestCert: true });
  new WebSocketServer({ server }).on("connection", (socket) => socket.send(sentence()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `wss://127.0.0.1:${server.address().port}`;
  const feeds = await runFeeds([{ type: "signalk", url, tls: { ca, ...issue("station") } }]);
  expect(await feeds.reported(1)).toMatchObject([{ mmsi: MMSI }]);
});

test.each([
  [{ tls: { ca: "ca.pem" } }, "sources[0].tls: needs an mqtts:// or wss:// address"],
  [{ topic: "#" }, "mqtt.accounts[0]: needs a source of type mqtt"],
  [{ topic: "plumewatch/v1/pier/drones/d1/order" }, "mqtt.accounts[0]: needs a source of type mqtt"],
])("a source with %j is refused", (fields, words) => {
  const url = "mqtt://127.0.0.1";
  const written = { ...LEAST, mqtt: { url, accounts: ACCOUNTS }, sources: [{ type: "mqtt", url, ...fields }] };
  expect(() => parseConfig(written, "/")).toThrow(words);
});
