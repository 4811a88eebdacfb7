import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  classBStaticMessages,
  encodeReport,
  extendedMessage,
  sentencesOf,
} from "../../../src/foundation/ais/encoder.js";
import { Random } from "../../../src/foundation/common/random.js";
import { particulars, position } from "../../foundation/ais/samples.js";
import { findProgram, findShared, runCli } from "../../support/programs.js";
import { jsonLines, readPaths, saved } from "./files.js";

const GPSDECODE = findProgram("gpsdecode");
const LOGS = findShared("ais");

const below = (value, limit) => (Math.abs(value) < limit ? value : null);
const degrees = (units, perDegree, most) => below(Math.round((units * 1e7) / perDegree) / 1e7, most + 1e-9);
const words = (text) => text?.trim() || null;

/** One of gpsdecode's unscaled messages as the lines that `decode` should print for it. */
function expectedFrom(message) {
  const { type, mmsi } = message;
  const perDegree = type === 27 ? 600 : 600_000;
  const motion = [
    degrees(message.lat, perDegree, 90),
    degrees(message.lon, perDegree, 180),
    type === 27 ? below(message.speed, 63) : below(message.speed / 10, 102.3),
    below(type === 27 ? message.course : message.course / 10, 360),
    below(message.heading, 360),
  ];
  const size = [message.to_bow + message.to_stern || null, message.to_port + message.to_starboard || null];
  const identity = [words(message.shipname), message.imo || null, message.shiptype || null, words(message.callsign)];
  return [
    ...([1, 2, 3, 18, 19, 27].includes(type) ? [["position", mmsi, ...motion]] : []),
    ...([5, 19, 24].includes(type) ? [["static", mmsi, ...identity, ...size]] : []),
  ];
}

function valuesOf({ kind, time: _, notTarget: __, ...fields }) {
  return [kind === "beacon" ? ("lat" in fields ? "position" : "static") : kind, ...Object.values(fields)];
}

/** What only one of the two decoders gives. gpsdecode is handed the bare sentences, since it reads no stamps. */
async function compare(path) {
  const bytes = readFileSync(path);
  const sentences = (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString("latin1").match(/^[^#!\n]*!.*/gm);
  const input = sentences.map((line) => `${line.slice(line.indexOf("!"))}\n`).join("");
  const output = execFileSync(GPSDECODE, ["-u", "-s"], {
    input,
    maxBuffer: 2 ** 28,
    stdio: "pipe",
    encoding: "latin1",
  });
  const theirs = jsonLines(output).flatMap(expectedFrom);
  const ours = jsonLines((await runCli(["decode", path])).stdout).map(valuesOf);
  const unmatched = new Map();
  const offer = (values) => unmatched.set(values, (unmatched.get(values) ?? 0) + 1);
  const take = (values) => unmatched.get(values) > 0 && unmatched.set(values, unmatched.get(values) - 1);
  const nameless = (values) => JSON.stringify(JSON.parse(values).with(2, null));
  for (const values of ours) offer(JSON.stringify(values));
  const differing = theirs.map((values) => JSON.stringify(values)).filter((values) => !take(values));
  // gpsdecode remembers the names of only a few type 24 parts A, so its part B may lack a name that ours has.
  for (const [values, count] of [...unmatched].filter(([each]) => each.startsWith('["static"'))) {
    for (let left = count; left > 0; left--) offer(nameless(values));
  }
  const lost = differing.filter((values) => !take(values));
  return { compared: theirs.length, lost, extra: ours.length - theirs.length + lost.length };
}

describe.skipIf(!GPSDECODE)("against gpsdecode", () => {
  test("generated messages of every type read alike", async () => {
    const random = new Random(7);
    const lines = Array.from({ length: 200 }, (_, index) => {
      const mmsi = 200_000_000 + random.below(500_000_000);
      const place = { lat: random.between(-90, 90), lon: random.between(-180, 180) };
      const moving = position({ mmsi, ...place, sogKn: random.between(0, 60), cogDeg: random.between(0, 360) });
      const ship = particulars({
        mmsi,
        name: `SHIP ${index}`,
        lengthM: 41 + random.below(400),
        shipType: random.below(100),
      });
      const reports = [moving, { ...moving, aisClass: "B" }, { ...moving, coarse: true }, ship];
      const messages = [extendedMessage(moving, ship), ...classBStaticMessages(ship)];
      return [reports.map((report) => encodeReport(report)), messages.map((message) => sentencesOf(message))];
    });
    expect(await compare(saved(lines.flat(3).join("\n")))).toEqual({ compared: 1600, lost: [], extra: 0 });
  });

  test
    .skipIf(!LOGS)
    .each([
      "australia.txt.gz",
      "baltic.nmea",
      "gpsd-sample.aivdm",
      "guadeloupe.log",
      "harlingen.log",
      "irish-sea.nmea",
      "juan-de-fuca.log",
      "kystverket.nmea",
      "markermeer.nmea",
      "seine.log",
      "uscg.ais",
    ])("%s has every report that gpsdecode finds, with the same values", async (name) => {
    const { compared, lost, extra } = await compare(join(LOGS, name));
    expect(compared).toBeGreaterThan(10);
    expect(lost).toEqual([]);
    // gpsdecode knows only some talkers, and these two logs have others.
    if (!/australia|kystverket/.test(name)) expect(extra).toBe(0);
  });
});

describe.skipIf(!LOGS)("recorded logs", () => {
  test("gpsd's sample gives its expected values", async () => {
    const rows = readFileSync(join(LOGS, "gpsd-sample.aivdm.chk"), "latin1").split(/\r?\n/);
    const classA = "status turn speed accuracy lon lat course heading";
    const hull = "to_bow to_stern to_port to_starboard";
    const layouts = {
      1: classA,
      2: classA,
      3: classA,
      5: `imo version callsign shipname shiptype ${hull}`,
      18: "reserved speed accuracy lon lat course heading",
      19: `reserved speed accuracy lon lat course heading second regional shipname shiptype ${hull}`,
      24: `shipname shiptype vendor model serial callsign ${hull}`,
      27: "status accuracy lon lat speed course",
    };
    const expected = rows.flatMap((row) => {
      const [type, , mmsi, ...cells] = row.split("|");
      const fields = (layouts[type]?.split(" ") ?? []).map((name, at) => [
        name,
        /name|sign/.test(name) ? cells[at] : +cells[at],
      ]);
      const message = { type: +type, mmsi: +mmsi, ...Object.fromEntries(fields) };
      // The two parts of a type 24 are listed as one.
      if (message.type !== 24) return expectedFrom(message);
      return [{ type: 24, mmsi: +mmsi, shipname: message.shipname }, message].flatMap(expectedFrom);
    });
    const decoded = jsonLines((await runCli(["decode", join(LOGS, "gpsd-sample.aivdm")])).stdout).map(valuesOf);
    expect(expected.length).toBeGreaterThan(15);
    expect(decoded).toEqual(expect.arrayContaining(expected));
  });

  test.each([
    ["baltic.nmea", "2013-07-31T08:29:13Z", 222],
    ["markermeer.nmea", "2016-08-15T11:49:41Z", 34],
    ["new-york.csv", "2020-06-30T00:00:00Z", 60],
    ["guadeloupe.log", "2017-03-21T05:51:46Z", 923],
    ["irish-sea.nmea", "2019-12-28T15:18:14Z", 42],
    ["juan-de-fuca.log", "2007-04-25T18:00:11Z", 35],
    ["australia.txt.gz", "2012-01-27T11:47:03Z", 6],
    ["aisstream.lines", "2026-08-30T12:00:00.003Z", 0],
  ])(
    "%s starts at %s, runs for %i minutes, and never steps back by more than seconds",
    async (name, start, minutes) => {
      const { reports, warnings } = await readPaths([join(LOGS, name)], { needsClock: true });
      const timesMs = reports.map(({ timeMs }) => timeMs);
      expect([timesMs[0], Math.round((timesMs.at(-1) - timesMs[0]) / 60_000), warnings]).toEqual([
        Date.parse(start),
        minutes,
        [],
      ]);
      expect(timesMs.filter((timeMs, index) => timeMs < timesMs[index - 1] - 10_000)).toEqual([]);
    },
  );
});
