import { existsSync, readFileSync } from "node:fs";
import { createServer as createWebServer } from "node:http";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readAircraftJson, SbsReader } from "../../../src/foundation/ais/adsb.js";
import { SILENT } from "../../../src/foundation/link/quiet-log.js";
import { AirFeed } from "../../../src/io/feeds/air-feed.js";
import { airTrafficSchema } from "../../../src/io/feeds/air-source-config.js";

const SHARED = "../shared/airspace";
const STAMPS = "2026/05/01,12:00:00.000,2026/05/01,12:00:00.000";
const POSITION = `MSG,3,1,1,4B0001,1,${STAMPS},,300,,,54.50000,12.60000,,,0,,0,0`;
const VELOCITY = `MSG,4,1,1,4B0001,1,${STAMPS},,,110,270,,,-600,,,,,0`;
const until = (check) => vi.waitFor(check, { timeout: 15_000, interval: 20 });

async function listening(server) {
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close());
  return server.address().port;
}

function feedOn(source) {
  const reports = [];
  const feed = new AirFeed(airTrafficSchema.parse({ sources: [source] }).sources[0], SILENT, (each) =>
    reports.push(each),
  );
  onTestFinished(() => feed.stop());
  return { feed, reports };
}

describe("SBS lines", () => {
  test("are joined into one report, in metres", () => {
    const reader = new SbsReader();
    expect(reader.read(`MSG,1,1,1,4B0001,1,${STAMPS},RESCUE1 ,,,,,,,,,,,0`, 0)).toBeNull();
    expect(reader.read(POSITION, 0)).toMatchObject({ name: "RESCUE1", sogKn: null, onGround: false });
    expect(reader.read(VELOCITY, 2000)).toEqual({
      id: "4B0001",
      name: "RESCUE1",
      lat: 54.5,
      lon: 12.6,
      ageS: 2,
      altitude: { metres: expect.closeTo(91.44), over: "pressure" },
      onGround: false,
      sogKn: 110,
      cogDeg: 270,
      climbMps: expect.closeTo(-3.048),
    });
    expect(reader.read(POSITION, 100_000)).toMatchObject({ name: null, sogKn: null });
    expect(reader.read(POSITION.replace(/0$/, "-1"), 100_000)).toMatchObject({ onGround: true });
  });

  test.each([
    [POSITION.replace("54.50000", "91"), null],
    [POSITION.replace("54.50000,12.60000", "0,0"), null],
    [POSITION.replace("4B0001", "<b>"), "unreadable"],
    ["*8D4840D6202CC371C32CE0576098;", "unreadable"],
  ])("give no place for %s", (line, outcome) => {
    expect(new SbsReader().read(line, 0)).toBe(outcome);
  });
});

test("aircraft.json may lack any key, and spell them in the older way", () => {
  const at = { lat: 54.5, lon: 12.6 };
  const aircraft = [null, { hex: "aaaaaa" }, { hex: "bbbbbb", ...at, alt_baro: "ground" }, { hex: "~ccccc0", ...at }];
  aircraft.push({ hex: "dddddd", ...at, altitude: 1000, speed: 90, seen_pos: 4 });
  expect(readAircraftJson({ aircraft }).reports).toMatchObject([
    { id: "BBBBBB", onGround: true },
    { id: "~CCCCC0", altitude: null, sogKn: null, onGround: false },
    { id: "DDDDDD", altitude: { metres: expect.closeTo(304.8), over: "pressure" }, sogKn: 90, ageS: 4 },
  ]);
  expect([null, 3, { aircraft: 3 }].map(readAircraftJson)).toEqual([undefined, undefined, undefined]);
});

test("real receivers' output is read", ({ skip }) => {
  skip(!existsSync(SHARED), `${SHARED} is missing`);
  const reader = new SbsReader();
  const lines = readFileSync(`${SHARED}/adelaide.sbs`, "utf8").trim().split("\n");
  const read = lines.map((line) => reader.read(line, 0));
  expect(read).not.toContain("unreadable");
  expect(read[0]).toMatchObject({ id: "7C77F4", lat: -34.91354, altitude: { metres: expect.closeTo(259.08) } });
  expect(readAircraftJson(JSON.parse(readFileSync(`${SHARED}/aircraft.json`, "utf8"))).reports).toMatchObject([
    { name: "RXA4362", ageS: 2.4, sogKn: 156, altitude: { metres: expect.closeTo(2225.04), over: "ellipsoid" } },
  ]);
});

describe("an SBS feed", () => {
  test("joins split lines, tells of a lost connection, and comes back", async () => {
    const clients = [];
    const port = await listening(createServer((client) => clients.push(client.on("error", () => {}))));
    const { feed, reports } = feedOn({ type: "sbs", port, name: "roof" });
    await until(() => expect(clients).toHaveLength(1));
    clients[0].write(POSITION.slice(0, 70), () => clients[0].end(`${POSITION.slice(70)}\r\n`));
    await until(() => expect(clients).toHaveLength(2));
    expect(reports).toMatchObject([{ lat: 54.5 }]);
    expect(feed.problem).toMatch(/^The air traffic feed roof .*down/);
    clients[1].write("\r\n");
    await until(() => expect(feed.problem).toBeNull());
  });

  test.each([
    ["", /silent: it has sent nothing new/],
    ["*8D4840D6202CC371C32CE0576098;\n", /silent: it has sent nothing that can be read/],
  ])("is a problem if all that it sends is %j", async (text, problem) => {
    const port = await listening(createServer((client) => client.on("error", () => {}).write(text)));
    const { feed } = feedOn({ type: "sbs", port, silenceS: 0.2 });
    await until(() => expect(feed.problem).toMatch(problem));
  });
});

describe("an aircraft.json feed", () => {
  test("is silent while its file stands still, and down on an error", async () => {
    const served = { now: 1, status: 200 };
    const server = createWebServer((_, response) => {
      const aircraft = [{ hex: "4b0001", lat: 54.5, lon: 12.6 }];
      response.writeHead(served.status).end(JSON.stringify({ now: served.now, aircraft }));
    });
    const url = `http://127.0.0.1:${await listening(server)}/data/aircraft.json?key=secret`;
    const { feed, reports } = feedOn({ type: "readsb", url, silenceS: 0.5 });
    await until(() => expect([reports.length, feed.problem]).toEqual([1, expect.stringMatching(/silent/)]));
    served.now++;
    await until(() => expect(reports).toHaveLength(2));
    served.status = 404;
    await until(() => expect(feed.problem).toMatch(/aircraft\.json is down: the server answered 404/));
  });
});
