import { describe, expect, test } from "vitest";
import { describeSurvey } from "../../../src/io/logs/describe.js";
import { surveyLog } from "../../../src/io/logs/survey.js";
import { parseColumnChoices } from "../../../src/io/logs/tables/column-choices.js";
import { shipTypeIn } from "../../../src/io/logs/tables/ship-words.js";
import { readContent, saved } from "./files.js";

const START_MS = Date.UTC(2023, 8, 21, 6, 30);
const MMSI = 280_000_010;

/** A ship that sails due north at 15 knots, south and west of 0, 0. It reports every 36 s. */
const TRACK = Array.from({ length: 14 }, (_, step) => {
  const timeMs = START_MS + 36_000 * step;
  const iso = new Date(timeMs).toISOString();
  return {
    timeMs,
    iso,
    date: iso.slice(0, 10),
    clock: iso.slice(11, 19),
    lat: (-335_000 + 25 * step) / 1e4,
    lon: -71.75,
  };
});
const EXPECTED = TRACK.map(({ timeMs, lat, lon }) => ({
  timeMs,
  mmsi: MMSI,
  lat: expect.closeTo(lat, 6),
  lon,
  sogKn: expect.closeTo(15, 2),
  cogDeg: 0,
}));

const USUAL = {
  MMSI: () => MMSI,
  Time: (fix) => fix.iso,
  Lat: (fix) => fix.lat,
  Lon: (fix) => fix.lon,
  SOG: () => 15,
  COG: () => 0,
};

/** The usual table without some columns, and with others. A value is a constant, or a function of the fix. */
function table(without = "", columns = {}) {
  const all = Object.entries({
    ...Object.fromEntries(Object.entries(USUAL).filter(([name]) => !without.split(" ").includes(name))),
    ...columns,
  });
  const rows = TRACK.map((fix) => all.map(([, value]) => (typeof value === "function" ? value(fix) : value)));
  return [all.map(([name]) => name), ...rows].map((cells) => `${cells.join(";")}\n`).join("");
}

async function read(content, options = {}) {
  const { reports, warnings, stats } = await readContent(content, options);
  const ofKind = (wanted) => reports.filter(({ kind }) => kind === wanted);
  return { positions: ofKind("position"), statics: ofKind("static"), warnings, stats };
}

const part = (from, to) => (fix) => Number(fix.iso.slice(from, to));
const dotted = (fix) => fix.date.split("-").reverse().join(".");
const shifted = (hours) => (fix) =>
  new Date(fix.timeMs + 3_600_000 * hours).toISOString().slice(0, 19).replace("T", " ");

test.each([
  [
    "units after the names",
    "Lat Lon SOG COG",
    { Latitude_degrees: USUAL.Lat, "Longitude [°]": USUAL.Lon, "SOG (kn)": 15, COG_degrees: 0 },
  ],
  [
    "other words",
    "MMSI Time SOG COG",
    { sourceMmsi: MMSI, TSTAMP: (fix) => `${fix.date} ${fix.clock} GMT`, speed: 15, course: 0 },
  ],
  [
    "German words",
    "Time Lat Lon SOG COG",
    { Zeitstempel: USUAL.Time, Breite: USUAL.Lat, Längengrad: USUAL.Lon, Geschwindigkeit: 15, Kurs: 0 },
  ],
  ["speed in tenths", "SOG", { SPEED_KNOTSx10: 150 }],
  ["speed in tenths, in brackets", "SOG", { "SPEED (KNOTSx10)": 150 }],
  ["speed in km/h", "SOG", { "Speed (km/h)": 27.78 }],
  ["speed in m/s", "SOG", { sog_mps: 7.7167 }],
  [
    "other speeds, places and times beside the ship's",
    "",
    { wind_speed: 30, dest_lat: 5, dest_lon: 5, ETA: "2023-09-25 10:00:00" },
  ],
  ["a date beside a whole stamp", "Time", { Date: dotted, Timestamp: (fix) => `${dotted(fix)} ${fix.clock}` }],
  ["a time of day beside a whole stamp", "Time", { Time: (fix) => fix.clock, DateTime: USUAL.Time }],
  ["a date and a time of day", "Time", { Date: dotted, Time: (fix) => fix.clock }],
  [
    "a spreadsheet's date and time of day",
    "Time",
    { Date: (fix) => `${fix.date} 00:00:00`, Time: (fix) => `1899-12-30 ${fix.clock}` },
  ],
  [
    "a date and a time as plain digits",
    "Time",
    { date: 20230921, time: (fix) => Number(fix.clock.replaceAll(":", "")) },
  ],
  [
    "a time in six columns",
    "Time",
    { Year: 2023, Month: 9, Day: 21, Hour: part(11, 13), Minute: part(14, 16), Second: part(17, 19) },
  ],
  ["a local time beside UTC", "Time", { time_local: shifted(-3), time_utc: shifted(0) }],
  ["the zone in the header", "Time", { "Time (CEST)": shifted(2) }],
  ["the zone in a column", "Time", { Time: shifted(-3), Timezone: "-03:00" }],
  ["PST", "Time", { Time: (fix) => `${shifted(-8)(fix)} PST` }],
  ["numbers with exponents", "MMSI Time", { MMSI: "2.80000010e+08", Time: (fix) => fix.timeMs.toExponential(12) }],
  ["the second of the minute called a timestamp", "Time", { timestamp: part(17, 19), msgtime: USUAL.Time }],
  ["degrees and minutes", "Lat Lon", { Lat: (fix) => `33°${(-60 * (fix.lat + 33)).toFixed(3)}'S`, Lon: "71°45'W" }],
  ["hemispheres in columns", "Lat Lon", { Latitude: (fix) => -fix.lat, NS: "S", Longitude: 71.75, EW: "W" }],
  ["longitudes up to 360", "Lon", { Lon: 288.25 }],
  ["a point in well-known text", "Lat Lon", { geometry: (fix) => `POINT (${fix.lon} ${fix.lat})` }],
])("a table with %s is read without a warning", async (_, without, columns) => {
  expect(await read(table(without, columns))).toMatchObject({ positions: EXPECTED, warnings: [] });
});

test.each([
  ["a plain SPEED in tenths", "SOG", { SPEED: 150 }, /SPEED is read as tenths of a knot/],
  ["a plain speed in km/h", "SOG", { speed: 27.78 }, /speed is read as km\/h/],
  ["an MMSI under another name", "MMSI", { vessel_id: MMSI }, /vessel_id is taken for the mmsi/],
  ["a time under another name", "Time", { seen: USUAL.Time }, /seen is taken for the time/],
])("%s is told by its values, and a warning says so", async (_, without, columns, warning) => {
  expect(await read(table(without, columns))).toMatchObject({
    positions: EXPECTED,
    warnings: [expect.stringMatching(warning)],
  });
});

test.each([
  [
    "a zone that several places share",
    "Time",
    { Time: (fix) => `${shifted(1)(fix)} BST` },
    /"BST" is not understood.*--timezone/,
  ],
  ["a local time", "Time", { "Local time": shifted(1) }, /local time.*--timezone/],
  ["times that were rounded", "Time", { Time: (fix) => fix.timeMs.toExponential(6) }, /only 7 digits.*17 min/],
  ["speeds that the positions deny", "SOG", { "SOG (kn)": 45 }, /3\.0 times what the positions show/],
  ["courses that the positions deny", "COG", { COG: 90 }, /courses in COG are not those/],
  ["a date alone", "Time", { Date: dotted }, /no column for time/],
  ["a ship type in unknown words", "", { "Ship type": "Zeppelin" }, /"Zeppelin", are not understood/],
])("%s gets a warning", async (_, without, columns, warning) => {
  expect((await read(table(without, columns))).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each(["", "NaN", "#N/A", "NULL", "\\N", "<NA>", "--", "?", "-1", "-99", "-999", "9999"])(
  "%j for a speed or course is unknown",
  async (mark) => {
    for (const time of ["Time", "BaseDateTime"]) {
      const { positions } = await read(table("Time", { [time]: USUAL.Time, SOG: mark, COG: mark }));
      expect(positions).toMatchObject(EXPECTED.map((each) => ({ ...each, sogKn: null, cogDeg: null })));
    }
  },
);

test("with no column for speed or course, decode works them out and says so", async () => {
  const { positions, warnings } = await read(table("SOG COG"), { everyMessage: true });
  expect(positions).toMatchObject([{ sogKn: null, cogDeg: null }, ...EXPECTED.slice(1)]);
  expect(warnings).toEqual([expect.stringContaining("worked out from positions")]);
});

test("a later row settles the order of day and month for the rows before it", async () => {
  const { positions } = await read(
    table("Time", { Time: (fix) => `09/${fix === TRACK.at(-1) ? 13 : 12}/2023 ${fix.clock}` }),
  );
  expect(positions[0].timeMs).toBe(Date.UTC(2023, 8, 12, 6, 30));
});

describe("particulars", () => {
  test.each([
    ["Bulk Carrier", 70],
    ["Container Ship", 70],
    ["Cargo - Hazard A (Major)", 70],
    ["Oil/Chemical Tanker", 80],
    ["LNG Carrier", 80],
    ["Ro-Ro/Passenger Ship", 60],
    ["Pilot Vessel", 50],
    ["Law Enforcement", 55],
    ["Pleasure Craft", 37],
    ["Towing long/wide", 32],
    ["84 - Tanker", 84],
    ["1004", 70],
    ["1019", 37],
    ["1024.0", 80],
  ])("%s is ship type %i", (words, code) => {
    expect(shipTypeIn(words)).toBe(code);
  });

  test("a column called type is the ship's, the message's or the sender's, by its values", async () => {
    const [ship, message, sender] = await Promise.all([80, 18, "Class B"].map((TYPE) => read(table("", { TYPE }))));
    expect(ship.statics[0].shipType).toBe(80);
    for (const { statics, positions } of [message, sender]) expect([statics, positions[0].aisClass]).toEqual([[], "B"]);
  });

  test("a row of a static message gives a hull and no position, and a base station's gives nothing", async () => {
    const rows = [
      "MMSI,Message_ID,Time,dimBow,Dimension_to_stern,to_port,dim_d,Latitude,Longitude,SOG,COG",
      `${MMSI},5,20230921_063000,90,30,8,12,,,,`,
      "2800001,4,20230921_063001,,,,,-33,-71,,",
    ];
    expect(await read(rows.join("\n"))).toMatchObject({
      positions: [],
      statics: [{ timeMs: START_MS, lengthM: 120, beamM: 20 }],
    });
  });
});

describe("headers", () => {
  test("a Danish file with none is read in its known order", async () => {
    const row = `21/09/2023 06:30:00;Class A;${MMSI};-33,5;-71,75;Moored;;15,0;0,0;;;;TERN;Tanker;;20;120;GPS;;;;AIS`;
    const { positions, statics, stats } = await read(row);
    expect([positions, statics, stats.lines]).toMatchObject([[EXPECTED[0]], [{ name: "TERN", shipType: 80 }], 1]);
  });

  test("one that is repeated, or has a line of units under it, costs no row", async () => {
    const [header, ...rows] = table().split("\n");
    const lines = [
      header,
      ";UTC;degrees_north;degrees_east;knots;degrees",
      ...rows.slice(0, 5),
      header,
      ...rows.slice(5),
    ];
    const { positions, stats } = await read(lines.join("\n"));
    expect([positions, stats.skipped]).toMatchObject([EXPECTED, {}]);
    expect(stats.skippedLines).toBe(0);
  });

  test.each([
    ["no header", table().replace(/.*\n/, ""), /the header is missing/],
    ["no MMSI", table("MMSI", { track: `${MMSI}-1` }), /has no MMSI column.*--column mmsi=NAME/],
    ["positions in AIS's own units", table("Lat", { Lat: -20_100_000 }), /--column lat=NAME:x600000/],
    ["NMEA 2000", "2023-09-21T06:30:00.000Z,4,129039,12,255,26,12,0a,7a,b0,10\n", /NMEA 2000.*converted/],
  ])("a file with %s is refused with the cause and the cure", async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe("--column", () => {
  const odd = table("Lat Lon SOG", { P: (fix) => Math.round(600_000 * fix.lat), Q: USUAL.Lon, V: 27.78, SOG: 1 });
  const columns = parseColumnChoices(["lat=p:x600000", "LON=Q", "speed=V:km/h"]);

  test("names columns and their units, over those that would be taken", async () => {
    expect(await read(odd, { columns })).toMatchObject({ positions: EXPECTED, warnings: [] });
  });

  test("is refused for a column or a role that does not exist", async () => {
    await expect(read(table(), { columns: parseColumnChoices(["lat=North"]) })).rejects.toThrow(
      /no such column. It has MMSI, Time/,
    );
    expect(() => parseColumnChoices(["depth=Z"])).toThrow(/WHAT is one of mmsi, time/);
  });

  test("shows in inspect, with the columns that were not used", async () => {
    const text = describeSurvey(await surveyLog([saved(odd)], { columns }));
    expect(text).toMatch(/Columns +mmsi = MMSI\n +time = Time\n +lat = P, in x 600000\n +lon = Q\n +sog = V, in km\/h/);
    expect(text).toMatch(/Not used +SOG/);
  });
});

test("the longest gap does not depend on the order of the rows", async () => {
  const row = (mmsi, minute) => `${mmsi},${new Date(START_MS + 60_000 * minute).toISOString()},-33,-71,0,0\n`;
  const rows = [row(MMSI, 0), row(MMSI, 60), row(MMSI + 1, 20), row(MMSI + 1, 45)];
  expect((await surveyLog([saved(`MMSI,Time,Lat,Lon,SOG,COG\n${rows.join("")}`)])).longestGapMs).toBe(25 * 60_000);
});

test.each([
  ["9.074.729", 9_074_729],
  ["IMO 9 074 729", 9_074_729],
  ["9074729.0", 9_074_729],
  ["9.07E+06", null],
])("an IMO number that a spreadsheet wrote as %s is %s, and a name's accent is one letter", async (cell, imo) => {
  const { reports } = await readContent(`MMSI;Time;Lat;Lon;IMO;Name\n${MMSI};${TRACK[0].iso};1;2;${cell};A\u030aSE\n`);
  expect(reports[1]).toMatchObject({ imo, name: "\u00c5SE" });
});
