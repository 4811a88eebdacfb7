import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeReport, rmcSentence, withChecksum } from "../../../src/foundation/ais/encoder.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  decodeChunks,
  decodeLines,
  NOON_MS,
  particulars,
  position,
  sentence,
  signalKDelta,
  tagged,
} from "./samples.js";

const RUNS = { seed: 20_240_517, numRuns: 300 };
const steps = (min, max, perUnit = 1) => fc.option(fc.integer({ min, max }).map((count) => count / perUnit));
const mmsi = fc.integer({ min: 200_000_000, max: 799_999_999 });
const words = (most) => fc.option(fc.stringMatching(new RegExp(`^[A-Z][ -?A-_]{0,${most - 2}}[0-9]$`)));

const motion = {
  mmsi,
  lat: steps(-54_000_000, 54_000_000, 600_000),
  lon: steps(-108_000_000, 108_000_000, 600_000),
  sogKn: steps(0, 1022, 10),
  cogDeg: steps(0, 3599, 10),
  headingDeg: steps(0, 359),
  second: steps(0, 59),
};
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const CLASS_B = { aisClass: "B", navStatus: null, turnDegPerMin: null };
const COARSE = { coarse: true, aisClass: null, headingDeg: null, turnDegPerMin: null, second: null };
const anyReport = fc.oneof(
  record({ ...motion, navStatus: steps(0, 14) }).map(position),
  record(motion).map((fields) => position({ ...fields, ...CLASS_B })),
  record({
    mmsi,
    lat: steps(-54_000, 54_000, 600),
    lon: steps(-108_000, 108_000, 600),
    sogKn: steps(0, 62),
    cogDeg: steps(0, 359),
  }).map((fields) => position({ ...fields, ...COARSE })),
  record({
    mmsi,
    name: words(20),
    callSign: words(7),
    destination: words(20),
    eta: fc.constantFrom(null, "01-01T00:00", "02-29", "12-31T23:59"),
    imo: steps(1, 9_999_999),
    shipType: steps(1, 255),
    lengthM: fc.integer({ min: 41, max: 500 }),
    beamM: fc.integer({ min: 11, max: 70 }),
  }).map(particulars),
);

test("any report comes back from its sentences unchanged", () => {
  const roundTrip = (reports) => {
    expect(decodeLines(reports.map((report) => encodeReport(report))).reports).toEqual(reports);
  };
  fc.assert(fc.property(fc.array(anyReport), roundTrip), RUNS);
});

test("the rate of turn comes back to within its coding step", () => {
  for (const turnDegPerMin of [-700, -20, -1, 1, 5, 100, 700]) {
    const [report] = decodeLines(sentence({ turnDegPerMin })).reports;
    expect(Math.abs(report.turnDegPerMin - turnDegPerMin)).toBeLessThan(0.22 * Math.sqrt(Math.abs(turnDegPerMin)));
  }
});

test("how the input is cut into chunks changes nothing", () => {
  const line = fc.oneof(
    anyReport.map((report) => encodeReport(report).join("\r\n")),
    fc.nat(100).map((second) => rmcSentence(NOON_MS + 1000 * second)),
    fc.nat(100).map((second) => tagged(`c:${NOON_MS / 1000 + second}`, sentence())),
    fc.constant(aisstreamFrame("PositionReport", AISSTREAM_POSITION)),
    fc.constant("x".repeat(66_000)),
    fc.string({ unit: "binary" }),
  );
  const log = fc.array(fc.tuple(line, fc.constantFrom("\n", "\r\n", "\r", "\0\0\0")), { minLength: 3 });
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 300 })), { minLength: 1 });
  const sameInChunks = (lines, chunkSizes) => {
    const bytes = Buffer.from(lines.flat().join(""));
    const chunks = [];
    for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
      chunks.push(bytes.subarray(at, at + chunkSizes[chunks.length % chunkSizes.length]));
    }
    const [whole, cut] = [decodeChunks([bytes]), decodeChunks(chunks)];
    expect([cut.reports, cut.tally]).toEqual([whole.reports, whole.tally]);
  };
  fc.assert(fc.property(log, sizes, sameInChunks), { ...RUNS, numRuns: 150 });
});

test("garbage never throws, never gives a value out of range, and never costs the next line", () => {
  const armour = fc.stringMatching(/^[1-5BCHK][0-W`-w]{0,80}$/);
  const fields = fc.array(fc.oneof(fc.stringMatching(/^[0-9.AVTNM-]{0,7}$/), fc.string()), { maxLength: 14 });
  const keys = [
    "Latitude",
    "Sog",
    "UserID",
    "Name",
    "Dimension",
    "ReportA",
    "navigation.position",
    "design.length",
    "",
  ];
  const oddValues = fc.dictionary(fc.constantFrom(...keys), fc.jsonValue());
  const garbage = fc.oneof(
    fc.uint8Array({ size: "medium" }),
    fc.json(),
    fc.tuple(armour, fc.nat(6)).map(([text, fill]) => `!${withChecksum(`AIVDM,1,1,,A,${text},${fill}`)}`),
    fc
      .tuple(fc.constantFrom("AIVDM", "GPRMC", "GPZDA", "PGHP", "WIMWD", "WIMWV", "WIMDA", "IIVWR", "SDHDG"), fields)
      .map((parts) => `$${withChecksum(parts.flat().join(","))}`),
    fc.tuple(fc.string(), fc.string()).map(([before, after]) => tagged(`c:${before}`, sentence()) + after),
    fc.stringMatching(/^[0-9:/. T+Z-]{8,30}$/).map((stamp) => stamp + sentence()),
    fc
      .tuple(fc.constantFrom("PositionReport", "StaticDataReport"), oddValues)
      .map(([type, body]) => aisstreamFrame(type, body)),
    oddValues.map((values) => signalKDelta(values)),
    fc
      .dictionary(fc.constantFrom("nmea", "rxtime", "rxuxtime", "updates", "self"), fc.jsonValue())
      .map((frame) => JSON.stringify(frame)),
  );
  const survives = (lines) => {
    const chunks = [...lines, sentence({ mmsi: 211_999_999 })].flatMap((line) => [
      Buffer.from(line),
      Buffer.from("\n"),
    ]);
    const { reports } = decodeChunks(chunks);
    expect(reports.at(-1)).toMatchObject({ mmsi: 211_999_999, lat: 54.5 });
    for (const report of reports) {
      expect(Object.values(report).filter((value) => typeof value === "number" && !Number.isFinite(value))).toEqual([]);
      expect(Math.abs(report.lat ?? 0) <= 90 && Math.abs(report.lon ?? 0) <= 180 && (report.cogDeg ?? 0) < 360).toBe(
        true,
      );
    }
  };
  fc.assert(fc.property(fc.array(garbage), survives), { ...RUNS, numRuns: 500 });
});
