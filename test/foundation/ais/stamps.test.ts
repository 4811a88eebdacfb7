import { describe, expect, test } from "vitest";
import { TimeZone } from "../../../src/foundation/ais/calendar.js";
import { StampReader } from "../../../src/foundation/ais/stamps.js";
import { decodeLines, nmea, sentence, tagged } from "./samples.js";

const AT_MS = Date.UTC(2024, 4, 17, 13, 4, 5);
const timesOf = (...lines) => decodeLines(lines).reports.map(({ timeMs }) => timeMs);

const SPELLINGS = [
  ["1715951045", 0],
  ["1715951045.25", 250],
  ["1715951045250", 250],
  ["1715951045250000", 250],
  ["1715951045250000000", 250],
  ["2024-05-17T13:04:05Z", 0],
  ["2024-05-17t13:04:05z", 0],
  ["2024-05-17T13:04:05.250999999Z", 250],
  ["2024-05-17T15:04:05+02:00", 0],
  ["2024-05-17 08:34:05.25 -0430", 250],
  ["2024-05-17 15:04:05+02", 0],
  ["2024-05-17 13:04:05", 0],
  ["2024-05-17 13:04:05 UTC", 0],
  ["2024-05-17 13:04:05,250", 250],
  ["2024-05-17,13:04:05", 0],
  ["2024-05-17_13-04-05", 0],
  ["2024/05/17 13:04:05", 0],
  ["20240517130405", 0],
  ["20240517T130405Z", 0],
  ["20240517130405250", 250],
  ["17.05.2024 13:04:05", 0],
  ["17/05/2024 13:04:05", 0],
  ["17-05-2024 13:04:05", 0],
  ["5/17/2024 1:04:05 PM", 0],
  ["17-May-2024 13:04:05", 0],
  ["Fri, 17 May 2024 13:04:05 GMT", 0],
  ["17/May/2024:15:04:05 +0200", 0],
  ["May 17, 2024 1:04:05 PM", 0],
  ["Fri May 17 13:04:05 2024", 0],
  ["Fri May 17 13:04:05 UTC 2024", 0],
  ["13:04:05 17/05/2024", 0],
];

test.each(SPELLINGS)("%s is read before or after a sentence", (stamp, ms) => {
  const line = sentence();
  const before = [",", ", ", " ", "\t", ";", ": ", " - "].map((gap) => `${stamp}${gap}${line}`);
  const after = [",", " ", "\t", ";"].map((gap) => `${line}${gap}${stamp}`);
  for (const each of [...before, ...after, `[${stamp}] ${line}`, `"${stamp}","${line}"`]) {
    expect([each, timesOf(each, each)]).toEqual([each, [AT_MS + ms, AT_MS + ms]]);
  }
});

test.each([
  ["a tag block", [tagged("s:2573010,c:1715951045", sentence())], 0],
  ["a tag block in milliseconds", [tagged("c:1715951045250", sentence())], 250],
  ["the second of two tag blocks", [tagged("s:north", tagged("c:1715951045.25", sentence()))], 250],
  ["a logger's stamp before a tag block", [`1715951045 ${tagged("c:1715950000", sentence())}`], 0],
  ["$PGHP", [nmea("PGHP,1,2024,5,17,13,4,5,250,219,2,219000001,1,0F"), sentence()], 250],
  ["a Signal K log", [`1715951045250;N;${sentence({ mmsi: 211_000_011 })}`], 250],
  ["OpenCPN's VDR", ["timestamp,type,id,message", `2024-05-17T13:04:05.250Z,AIS,,"${sentence()}"`], 250],
  ["OpenCPN's data monitor", [`1715951045250,NMEA0183,AIVDM,TCP 10110,"${sentence()}<0D><0A>"`], 250],
  ["the US Coast Guard's fields", [`${sentence()},s28320,d-098,T33.71033565,r1003669973,1715951045`], 0],
])("the time is read from %s", (_, lines, ms) => {
  expect(timesOf(...lines)).toEqual([AT_MS + ms]);
});

test("stamps within one minute, and across the next, each keep their own time", () => {
  const stamps = ["04:05", "04:05.5", "04:59.999", "05:00", "05:07"].map((rest) => `2024-05-17T13:${rest}Z`);
  expect(timesOf(...stamps.map((stamp) => `${stamp} ${sentence()}`))).toEqual(stamps.map(Date.parse));
});

test.each([
  "13:04:05",
  "2024-02-30 13:04:05",
  "2024-05-17 24:04:05",
  "1970-01-01 00:00:09",
  "1.71595E+09",
  "r1003669973",
])("%s is not a stamp", (text) => expect(new StampReader().read(text)).toBeNull());

describe("a date with its day and month in doubt", () => {
  test("is not guessed", () => {
    const doubts = [];
    const reader = new StampReader({ onAmbiguous: (date) => doubts.push(date) });
    expect([reader.read("03/04/2024 00:00:00"), reader.read("24/05/17 00:00:00")]).toEqual([null, null]);
    expect(doubts).toEqual(["03/04/2024", "24/05/17"]);
  });

  test("follows the order given, or that of an earlier date", () => {
    expect(new StampReader({ dateOrder: "mdy" }).read("03/04/2024 00:00:00")).toBe(Date.UTC(2024, 2, 4));
    const reader = new StampReader();
    reader.read("31/03/2024 23:59:59");
    expect(reader.read("01/04/2024 00:00:00")).toBe(Date.UTC(2024, 3, 1));
  });
});

describe("a time zone", () => {
  const inZone = (name, ...stamps) => {
    const reader = new StampReader({ zone: new TimeZone(name) });
    return stamps.map((stamp) => new Date(reader.read(stamp)).toISOString().slice(11, 16));
  };

  test("applies only to stamps that name none", () => {
    expect(
      inZone("Europe/Paris", "2024-05-17 15:00:00", "2024-01-17 15:00:00", "2024-05-17T15:00:00Z", "1715958000"),
    ).toEqual(["13:00", "14:00", "15:00", "15:00"]);
    expect(inZone("-03:30", "2024-05-17 15:00:00")).toEqual(["18:30"]);
  });

  test("keeps time running forward through the hour that repeats in autumn", () => {
    const stamps = ["01:50", "02:10", "02:50", "02:10", "02:50", "03:10"].map((time) => `2024-10-27 ${time}:00`);
    expect(inZone("Europe/Paris", ...stamps)).toEqual(["23:50", "00:10", "00:50", "01:10", "01:50", "02:10"]);
  });

  test("named by letters in the stamp is honoured", () => {
    expect(inZone("UTC", "2024-05-17 15:00:00 CEST", "Fri May 17 15:00:00 CEST 2024")).toEqual(["13:00", "13:00"]);
  });
});
