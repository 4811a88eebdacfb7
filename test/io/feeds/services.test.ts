import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeReport } from "../../../src/foundation/ais/encoder.js";
import { aisstream } from "../../../src/io/feeds/websockets.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  MMSI,
  particulars,
  SIGNAL_K_POSITION,
  sentence,
  signalKDelta,
} from "../../foundation/ais/samples.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { findProgram, findShared, scratchFolder, until } from "../../support/programs.js";
import { saved } from "../logs/files.js";
import { runFeeds, webSocketServer } from "./rig.js";

const FRAMES = findShared("ais/aisstream.lines");
const MOSQUITTO_PASSWD = findProgram("mosquitto_passwd");
const SECRET = "hunter2-0123456789";
const BOXES = [
  [
    [54, 12],
    [55, 13],
  ],
];
const secretFile = (text = SECRET) => ({ file: saved(`${text}\n`) });
const aisstreamAt = (url) => ({ type: "aisstream", url, apiKey: secretFile(), boundingBoxes: BOXES });

test("a plain WebSocket gives sentences in any framing, and is opened again when it closes", async () => {
  const url = await webSocketServer((socket, _, count) => {
    if (count > 1) return socket.send(JSON.stringify({ nmea: [sentence({ mmsi: MMSI + 2 })] }, null, 2));
    socket.send(sentence());
    socket.send(Buffer.from(encodeReport(particulars()).join("\r\n")));
    socket.send(sentence({ mmsi: MMSI + 1 }).slice(0, 20));
    socket.send(sentence({ mmsi: MMSI + 1 }).slice(20));
    return socket.close();
  });
  const feeds = await runFeeds([{ type: "websocket", url: `${url}/ais?key=${SECRET}` }]);
  expect((await feeds.reported(4)).map(({ mmsi }) => mmsi - MMSI)).toEqual([0, 0, 1, 2]);
  expect(feeds.status()).toMatchObject([{ reconnects: 1, skipped: 0 }]);
  expect(JSON.stringify([feeds.status(), feeds.logged])).not.toContain(SECRET);
});

describe("aisstream.io", () => {
  /** Answers a subscription with the confirmation and then the frames, all binary. */
  async function service(frames) {
    const seen = {};
    const subscribe = (socket) =>
      socket.once("message", (bytes) => {
        Object.assign(seen, { subscription: JSON.parse(bytes), extensions: socket.extensions });
        for (const frame of ['{"MessageType":"SubscriptionConfirmation"}', ...frames]) socket.send(Buffer.from(frame));
      });
    return { seen, url: await webSocketServer(subscribe, { perMessageDeflate: true }) };
  }

  test("is subscribed to with compression, and its frames match the same report from a radio", async () => {
    const { url, seen } = await service([aisstreamFrame("PositionReport", AISSTREAM_POSITION), sentence()]);
    const feeds = await runFeeds([aisstreamAt(url)]);
    await until(() => feeds.status()[0].duplicates === 1);
    expect(feeds.reports).toMatchObject([{ mmsi: MMSI, lat: 54.5 }]);
    expect(seen).toEqual({ subscription: { APIKey: SECRET, BoundingBoxes: BOXES }, extensions: "permessage-deflate" });
  });

  test.skipIf(!FRAMES)("its recorded frames are read", async () => {
    const frames = readFileSync(FRAMES, "utf8").trim().split("\n");
    const { url } = await service(frames.map((line) => line.split("\t")[2]));
    const reports = await (await runFeeds([aisstreamAt(url)])).reported(6);
    expect(reports.map(({ lat, name }) => name ?? +lat.toFixed(3))).toEqual([
      52.828,
      52.247,
      "ODYSSEY",
      "ASIA",
      48.857,
      "YONDER 2",
    ]);
  });

  test("a refusal shows in the status, and the key reaches no status, log or recording", async () => {
    const { url } = await service([`{"echo":"${SECRET}"}`, `{"error":"Api Key ${SECRET} Is Not Valid"}`]);
    const folder = scratchFolder();
    const feeds = await runFeeds([aisstreamAt(url)], { folder, maxBytes: 1e6 });
    await feeds.inState("down");
    await feeds.stop();
    expect(feeds.status()[0].error).toBe('the server says "Api Key [secret] Is Not Valid"');
    const recorded = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
    expect(recorded.join()).toContain("SubscriptionConfirmation");
    expect([...feeds.logged, ...recorded].join()).not.toContain(SECRET);
  });

  test.each([
    [429, {}, 300_000],
    [429, { "Retry-After": "900" }, 900_000],
    [401, {}, 60_000],
    [503, {}, 0],
  ])("after HTTP %i %j the next attempt waits %i ms more", async (status, headers, waitMs) => {
    const url = await webSocketServer(() => {}, { verifyClient: (_, answer) => answer(false, status, "No", headers) });
    let close;
    const down = await new Promise((resolve) => {
      close = aisstream(aisstreamAt(url), "sources[0]").open({ inlet() {}, down: (...why) => resolve(why) });
    });
    close();
    expect(down).toEqual([`the server answered HTTP ${status}`, waitMs]);
  });

  test("a missing key is refused at the start, naming its place", async () => {
    const source = { ...aisstreamAt("ws://127.0.0.1:1"), apiKey: { env: "PLUMEWATCH_UNSET_KEY" } };
    await expect(runFeeds([source])).rejects.toThrow(
      "sources[0].apiKey: set the environment variable PLUMEWATCH_UNSET_KEY",
    );
  });
});

test("Signal K is asked for all vessels and no cached values, and its own vessel is left out", async () => {
  let request;
  const url = await webSocketServer((socket, incoming) => {
    request = incoming;
    socket.send(JSON.stringify({ version: "2.0.0", self: "vessels.urn:mrn:imo:mmsi:211999999" }));
    socket.send(signalKDelta(SIGNAL_K_POSITION, "vessels.urn:mrn:imo:mmsi:211999999"));
    socket.send(signalKDelta(SIGNAL_K_POSITION));
  });
  const feeds = await runFeeds([{ type: "signalk", url, token: secretFile() }]);
  expect(await feeds.reported(1)).toMatchObject([{ mmsi: MMSI, sogKn: 12.3, cogDeg: 48.1 }]);
  expect([request.url, request.headers.authorization]).toEqual([
    "/signalk/v1/stream?subscribe=all&sendCachedValues=false",
    `Bearer ${SECRET}`,
  ]);
});

test.skipIf(!MOSQUITTO || !MOSQUITTO_PASSWD)(
  "AIS-catcher is read from a broker with a password, through a restart",
  async () => {
    const passwords = saved("");
    execFileSync(MOSQUITTO_PASSWD, ["-b", passwords, "station", SECRET]);
    const broker = await startMosquitto([`password_file ${passwords}`]);
    const { client } = await listen(broker.url, "unused", { username: "station", password: SECRET });
    const publish = (mmsi, retain = false) =>
      client.publishAsync("ais/data", JSON.stringify({ class: "AIS", nmea: [sentence({ mmsi })] }), { qos: 1, retain });
    await publish(MMSI, true);
    const source = { type: "mqtt", url: broker.url, username: "station" };
    const feeds = await runFeeds([SECRET, "wrong"].map((password) => ({ ...source, password: secretFile(password) })));
    await feeds.inState("waiting");
    await until(() => /authori[sz]ed/i.test(feeds.status()[1].error));
    await publish(MMSI + 1);
    await feeds.reported(1);
    await broker.stop();
    await feeds.inState("down");
    await broker.start();
    await feeds.inState("waiting");
    await publish(MMSI + 2);
    expect((await feeds.reported(2)).map(({ mmsi }) => mmsi - MMSI)).toEqual([1, 2]);
    expect(JSON.stringify([feeds.status(), feeds.logged])).not.toContain(SECRET);
  },
);
