import { Decoder } from "../../../src/foundation/ais/decoder.js";
import { encodeReport, withChecksum } from "../../../src/foundation/ais/encoder.js";
import { LineSplitter } from "../../../src/foundation/ais/lines.js";
import { LogClock } from "../../../src/foundation/ais/log-clock.js";
import { Tally } from "../../../src/foundation/ais/tally.js";

export const NOON_MS = Date.UTC(2024, 4, 17, 12);
export const MMSI = 211_000_001;

export function position(fields = {}) {
  const motion = { lat: 54.5, lon: 12.25, sogKn: 12.3, cogDeg: 48.1, headingDeg: 47, turnDegPerMin: 0 };
  const rest = { navStatus: 0, second: 30, aisClass: "A", coarse: false };
  return { kind: "position", timeMs: null, mmsi: MMSI, ...motion, ...rest, ...fields };
}

export function particulars(fields = {}) {
  const identity = { name: "EXAMPLE", imo: 9_000_001, callSign: "DABC", shipType: 70 };
  const hull = { lengthM: 180, beamM: 30, toSternM: 40, toPortM: 10 };
  return { kind: "static", timeMs: null, mmsi: MMSI, ...identity, ...hull, ...fields };
}

/** The one sentence of a position report. */
export const sentence = (fields = {}, options = {}) => encodeReport(position(fields), options)[0];
export const tagged = (tags, line) => `\\${withChecksum(tags)}\\${line}`;
export const nmea = (body) => `$${withChecksum(body)}`;

/** Chunks of bytes through the splitter, the decoder and the log clock. */
export function decodeChunks(chunks, options = {}) {
  const reports = [];
  const tally = new Tally();
  const clock = new LogClock((report) => reports.push(report));
  const decoder = new Decoder(clock, tally, options);
  const splitter = new LineSplitter({
    line: (bytes, start, end) => decoder.line(bytes, start, end) || tally.skip("not AIS or NMEA"),
    tooLong: () => tally.skip("line too long"),
  });
  for (const chunk of chunks) splitter.push(chunk);
  splitter.flush();
  decoder.end();
  clock.flush();
  return { reports, tally, clock };
}

export const decodeLines = (...lines) => decodeChunks([Buffer.from(lines.flat(9).join("\r\n"))]);

export function aisstreamFrame(type, body, mmsi = MMSI) {
  const MetaData = { MMSI: mmsi, time_utc: "2024-05-17 12:00:00.548559821 +0000 UTC" };
  return JSON.stringify({ MetaData, MessageType: type, Message: { [type]: { UserID: mmsi, Valid: true, ...body } } });
}

/** The same report as `position()`. */
export const AISSTREAM_POSITION = {
  Latitude: 54.5,
  Longitude: 12.25,
  Sog: 12.3,
  Cog: 48.1,
  TrueHeading: 47,
  RateOfTurn: 0,
  NavigationalStatus: 0,
  Timestamp: 30,
};

export function signalKDelta(values, context = `vessels.urn:mrn:imo:mmsi:${MMSI}`) {
  const list = Object.entries(values).map(([path, value]) => ({ path, value }));
  return JSON.stringify({ context, updates: [{ timestamp: "2024-05-17T12:00:00.000Z", values: list }] });
}

/** The same report as `position()`, but for its second, which Signal K does not carry. */
export const SIGNAL_K_POSITION = {
  "navigation.position": { latitude: 54.5, longitude: 12.25 },
  "navigation.speedOverGround": 6.327668,
  "navigation.courseOverGroundTrue": 0.8395034,
  "navigation.headingTrue": 0.8203047,
  "navigation.rateOfTurn": 0,
  "navigation.state": "motoring",
  "sensors.ais.class": "A",
};
