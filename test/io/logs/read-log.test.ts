import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { baseStationMessage, encodeReport, rmcSentence, sentencesOf } from "../../../src/foundation/ais/encoder.js";
import { InputError } from "../../../src/foundation/common/input-error.js";
import { parseStart } from "../../../src/io/logs/read-log.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  NOON_MS,
  particulars,
  position,
  sentence,
} from "../../foundation/ais/samples.js";
import { scratchFolder } from "../../support/programs.js";
import { readContent, readPaths, saved } from "./files.js";

const NMEA = [
  rmcSentence(NOON_MS),
  sentence(),
  ...encodeReport(particulars()),
  rmcSentence(NOON_MS + 1000),
  sentence(),
];
const CADASTRE = [
  "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,Length,Width,TransceiverClass",
  "367000001,2024-05-17T12:00:00,40.64409,-74.07157,12.5,-60.6,246.0,EXAMPLE,IMO9000001,WABC,60.0,0.0,94.0,21.0,A",
  "367000002,2024-05-17T12:00:01,40.5,-74.5,-0.1,-49.6,511.0,,IMO0000000,,,,,,B",
];
const DANISH = [
  "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,Ship type,Width,Length,Destination,A,B,C,D",
  "03/04/2024 00:00:00,Base Station,2190064,56.716570,11.519030,Unknown value,,,,,Unknown,Unknown,,Undefined,,,Unknown,,,,",
  '03/04/2024 00:00:01,Class A,219000001,55.471767,8.423305,At anchor,-1.1,0.2,201.5,200,9000001,OXAB,SØLØVEN,Tanker,20,120,"ESBJERG, DK",100,20,5,15',
  "03/04/2024 00:00:02,Class B,219000002,91.000000,0.000000,Unknown value,,,,,Unknown,Unknown,,Undefined,,,Unknown,,,,",
];
const text = (lines, ending = "\n") => lines.join(ending) + ending;
const utf16 = (content) => Buffer.from(content, "utf16le");

describe("tables", () => {
  test("MarineCadastre's wrapped courses and speeds are unwrapped", async () => {
    const { reports } = await readContent(text(CADASTRE));
    expect(reports).toMatchObject([
      { timeMs: NOON_MS, lat: 40.64409, lon: -74.07157, sogKn: 12.5, cogDeg: 349, headingDeg: 246, aisClass: "A" },
      { kind: "static", name: "EXAMPLE", imo: 9_000_001, callSign: "WABC", shipType: 60, lengthM: 94, beamM: 21 },
      { timeMs: NOON_MS + 1000, sogKn: null, cogDeg: null, headingDeg: null, aisClass: "B" },
    ]);
  });

  test("Danish dates have the day first, words stand for codes, and base stations are left out", async () => {
    const { reports, stats } = await readContent(text(DANISH));
    expect(reports).toMatchObject([
      { timeMs: Date.UTC(2024, 3, 3, 0, 0, 1), mmsi: 219_000_001, navStatus: 1, turnDegPerMin: -1.1 },
      { name: "SØLØVEN", shipType: 80, lengthM: 120, toSternM: 20, toPortM: 5 },
      { mmsi: 219_000_002, lat: null, sogKn: null },
    ]);
    expect(stats.otherRecords).toBe(1);
    const inLatin1 = await readContent(Buffer.from(text(DANISH), "latin1"));
    expect(inLatin1).toMatchObject({ reports, warnings: [expect.stringContaining("Latin-1")] });
  });

  test.each([
    ["a comma in a name", CADASTRE[1].replace("EXAMPLE", "ONE, TWO"), "16 cells"],
    ["its end missing", CADASTRE[1].slice(0, 45), "4 cells"],
    [
      "an MMSI that a spreadsheet rounded",
      CADASTRE[1].replace("367000001", "3.67E+08"),
      '"3.67E+08" cannot be read as MMSI',
    ],
    ["a latitude with grouped digits", CADASTRE[1].replace("40.64409", "4.064.409"), "as LAT"],
    ["a latitude that lost its point", CADASTRE[1].replace("40.64409", "4064409"), "as LAT"],
    ["no date", CADASTRE[1].replace("2024-05-17T", ""), "as BaseDateTime"],
  ])("a row with %s is skipped, naming the line and the cause", async (_, row, cause) => {
    const { reports, warnings, stats } = await readContent(text([CADASTRE[0], row, CADASTRE[2]], "\r\n"));
    expect([reports.map(({ mmsi }) => mmsi), stats.skipped]).toEqual([[367_000_002], { "bad row": 1 }]);
    expect(warnings).toEqual([expect.stringContaining("Line 2")]);
    expect(warnings[0]).toContain(cause);
  });

  test("a date in doubt stops the reading until its order is given", async () => {
    const content = text(CADASTRE).replaceAll("2024-05-17T", "05/06/2024 ");
    await expect(readContent(content)).rejects.toThrow(/line 2: the date 05\/06\/2024 .* --date-order/);
    expect((await readContent(content, { dateOrder: "mdy" })).reports[0].timeMs).toBe(Date.UTC(2024, 4, 6, 12));
  });

  test("rows keep their own times in any order, but one that is years off has none", async () => {
    const dates = ["2031-05-17", "2024-05-17", "2024-01-02", "1997-05-17", "2024-05-18"];
    const rows = dates.map((date) => CADASTRE[2].replace("2024-05-17", date));
    const { reports, stats } = await readContent(text([CADASTRE[0], ...rows]));
    const days = reports.map(({ timeMs }) => timeMs && new Date(timeMs).toISOString().slice(0, 10));
    expect([days, stats.strayReadings]).toEqual([[null, "2024-05-17", "2024-01-02", null, "2024-05-18"], 2]);
  });

  test("a stray quote costs only its own row, and joins no two rows", async () => {
    const stray = CADASTRE[1].replace("EXAMPLE", '"EXAMPLE');
    const { reports, stats, warnings } = await readContent(text([CADASTRE[0], stray, stray, CADASTRE[2], stray]));
    expect([reports.map(({ mmsi }) => mmsi), stats.skipped]).toEqual([[367000002], { "bad row": 3 }]);
    expect(warnings).toEqual([expect.stringContaining("Line 2 is skipped: a quote is not closed")]);
  });

  test("times that have lost their seconds get a warning", async () => {
    const { warnings } = await readContent(text(CADASTRE).replace(/T12:00:0\d/g, " 12:00"));
    expect(warnings).toEqual([expect.stringContaining("without seconds")]);
  });

  test.each([
    ["semicolons with decimal commas", (line) => line.replaceAll(",", ";").replaceAll(".", ",")],
    ["quoted decimal commas", (line) => `"${line.replaceAll(",", '","').replaceAll(".", ",")}"`],
    ["an MMSI with grouped digits", (line) => line.replace(/^367000(\d+)/, '"367,000,$1"')],
    [
      "a spreadsheet's day numbers",
      (line) => line.replace("2024-05-17T12:00:00", "45429.5").replace("2024-05-17T12:00:01", "45429.500012"),
    ],
    ["quotes round every cell", (line) => `"${line.replaceAll(",", '","')}"`],
    ["line breaks in quoted cells", (line, row) => (row ? `"a\r\nb",${line},"c\n\nd, e\n"` : `Note,${line},More`)],
    ["tabs", (line) => line.replaceAll(",", "\t")],
    ["spaces after the commas", (line) => line.replaceAll(",", ", ")],
    ["empty columns at the end", (line) => `${line},,`],
    ["columns in another order", (line) => line.split(",").reverse().join()],
    ["names in lower case", (line, row) => (row === 0 ? line.toLowerCase() : line)],
    ["rows of empty cells", (line) => `${line}\n,,,,`],
  ])("%s give the same reports", async (_, change) => {
    const { reports, stats } = await readContent(text(CADASTRE.map(change)));
    expect([reports, stats.skipped]).toEqual([(await readContent(text(CADASTRE))).reports, {}]);
  });
});

describe.each([
  ["NMEA", NMEA],
  ["stamped NMEA", ["epoch,sentence", `1715947200,${sentence()}`, `1715947201,${sentence()}`]],
  ["CSV", CADASTRE],
  ["JSON lines", Array(2).fill(aisstreamFrame("PositionReport", AISSTREAM_POSITION))],
])("%s", (_, lines) => {
  const clean = text(lines);
  test.each([
    ["a byte-order mark", `\uFEFF${clean}`],
    ["UTF-16", utf16(`\uFEFF${clean}`)],
    ["big-endian UTF-16", utf16(`\uFEFF${clean}`).swap16()],
    ["UTF-16 with no mark", utf16(clean)],
    ["big-endian UTF-16 with no mark", utf16(clean).swap16()],
    ["CR LF", text(lines, "\r\n")],
    ["CR", text(lines, "\r")],
    ["no last line end", clean.trimEnd()],
    ["blank rows", text(["", ...lines], "\n \n\n")],
    ["a title", `Harbour traffic by MMSI, "May" {draft}, $5\n\n${clean}`],
    ["NULs from a power cut", `${"\0".repeat(5000)}${text(lines, `\n${"\0".repeat(100_000)}`)}`],
    ["gzip", gzipSync(clean)],
    ["gzip in several members", Buffer.concat(lines.map((line) => gzipSync(`${line}\n`)))],
    ["gzip and NULs after it", Buffer.concat([gzipSync(clean), Buffer.alloc(100_000)])],
    ["gzipped UTF-16", gzipSync(utf16(`\uFEFF${clean}`))],
  ])("saved with %s gives the same reports", async (_, content) => {
    const expected = (await readContent(clean)).reports;
    expect(expected.length).toBeGreaterThan(1);
    expect(await readContent(content)).toMatchObject({ reports: expected, warnings: [] });
  });
});

describe("several files", () => {
  test("of different forms are read in turn, as are the same files joined", async () => {
    const parts = [text(CADASTRE), text(NMEA), `\uFEFF${text(DANISH)}`];
    const apart = await readPaths(parts.map((part) => saved(part)));
    expect(apart.reports).toHaveLength(9);
    expect((await readContent(parts.join(""))).reports).toEqual(apart.reports);
  });

  test("share the clock, and a message that a rotation cut in two", async () => {
    const { reports } = await readPaths([saved(text(NMEA.slice(0, 3))), saved(text(NMEA.slice(3)))]);
    expect(reports).toEqual((await readContent(text(NMEA))).reports);
  });

  test("may include one that is empty", async () => {
    const { reports, warnings } = await readPaths([saved(""), saved(text(NMEA))]);
    expect([reports.length, warnings]).toEqual([3, [expect.stringContaining("is empty")]]);
  });
});

describe("gzip", () => {
  const lines = Array.from({ length: 5000 }, (_, index) => sentence({ mmsi: 211_000_000 + index }));

  test("cut short is read as far as it goes, with a warning", async () => {
    const { reports, warnings } = await readContent(gzipSync(text(lines)).subarray(0, -1000));
    expect(reports.length).toBeGreaterThan(4000);
    expect(warnings).toEqual([expect.stringContaining("cut short")]);
  });

  test("with a wrong checksum is an error", async () => {
    const bytes = gzipSync(text(lines));
    bytes[bytes.length - 6] ^= 1;
    await expect(readContent(bytes)).rejects.toThrow(/damaged gzip/);
  });
});

describe("clocks", () => {
  const local = Array.from({ length: 6 }, (_, step) => {
    const [timeMs, stamp] = [NOON_MS + 10_000 * step, `2024-05-17 14:00:${step}0, `];
    return [stamp + sentencesOf(baseStationMessage(2_270_001, timeMs))[0], stamp + sentence()];
  }).flat();

  test("local stamps get a warning that names the cure, and --timezone cures it", async () => {
    const asUtc = await readContent(text(local));
    expect(asUtc.reports[0].timeMs).toBe(NOON_MS + 7_200_000);
    expect(asUtc.warnings).toEqual([expect.stringMatching(/2 h ahead.*--timezone=\+02:00/)]);
    expect((await readContent(text(local.slice(0, 2)))).warnings).toEqual(asUtc.warnings);
    const inParis = await readContent(text(local), { timezone: "Europe/Paris" });
    expect([inParis.reports[0].timeMs, inParis.warnings]).toEqual([NOON_MS, []]);
    const inLondon = await readContent(text(local), { timezone: "Europe/London" });
    expect(inLondon.warnings).toEqual([expect.stringMatching(/1 h ahead.*Check --timezone Europe\/London/)]);
  });

  test("a stamp with no date is not used, and a warning says so", async () => {
    const { reports, warnings } = await readContent(`12:00:00 ${sentence()}\n`);
    expect([reports, warnings]).toEqual([[position()], [expect.stringContaining('"12:00:00"')]]);
  });

  test("an epoch whose digits a spreadsheet grouped gets a warning", async () => {
    const { warnings } = await readContent(`1\u00a0715\u00a0947\u00a0200;${sentence()}\n`);
    expect(warnings).toEqual([expect.stringContaining("is not a whole date and time")]);
  });

  test("a log with none is refused where one is needed, and a start time supplies it", async () => {
    const content = text([40, 50, 0, 10].map((second) => sentence({ second })));
    await expect(readContent(content, { needsClock: true })).rejects.toThrow(/has no clock.*--start/);
    const { reports } = await readContent(content, {
      needsClock: true,
      startMs: parseStart("2024-05-17 14:00", "+02:00"),
    });
    expect(reports.map(({ timeMs }) => (timeMs - NOON_MS) / 1000)).toEqual([40, 50, 60, 70]);
  });
});

test("senders that are never targets are left out", async () => {
  const lines = [sentence({}, { address: "AIVDO" }), sentence({ mmsi: 970_010_001 }), sentence({ mmsi: 111_232_001 })];
  expect(await readContent(text([...lines, sentence()]))).toMatchObject({
    reports: [position()],
    stats: { notTargets: 3 },
  });
});

test.each([
  ["a missing file", () => readPaths(["no/such.log"]), /no\/such.log: there is no such file/],
  ["a folder", () => readPaths([scratchFolder()]), /is a folder/],
  ["an empty file", () => readContent(""), /is empty/],
  ["prose", () => readContent("Dear harbour master,\n"), /is not an AIS log/],
  ["other JSON", () => readContent('{"name":"plumewatch"}\n'), /is not an AIS log/],
  ["GPS only", () => readContent(rmcSentence(NOON_MS)), /NMEA sentences, but no AIS/],
  ["a table with no longitude", () => readContent(text(CADASTRE).replace("LON", "Z")), /line 1 has no LON column/],
  ["a header alone", () => readContent(CADASTRE[0]), /has no row that can be read/],
  ["a zip archive", () => readContent("PK\x03\x04 and so on"), /zip archive/],
  ["a gzip bomb", () => readContent(gzipSync(Buffer.alloc(50e6, "x"))), /a line of over \d+ MiB/],
  ["an unknown zone", () => readContent(text(NMEA), { timezone: "Paris" }), /--timezone Paris is not/],
])("%s is refused with its cause", async (_, read, message) => {
  const error = await read().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
