import { expect, test } from "vitest";
import { changesBetween } from "../../../src/app/config/changes.js";
import { parseConfig } from "../../../src/app/config/load.js";

const LEAST = { bases: [{ id: "b1", lat: 54, lon: 12 }], drones: [{ id: "d1", base: "b1" }] };
const ACCOUNTS = [{ drone: "d1", password: { env: "A" } }];
const TLS = { cert: "a.pem", key: "a.key" };

function between(before, after) {
  const [running, wanted] = [before, after].map((each) => parseConfig({ ...LEAST, ...each }, "/etc"));
  return changesBetween({ config: running, comparable: running }, { config: wanted, comparable: wanted });
}

test.each([
  [{}, { safety: { maxWindMps: 12 }, http: { port: 8080 } }, [], []],
  [
    {},
    { safety: { radioRangeKm: 5 }, log: { level: "warn", format: "json" } },
    ["safety.radioRangeKm", "log.level"],
    ["log.format"],
  ],
  [{ http: { token: { env: "A" } } }, { http: { token: { file: "a" } } }, [], ["http.token"]],
  [{}, { http: { tls: TLS } }, [], ["http.tls"]],
  [{ http: { tls: TLS } }, {}, [], ["http.tls"]],
  [{ http: { tls: TLS } }, { http: { tls: { ...TLS, cert: "b.pem" } } }, ["http.tls.cert"], []],
  [{}, { mqtt: { accounts: ACCOUNTS } }, ["mqtt.accounts"], []],
  [
    { mqtt: { embedded: { tls: TLS } } },
    { mqtt: { embedded: { tls: { ...TLS, ca: "ca.pem" } } } },
    [],
    ["mqtt.embedded.tls"],
  ],
])("from %j to %j, a reload takes up %j and leaves %j", (before, after, live, needRestart) => {
  expect(between(before, after)).toMatchObject({ live, needRestart });
});

test("a broker that stays open to the network until a restart keeps its accounts until then", () => {
  const { next, needRestart } = between({ mqtt: { embedded: { host: "0.0.0.0" }, accounts: ACCOUNTS } }, {});
  expect(needRestart).toEqual(["mqtt.embedded.host", "mqtt.accounts"]);
  expect(next.config.mqtt).toMatchObject({ embedded: { host: "0.0.0.0" }, accounts: ACCOUNTS });
});
