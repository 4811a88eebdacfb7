import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readLog } from "../../../src/io/logs/read-log.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  MMSI,
  nmea,
  SIGNAL_K_POSITION,
  sentence,
  signalKDelta,
  tagged,
} from "../../foundation/ais/samples.js";
import { freePort, scratchFolder, until } from "../../support/programs.js";
import { runFeeds, udpSender, webSocketServer } from "./rig.js";

const secondOf = (timeMs) => new Date(timeMs).getUTCSeconds();
const agoMs = (seconds) => (Math.floor(Date.now() / 1000) - seconds) * 1000;
const stampedAs = (frame, text) => frame.replace(/2024-05-17[^"]*/, text);
const FORMS = {
  aisstream: (timeMs) =>
    stampedAs(
      aisstreamFrame("PositionReport", { ...AISSTREAM_POSITION, Timestamp: secondOf(timeMs) }),
      new Date(timeMs).toISOString().replace("T", " ").replace("Z", " +0000 UTC"),
    ),
  "Signal K": (timeMs) => stampedAs(signalKDelta(SIGNAL_K_POSITION), new Date(timeMs).toISOString()),
  "AIS-catcher": (timeMs) =>
    JSON.stringify({ rxuxtime: timeMs / 1000, nmea: [sentence({ second: secondOf(timeMs) })] }),
  "tag block": (timeMs) => tagged(`c:${timeMs / 1000}`, sentence({ second: secondOf(timeMs) })),
  "trailing stamp": (timeMs) => `${sentence({ second: secondOf(timeMs) })},r01,${timeMs / 1000}`,
};

/** `lines` are made when the feed connects. */
async function served(lines, recording = undefined) {
  const url = await webSocketServer((socket) => {
    for (const line of lines()) socket.send(line);
  });
  return runFeeds([{ type: "ws", name: "far", url }], recording);
}

describe("a report that comes late", () => {
  test.each(Object.keys(FORMS))("with a stamp by %s keeps its own time, live and in the recording", async (form) => {
    const [sentMs, folder] = [agoMs(120), scratchFolder()];
    const feeds = await served(() => [FORMS[form](sentMs)], { folder, maxBytes: 1e6 });
    expect(await feeds.reported(1)).toMatchObject([{ timeMs: sentMs }]);
    expect(feeds.problems()).toEqual([expect.stringContaining("The feed far delivers its reports about 2 min late")]);
    await feeds.stop();
    const replayed = [];
    for await (const batch of readLog([folder])) replayed.push(...batch);
    expect(replayed).toMatchObject([{ timeMs: sentMs }]);
  });

  test("by hours is not made fresh if it is from aisstream", async () => {
    const sentMs = agoMs(7200);
    const feeds = await served(() => [FORMS.aisstream(sentMs)]);
    expect(await feeds.reported(1)).toMatchObject([{ timeMs: sentMs }]);
  });

  test.each([
    ["in local time", 3600, "about 60 min behind"],
    ["ahead", -620, "about 10 min ahead of"],
    ["of an old log", 1e8, "over a day behind"],
    ["slow, by the ships' own seconds", 100, "about 2 min behind"],
  ])("is told from a stamp that is %s", async (_, behindS, words) => {
    const startMs = Date.now();
    const line = (index) =>
      tagged(`c:${agoMs(behindS) / 1000}`, sentence({ mmsi: MMSI + index, second: secondOf(Date.now()) }));
    const feeds = await served(() => Array.from({ length: 10 }, (_, index) => line(index)));
    expect((await feeds.reported(10)).at(-1).timeMs).toBeGreaterThanOrEqual(startMs);
    expect(feeds.problems()).toEqual([expect.stringContaining(`has stamps ${words} this station's clock`)]);
  });
});

async function onUdp(settings = {}, recording = undefined) {
  const port = await freePort();
  const feeds = await runFeeds([{ type: "udp", name: "mast", port, ...settings }], recording, { northOffsetDeg: 10 });
  return { feeds, send: udpSender(port), problem: () => until(() => feeds.problems()[0]) };
}

test("a fixed anemometer is read, and a sentence that it marks as invalid is reported", async () => {
  const { feeds, send, problem } = await onUdp();
  await send(nmea("IIMWV,120,R,025.10,M,A"));
  expect(await feeds.reported(1)).toMatchObject([{ kind: "wind", speedMps: 25.1, fromDeg: 130 }]);
  await send(nmea("IIMWV,,R,,M,V"));
  expect(await problem()).toBe("The feed mast sends wind (MWV) that cannot be used: the sensor marks it as invalid.");
});

test("wind on the same cable does not hide a dead receiver", async () => {
  const { feeds, send } = await onUdp({ silenceS: 0.5 });
  await send(sentence());
  const problem = await until(() => send(nmea("IIMWV,120,R,5,M,A")).then(() => feeds.problems()[0]));
  expect(problem).toBe("The feed mast still gives wind, but has had no AIS for over 0.5 s.");
  expect(feeds.status()).toMatchObject([{ state: "receiving", isWindOnly: true }]);
});

test("a feed of garbage says so, until it gives AIS", async () => {
  const { feeds, send, problem } = await onUdp();
  await send("x\u00f8x\u00fe\n".repeat(30));
  expect(await problem()).toContain("only lines that cannot be used (not AIS or NMEA)");
  await send(sentence());
  await feeds.reported(1);
  expect(feeds.problems()).toEqual([]);
});

test("a recording that fails is a problem", async () => {
  const folder = join(scratchFolder(), "ais");
  const { send, problem } = await onUdp({}, { folder, maxBytes: 1e6 });
  rmSync(folder, { recursive: true });
  writeFileSync(folder, "");
  await send(sentence());
  expect(await problem()).toContain(`The recording in ${folder} fails`);
});
