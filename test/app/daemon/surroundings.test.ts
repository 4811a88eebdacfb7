import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { KNOT_MPS } from "../../../src/foundation/geo/vector.js";
import { airspaceSchema } from "../../../src/foundation/protocol/messages.js";
import { AISSTREAM_POSITION, aisstreamFrame, MMSI, nmea } from "../../foundation/ais/samples.js";
import { webSocketServer } from "../../io/feeds/rig.js";
import { saved } from "../../io/logs/files.js";
import { BASE, sail, startDaemon } from "../../support/daemon.js";
import { listen } from "../../support/mosquitto.js";
import { scratchFolder, until } from "../../support/programs.js";
import { getHealth, NEAR_SHIPS, playReadyDrone } from "./helpers.js";

const viewOf = async (daemon) => (await fetch(`${daemon.httpUrl}api/v1/view`)).json();

test("a fixed anemometer's gale holds the launch, and its calm lets it go", async () => {
  const daemon = await startDaemon({ windSensor: { northOffsetDeg: 10 }, safety: { windCalmS: 0 } });
  const blow = (speed) => daemon.send([nmea(`IIMWV,120,R,${speed},M,A`)]);
  const { named } = await playReadyDrone(daemon);
  sail(daemon, NEAR_SHIPS);
  await until(() => blow("025.10") ?? named("state").length > 6, "a few plans");
  expect((await viewOf(daemon)).wind).toMatchObject({ speedMps: 25.1, fromDeg: 130, source: "sensor" });
  expect(named("order")).toEqual([]);
  await until(() => blow("002.00") ?? named("order").length > 0, "the launch");
});

test("a ship whose frames come two minutes late is met where it really is, and health says so", async () => {
  let sent: Date;
  const url = await webSocketServer((socket) => {
    sent = new Date(Date.now() - 120_000);
    const place = { Latitude: BASE.lat, Longitude: BASE.lon };
    const report = { ...AISSTREAM_POSITION, ...place, Sog: 15, Cog: 0, Timestamp: sent.getUTCSeconds() };
    socket.send(aisstreamFrame("PositionReport", report).replace(/2024-05-17[^"]*/, sent.toISOString()));
  });
  const source = {
    type: "aisstream",
    url,
    apiKey: { file: saved("key") },
    boundingBoxes: [
      [
        [54, 12],
        [55, 13],
      ],
    ],
  };
  const daemon = await startDaemon({ sources: [source] });
  const { named } = await playReadyDrone(daemon);
  const visit = await until(() => named("order")[0]?.visits.find(({ mmsi }) => mmsi === MMSI));
  const sailedM = (15 * KNOT_MPS * (Date.parse(visit.eta) - sent.getTime())) / 1000;
  expect(Math.abs((visit.lat - BASE.lat) * 111_300 - sailedM)).toBeLessThan(100);
  expect((await getHealth(daemon)).problems).toContainEqual(expect.stringContaining("about 2 min late"));
});

test("plans are made on schedule in the hour that comes twice", async () => {
  const preload = join(scratchFolder(), "clock.cjs");
  writeFileSync(
    preload,
    `const Real = Date;
    const offsetMs = Real.parse("2026-10-25T01:00:00Z") - Real.now();
    globalThis.Date = class extends Real {
      constructor(...parts) { super(...(parts.length ? parts : [Date.now()])); }
      static now() { return Real.now() + offsetMs; }
    };`,
  );
  const env = { ...process.env, TZ: "Europe/Berlin", NODE_OPTIONS: `--require=${preload}` };
  const daemon = await startDaemon({}, { env });
  const seen = new Set();
  await until(async () => seen.add((await getHealth(daemon)).planning.plannedAt).size > 3, "the schedule to fire");
  expect([...seen].at(-1)).toMatch(/^2026-10-25T01:0/);
});

test("a zone that is drawn past longitude 180 reaches the drones in a form that they take", async () => {
  const corners = [179.99, 180.01, 180.01, 179.99].map((lon, index) => [lon, index < 2 ? -16.8 : -16.78]);
  const daemon = await startDaemon({
    bases: [{ id: "b1", lat: -16.8, lon: 179.9 }],
    safety: { keepOut: { type: "Polygon", coordinates: [corners] } },
  });
  const { named } = await listen(daemon.mqttUrl);
  const message = airspaceSchema.parse(await until(() => named("airspace")[0]));
  const longitudes = [...JSON.stringify(message.keepOut).matchAll(/-?1[78]\d\.\d+/g)].map(([text]) =>
    (+text).toFixed(2),
  );
  expect(new Set(longitudes)).toEqual(new Set(["179.99", "-179.99"]));
});
