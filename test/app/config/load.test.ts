import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { loadConfig, parseConfig } from "../../../src/app/config/load.js";
import { configSchema } from "../../../src/app/config/schema.js";
import { InputError } from "../../../src/foundation/common/input-error.js";
import { findShared, ROOT, scratchFolder } from "../../support/programs.js";

const MINIMAL = { bases: [{ id: "b1", lat: 54.473, lon: 12.502 }], drones: [{ id: "d1", base: "b1" }] };
const MINIMAL_YAML = "bases: [{ id: b1, lat: 54.473, lon: 12.502 }]\ndrones: [{ id: d1, base: b1 }]\n";
const square = (lon, lat) => ({
  type: "Polygon",
  coordinates: [
    [
      [lon, lat],
      [lon + 0.1, lat],
      [lon + 0.1, lat + 0.1],
      [lon, lat + 0.1],
      [lon, lat],
    ],
  ],
});

function fileWith(content, folder = scratchFolder()) {
  const path = join(folder, "station.yaml");
  writeFileSync(path, content);
  return path;
}

function refusal(load) {
  try {
    load();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  throw new Error("The config was accepted");
}

const refusalOf = (extra) => refusal(() => parseConfig({ ...MINIMAL, ...extra }, "/"));

describe("a sound config", () => {
  test("needs only bases and drones, and then listens only on loopback", () => {
    expect(parseConfig(MINIMAL, "/srv")).toMatchObject({
      sources: [{ type: "udp", host: "127.0.0.1", port: 10110 }],
      mqtt: { embedded: { host: "127.0.0.1", port: 1883 } },
      http: { host: "127.0.0.1", port: 8080 },
      database: { path: "/srv/plumewatch.db" },
      isHttpPortChosen: false,
    });
  });

  test("may use every documented section in flow style", () => {
    const path = fileWith(`
station: { id: pier }
bases: [{ id: b1, lat: -33.03, lon: -71.63 }]
area: { radiusKm: 15 }
drones:
  - { id: d1, base: b1, speedMps: 20, enduranceS: 2000, reserveS: 200, turnaroundS: 100 }
inspection: { dwellS: 90, minSpeedKn: 2, shipTypes: any, priority: equal }
sources: [{ type: udp, host: 127.0.0.1, port: 10111 }]
mqtt: { url: "mqtt://127.0.0.1:1884" }
database: { path: ./data/pier.db }
planning: { schedule: "*/5 * * * * *" }
http: { port: 8081 }
`);
    expect(loadConfig(path)).toMatchObject({
      area: { radiusKm: 15 },
      database: { path: join(path, "../data/pier.db") },
      mqtt: { url: "mqtt://127.0.0.1:1884" },
      isHttpPortChosen: true,
    });
  });

  test("includes the shipped example", () => {
    expect(loadConfig(join(ROOT, "config/plumewatch.yaml")).drones).toHaveLength(1);
  });

  const scenario = findShared("scenarios/new-york.json");
  test.skipIf(!scenario)("may be JSON", () => {
    expect(loadConfig(scenario).drones).toHaveLength(3);
  });

  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${MINIMAL_YAML}`)],
    ["CRLF", MINIMAL_YAML.replaceAll("\n", "\r\n")],
    ["UTF-16 LE", Buffer.from(`\uFEFF${MINIMAL_YAML}`, "utf16le")],
    ["UTF-16 BE", Buffer.from(`\uFEFF${MINIMAL_YAML}`, "utf16le").swap16()],
    ["no-break spaces", MINIMAL_YAML.replaceAll(" ", "\u00a0")],
    ["JSON indented with tabs", JSON.stringify(MINIMAL, null, "\t")],
    ["an empty section", `${MINIMAL_YAML}mqtt:\n  # url: mqtt://127.0.0.1\n`],
  ])("reads the same with %s", (_name, content) => {
    const folder = scratchFolder();
    expect(loadConfig(fileWith(content, folder))).toEqual(parseConfig(MINIMAL, folder));
  });

  test("takes GeoJSON and every other path from its own folder", () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, "zones"));
    writeFileSync(join(folder, "zones/area.geojson"), `\uFEFF${JSON.stringify(square(12.4, 54.5))}`);
    writeFileSync(join(folder, "zones/out.geojson"), JSON.stringify(square(12.6, 54.6)));
    const config = parseConfig(
      {
        ...MINIMAL,
        area: "zones/area.geojson",
        safety: { keepOut: "zones/out.geojson" },
        recording: { folder: "logs" },
        mqtt: { url: "mqtts://127.0.0.1", password: { file: "secret" }, tls: { ca: "ca.pem" } },
      },
      folder,
    );
    expect(config.area[0].outline[0]).toEqual({ lat: 54.5, lon: 12.4 });
    expect(config.safety.keepOut[0].outline[0]).toEqual({ lat: 54.6, lon: 12.6 });
    expect([config.recording.folder, config.mqtt.password.file, config.mqtt.tls.ca]).toEqual(
      ["logs", "secret", "ca.pem"].map((name) => join(folder, name)),
    );
  });
});

describe("a bad config", () => {
  test.each([
    [{ dornes: [] }, "dornes", "drones"],
    [{ inspection: { dwell: 5 } }, "inspection.dwell", "dwellS"],
    [{ inspection: { watch: { MMSI: [] } } }, "inspection.watch.MMSI", "mmsi"],
    [{ drones: [{ id: "d1", base: "b1", speed: 3 }] }, "drones[0].speed", "speedMps"],
    [{ area: { radiuskm: 5 } }, "area.radiuskm", "radiusKm"],
    [{ sources: [{ type: "udp", port: 1, hots: "::1" }] }, "sources[0].hots", "host"],
    [{ mqtt: { embedded: { prot: 1 } } }, "mqtt.embedded.prot", "port"],
    [{ http: { prot: 1 } }, "http.prot", "port"],
    [{ mqtt: { url: "mqtt://localhost", password: { evn: "A" } } }, "mqtt.password.evn", "env"],
  ])("with an unknown key gets the nearest known one: %j", (extra, path, nearest) => {
    expect(refusalOf(extra)).toContain(`${path}: unknown key; did you mean "${nearest}"?`);
  });

  test("gets all of its problems at once, each with its key and line", () => {
    const path = fileWith(
      `bases: [{ id: b1, lat: 54, lon: 12 }]\ndrones:\n  - id: d1\n    base: b2\nhttp: { port: "80" }\n` +
        `planning:\n  schedule: "*/90 * * * * *"\n  polcy: plan\n`,
    );
    const message = refusal(() => loadConfig(path));
    expect(message).toContain(`${path} has 4 problems`);
    expect(message).toContain("drones[0].base (line 4)");
    expect(message).toContain("http.port (line 5): must be a number");
    expect(message).toContain("planning.schedule (line 7): a step of 90 seconds would fire every 60");
    expect(message).toContain("planning.polcy (line 8)");
  });

  test.each([
    [{ bases: undefined }, "bases: is missing"],
    [{ bases: [{ id: "b1", lat: 91, lon: 0 }] }, "bases[0].lat: must be at most 90"],
    [{ bases: [{ id: "b1", lat: 1, lng: 0 }] }, 'bases[0].lng: unknown key; the nearest is "lon"'],
    [{ station: { id: 7 } }, "station.id: must be text; put it in quotes"],
    [{ area: { radiusKm: -1 } }, "area.radiusKm: must be more than 0"],
    [{ area: square(54, 120) }, "GeoJSON puts longitude first"],
    [{ area: { type: "Point", coordinates: [1, 2] } }, "area.type: must be one of Polygon"],
    [{ area: "nowhere.geojson" }, "area: cannot read /nowhere.geojson: there is no such file"],
    [{ inspection: { shipTypes: "all" } }, "must be one of commercial, merchant, any"],
    [{ sources: [{ type: "upd", port: 1 }] }, "sources[0].type: must be one of udp, tcp"],
    [{ planning: { schedule: "often" } }, "give a cron expression"],
    [{ planning: { schedule: "*/0 * * * * *" } }, "give a cron expression"],
    [{ planning: { schedule: "0-999999999 * * * * *" } }, "give a cron expression"],
    [{ planning: { schedule: "0 0 0 31 2 *" } }, "give a cron expression"],
    [{ planning: { schedule: "*/90 * * * *" } }, "a step of 90 minutes"],
    [{ mqtt: { url: "127.0.0.1:1883" } }, "mqtt.url: give an address such as"],
    [{ mqtt: { version: 5 } }, "the embedded broker speaks 3.1.1 only"],
    [{ mqtt: { accounts: [{ drone: "d9", password: { env: "A" } }] } }, "mqtt.accounts[0]: set drone to one of d1"],
  ])("is told the place and the cure: %j", (extra, expected) => {
    expect(refusalOf(extra)).toContain(expected);
  });

  test.each([
    [{ mqtt: { embedded: { host: "0.0.0.0" } } }, "mqtt.embedded.host: a broker beyond loopback needs credentials"],
    [{ mqtt: { accounts: [{ drone: "d1" }] } }, "mqtt.accounts[0]: needs a password"],
    [{ mqtt: { url: "mqtt://localhost", tls: { ca: "ca.pem" } } }, "mqtt.tls: needs an mqtts://"],
    [{ http: { host: "0.0.0.0" } }, "http.token: a port beyond loopback needs a token"],
  ])("that would let strangers in is refused: %j", (extra, expected) => {
    expect(refusalOf(extra)).toContain(expected);
  });

  test.each([
    'mqtt: { url: "mqtt://me:hunter2@127.0.0.1" }',
    'mqtt: { url: "mqtt://127.0.0.1", password: hunter2 }',
    'mqtt: { password: "hunter2 }',
    "mqtt: { password: *hunter2 }",
    "mqtt:\n  password: |hunter2",
  ])("never has its secret repeated: %s", (line) => {
    expect(refusal(() => loadConfig(fileWith(MINIMAL_YAML + line)))).not.toContain("hunter2");
  });

  test.each([
    ["is empty", "", "must hold keys"],
    ["is a list", "- 1", "must hold keys"],
    ["repeats a key", `${MINIMAL_YAML}drones: []`, "line 3, column 1"],
    ["has a schedule with no quotes", `${MINIMAL_YAML}planning:\n  schedule: */10 * * * * *`, "needs quotes"],
    ["was copied with its fence", `\`\`\`yaml\n${MINIMAL_YAML}\`\`\``, "Remove the lines of backticks"],
    ["has a comment as in C", `// pier\n${JSON.stringify(MINIMAL, null, 1)}`, "A comment starts with #"],
    ["leaves a value out", `${MINIMAL_YAML}station:\n  id:`, "station.id (line 4): is empty; give text"],
    ["is too large", `${MINIMAL_YAML}#${"x".repeat(2 ** 20)}`, "over the limit of 1 MiB"],
    ["is nested without end", "[".repeat(10_000), "nested over 64 deep"],
  ])("that %s is refused", (_name, content, expected) => {
    expect(refusal(() => loadConfig(fileWith(content)))).toContain(expected);
  });

  test("that is missing is named", () => {
    expect(refusal(() => loadConfig("nowhere.yaml"))).toMatch(
      /cannot read nowhere.yaml: there is no such file.*plumewatch init/,
    );
  });
});

test("every key is in docs/configuration.md", () => {
  const page = readFileSync(join(ROOT, "docs/configuration.md"), "utf8");
  const keys = new Set();
  JSON.stringify(z.toJSONSchema(configSchema, { io: "input", unrepresentable: "any" }), (_name, schema) => {
    // GeoJSON's own objects are the ones that are not strict.
    if (schema?.additionalProperties === false) for (const key of Object.keys(schema.properties)) keys.add(key);
    return schema;
  });
  expect(keys).toContain("allowAnonymous");
  expect([...keys].filter((key) => !new RegExp(`[\`.]${key}[\`.]`).test(page))).toEqual([]);
});
