import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeReport, rmcSentence } from "../../../src/foundation/ais/encoder.js";
import { InputError } from "../../../src/foundation/common/input-error.js";
import { Duplicates } from "../../../src/io/feeds/duplicates.js";
import { backoffMs } from "../../../src/io/feeds/feed.js";
import { sourceSchema } from "../../../src/io/feeds/source-config.js";
import { MMSI, NOON_MS, nmea, particulars, position, sentence, tagged } from "../../foundation/ais/samples.js";
import { findProgram, freePort, scratchFolder, startProgram, until } from "../../support/programs.js";
import { runFeeds, tcpServer, udpSender } from "./rig.js";

const SOCAT = findProgram("socat");
const voyage = (mmsi, name) => encodeReport(particulars({ mmsi, name }), { sequenceId: 1 });
const [ONE, TWO] = [voyage(MMSI, "ONE"), voyage(MMSI + 1, "TWO")];
const NAMES = [
  { mmsi: MMSI, name: "ONE" },
  { mmsi: MMSI + 1, name: "TWO" },
];

describe("UDP", () => {
  test("a datagram may hold several lines, part of one, or one with no line end", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "udp", port }]);
    const send = udpSender(port);
    const lines = [0, 1, 2, 3].map((step) => tagged("c:1715947200", sentence({ mmsi: MMSI + step })));
    const beforeMs = Date.now();
    await send(`${lines[0]}\r\nnoise\r\n${lines[1]}\r\n${lines[2].slice(0, 16)}`);
    await send(lines[2].slice(16, -1));
    await send(`${lines[2].slice(-1)}\r\n`);
    await send(lines[3]);
    const reports = await feeds.reported(4);
    expect(reports.map(({ mmsi }) => mmsi - MMSI)).toEqual([0, 1, 2, 3]);
    expect(reports[0].timeMs).toBeGreaterThanOrEqual(beforeMs);
    expect(feeds.status()).toMatchObject([
      { name: `udp 127.0.0.1:${port}`, state: "receiving", lines: 5, reports: 4, skipped: 1 },
    ]);
  });

  test("two senders' fragments are kept apart, and a script may use a new port for each", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "udp", port }]);
    const [a, b] = [udpSender(port), udpSender(port)];
    for (const part of [0, 1]) {
      await a(ONE[part]);
      await b(TWO[part]);
    }
    for (const line of voyage(MMSI + 2, "THREE")) await udpSender(port)(`${line}\n`);
    expect(await feeds.reported(3)).toMatchObject([...NAMES, { name: "THREE" }]);
  });

  test("wind is passed on, and senders that are never targets are not", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "udp", port }]);
    const lines = [
      sentence({}, { address: "AIVDO" }),
      sentence({ mmsi: 972_010_001 }),
      nmea("WIMWD,20.0,T,,M,,N,4.0,M"),
    ];
    await udpSender(port)(lines.join("\n"));
    expect(await feeds.reported(1)).toMatchObject([{ kind: "wind", speedMps: 4, fromDeg: 20 }]);
  });

  test("a silent listener says so, and recovers", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "udp", port, silenceS: 0.1 }]);
    await feeds.inState("silent");
    await udpSender(port)(sentence());
    await until(() => feeds.logged.filter((line) => line.includes("no data")).length === 2);
    expect(feeds.logged[2]).toContain("is receiving");
  });

  test("a port in use is refused at the start, and the other ports are freed", async () => {
    const [taken, other] = [await freePort(), await freePort()];
    await runFeeds([{ type: "udp", port: taken }]);
    const error = await runFeeds([other, taken].map((port) => ({ type: "udp", port }))).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`sources[1]: 127.0.0.1:${taken} is already in use`);
    expect((await runFeeds([{ type: "udp", port: other }])).status()[0].state).toBe("waiting");
  });
});

describe("TCP", () => {
  test("a client loses none of 50,000 sentences sent at full speed", async () => {
    const lines = Array.from({ length: 50_000 }, (_, index) => sentence({ mmsi: MMSI + index }));
    const { port } = await tcpServer((socket) => socket.write(`${lines.join("\r\n")}\r\n`));
    const reports = await (await runFeeds([{ type: "tcp", port }])).reported(lines.length);
    expect(reports.filter(({ mmsi }, index) => mmsi !== MMSI + index)).toEqual([]);
  });

  test("a client waits for its server, and joins nothing across a reconnection", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "tcp", port, name: "mast" }]);
    await until(() => feeds.status()[0].reconnects > 0);
    expect(feeds.status()).toMatchObject([
      { name: "mast", state: "down", error: expect.stringContaining("ECONNREFUSED") },
    ]);
    await tcpServer(
      (socket, count) => (count === 1 ? socket.end(`${ONE[0]}\n!AIVDM,1`) : socket.write(`${TWO[1]}\n${sentence()}\n`)),
      port,
    );
    expect(await feeds.reported(1)).toMatchObject([{ kind: "position" }]);
    expect(feeds.status()).toMatchObject([{ state: "receiving", error: null }]);
    expect(feeds.logged.filter((line) => line.includes("ECONNREFUSED"))).toHaveLength(1);
  });

  test.each([
    ["nothing", ""],
    ["only noise and GPS", `hello\n${rmcSentence(NOON_MS)}\n`],
  ])("a socket that stays open and sends %s is judged silent, and opened again", async (_, chatter) => {
    const { port, sockets } = await tcpServer((socket) => {
      const timer = setInterval(() => socket.write(chatter), 20);
      socket.on("close", () => clearInterval(timer)).resume();
    });
    const feeds = await runFeeds([{ type: "tcp", port, silenceS: 0.2 }]);
    await until(() => sockets.length > 1 && sockets[0].destroyed);
    expect(feeds.status()).toMatchObject([{ state: "silent", lastDataAt: null }]);
  });

  test("a server takes several receivers at once, and outlasts an endless line", async () => {
    const port = await freePort();
    const feeds = await runFeeds([{ type: "tcp-server", port }]);
    const [a, b] = [0, 1].map(() => connect(port, "127.0.0.1").on("error", () => {}));
    onTestFinished(() => void [a.destroy(), b.destroy()]);
    const steps = [
      [a, "x".repeat(3e6)],
      [a, ONE[0]],
      [b, TWO[0]],
      [a, ONE[1]],
      [b, TWO[1]],
    ];
    for (const [index, [socket, line]] of steps.entries()) {
      socket.write(`${line}\n`);
      await until(() => feeds.status()[0].lines > index);
    }
    expect(feeds.reports).toMatchObject(NAMES);
    expect(feeds.status()[0].skipped).toBe(1);
  });
});

test.skipIf(!SOCAT)("a serial receiver is read past its banner, and again after it is plugged back in", async () => {
  const folder = scratchFolder();
  const [device, far] = [join(folder, "receiver"), join(folder, "far")];
  const feeds = await runFeeds([{ type: "serial", path: device }]);
  for (const count of [1, 2]) {
    await feeds.inState("down");
    const cable = startProgram(SOCAT, ["-d", "-d", `pty,raw,echo=0,link=${device}`, `pty,raw,echo=0,link=${far}`]);
    await until(() => cable.stderr.includes("starting data transfer"));
    await feeds.inState("waiting");
    writeFileSync(far, `AIS receiver v3\r\n${sentence({ mmsi: MMSI + count })}\r\n`);
    expect((await feeds.reported(count)).at(-1).mmsi).toBe(MMSI + count);
    cable.child.kill();
    await cable.exited;
  }
});

test.skipIf(!SOCAT)("a serial receiver that is unplugged in the middle of its data is down at once", async () => {
  const unplug = async () => {
    const device = join(scratchFolder(), "receiver");
    const cable = startProgram(SOCAT, ["-d", "-d", "-u", "-", `pty,raw,echo=0,link=${device}`]);
    await until(() => cable.stderr.includes("starting data transfer"));
    const feeds = await runFeeds([{ type: "serial", path: device, silenceS: 86_400 }]);
    await feeds.inState("waiting");
    cable.child.stdin.write(`${sentence()}\r\n`.repeat(200_000));
    await feeds.reported(1);
    cable.child.kill("SIGKILL");
    await feeds.inState("down");
    await feeds.stop();
    return feeds.logged.find((line) => line.includes("is down"));
  };
  for (let round = 0; round < 5; round++) expect(await unplug()).toContain("the device went away");
});

describe("duplicates", () => {
  test("a report heard by two feeds, on either channel, is passed on once", async () => {
    const [port, server] = [await freePort(), await tcpServer((socket) => socket.write(`${sentence()}\n`))];
    const feeds = await runFeeds([
      { type: "udp", port },
      { type: "tcp", port: server.port },
    ]);
    await feeds.reported(1);
    await udpSender(port)(`${sentence({}, { channel: "B" })}\n${sentence({ second: 31 })}\n`);
    expect((await feeds.reported(2)).map(({ second }) => second)).toEqual([30, 31]);
    expect(feeds.status()).toMatchObject([
      { duplicates: 1, reports: 1 },
      { duplicates: 0, reports: 1 },
    ]);
  });

  test("a moored ship's identical report is new again later, however often it is echoed", () => {
    const duplicates = new Duplicates();
    const seconds = [0, 4, 8, 12, 16, 180, 181, 360];
    const passed = seconds.filter(
      (second) => !duplicates.isRepeat(position({ sogKn: 0, second: null }), 1000 * second),
    );
    expect(passed).toEqual([0, 12, 180, 360]);
  });
});

test("the wait between attempts doubles up to a limit, and is jittered", () => {
  expect([0, 1, 2, 5, 500].map((failures) => backoffMs(failures, 500, 1))).toEqual([500, 1000, 2000, 16_000, 16_000]);
  expect(backoffMs(2, 500, 0)).toBe(1000);
});

test("the config keeps listeners on loopback, and secrets out of itself", () => {
  expect(["udp", "tcp-server"].map((type) => sourceSchema.parse({ type, port: 10_110 }).host)).toEqual([
    "127.0.0.1",
    "127.0.0.1",
  ]);
  const problem = (source) => sourceSchema.safeParse(source).error.issues[0].message;
  expect(problem({ type: "mqtt", url: "mqtt://me:hunter2@127.0.0.1" })).toMatch(/not written in the URL/);
  expect(problem({ type: "signalk", url: "ws://127.0.0.1", token: "hunter2" })).toMatch(/env: NAME/);
  expect(problem({ type: "ws", url: "127.0.0.1:80" })).toMatch(/starts with ws:\/\//);
});
