import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { PRODUCT } from "../support/programs.js";
import { messageBreaks, schemaBreaks } from "./compare.js";
import { importBuilt, recorded } from "./recording.js";

const withoutProse = (schema) =>
  JSON.parse(JSON.stringify(schema, (key, value) => (/^(description|title|\$schema)$/.test(key) ? undefined : value)));

describe("the release's config", async () => {
  const { configSchema } = await importBuilt("config/schema.js");
  const { parseConfig } = await importBuilt("config/load.js");

  test("keeps every key, with every value that it took", () => {
    const now = withoutProse(configSchema.toJSONSchema({ io: "input", unrepresentable: "any" }));
    expect(schemaBreaks(recorded("config-schema", now), now)).toEqual([]);
  });

  const least = { bases: [{ id: "b1", lat: 54.473, lon: 12.502 }], drones: [{ id: "d1", base: "b1" }] };
  const square = (west, south) => [
    [
      [west, south],
      [west + 0.02, south],
      [west + 0.02, south + 0.02],
      [west, south + 0.02],
    ],
  ];
  const configs = {
    least,
    example: parse(readFileSync(join(PRODUCT, "config/plumewatch.yaml"), "utf8")),
    "every source and section": {
      ...least,
      sources: [
        ...["udp", "tcp", "tcp-server"].map((type, index) => ({ type, port: 10_110 + index })),
        ...["ws", "websocket", "signalk", "mqtt"].map((type) => ({ type, url: `ws://127.0.0.1/${type}` })),
        { type: "serial", path: "/dev/ttyUSB0" },
        {
          type: "aisstream",
          apiKey: { file: "key" },
          boundingBoxes: [
            [
              [54, 12],
              [55, 13],
            ],
          ],
        },
      ],
      recording: { folder: "ais" },
      mqtt: { accounts: [{ drone: "d1", password: { env: "D1" } }] },
      http: { tiles: { url: "http://127.0.0.1/{z}/{x}/{y}.png" } },
    },
    "the largest fleet": { ...least, drones: Array.from({ length: 32 }, (_, n) => ({ id: `d${n}`, base: "b1" })) },
    "sampling in a cruise layer": { ...least, inspection: { sampleHeightM: 70 } },
    "high layers": {
      ...least,
      drones: [
        { id: "d1", base: "b1", cruiseHeightM: 400 },
        { id: "d2", base: "b1" },
      ],
      inspection: { sampleHeightM: 150 },
      safety: { lowestCruiseHeightM: 200 },
    },
    polygons: {
      ...least,
      area: { type: "Polygon", coordinates: square(12.5, 54.5) },
      safety: { keepOut: { type: "MultiPolygon", coordinates: [square(12.6, 54.6)] } },
    },
    "a zone across longitude 180": {
      ...least,
      bases: [{ id: "b1", lat: -16.8, lon: 179.9 }],
      safety: { keepOut: { type: "Polygon", coordinates: square(179.99, -16.8) } },
    },
  };

  test("still loads, with the same defaults", () => {
    const load = (written) => parseConfig(written, "/etc/plumewatch");
    const then = recorded("configs", configs);
    const loaded = Object.fromEntries(Object.entries(then).map(([name, written]) => [name, load(written)]));
    const { isHttpPortChosen: _, ...defaults } = loaded.least;
    const { sources, recording, mqtt, http } = loaded["every source and section"];
    // Left out, these two now suit each ship: the 50 m of the release put drones among masts.
    const inspection = { standOffM: 50, sampleHeightM: 50, ...defaults.inspection };
    const now = { ...defaults, inspection, optional: { sources, recording, mqtt, http } };
    expect(now).toMatchObject(recorded("config-defaults", now));
  });
});

describe("the release's MQTT protocol", async () => {
  const { "asyncapi.json": api, ...schemas } = (await importBuilt("protocol/documents.js")).protocolDocuments();

  test("keeps every topic, with its direction, QoS and retention", () => {
    const topics = Object.values(api.operations).map(({ action, channel, bindings }) => [
      `${action} ${api.channels[channel.$ref.split("/").at(-1)].address}`,
      bindings.mqtt,
    ]);
    const now = Object.fromEntries(topics);
    expect(now).toMatchObject(recorded("topics", now));
  });

  test("has messages that the release reads, and reads the release's", () => {
    const named = Object.entries(schemas).map(([path, schema]) => [/(\w+)\.json/.exec(path)[1], withoutProse(schema)]);
    const now = Object.fromEntries(named);
    const breaks = Object.entries(recorded("messages", now)).flatMap(([name, then]) =>
      messageBreaks(then, now[name] ?? {}).map((text) => `${name}: ${text}`),
    );
    expect(breaks).toEqual([]);
  });
});
