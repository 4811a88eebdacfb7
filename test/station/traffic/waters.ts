import { Decoder } from "../../../src/foundation/ais/decoder.js";
import { encodeReport } from "../../../src/foundation/ais/encoder.js";
import { Tally } from "../../../src/foundation/ais/tally.js";
import { LocalPlane } from "../../../src/foundation/geo/plane.js";
import { advance, fromBearing } from "../../../src/foundation/geo/vector.js";
import { Traffic } from "../../../src/station/traffic/traffic.js";

export const START_MS = Date.UTC(2024, 5, 1, 12);
export const MMSI = 211_000_001;
export const EAST = { x: 8, y: 0 };

/** A station's traffic, fed through the encoder and the decoder. Times are seconds from the start. */
export function waters(origin = { lat: 54.5, lon: 12.5 }, options = {}) {
  const plane = new LocalPlane(origin);
  const traffic = new Traffic(plane, options);
  let accepted;
  let nowMs;
  const report = (decoded) => {
    accepted = traffic.update(decoded, nowMs);
  };
  const decoder = new Decoder({ report }, new Tally());

  function hear(timeS, sentences) {
    [accepted, nowMs] = [undefined, START_MS + timeS * 1000];
    for (const bytes of sentences.map((text) => Buffer.from(text))) decoder.line(bytes, 0, bytes.length, nowMs);
    return accepted;
  }

  /** Gives the track if the position was accepted. */
  function send(timeS, position, velocity = EAST, fields = {}) {
    const place = plane.toLatLon(position);
    const usual = { kind: "position", mmsi: MMSI, headingDeg: null, turnDegPerMin: null, navStatus: 0, aisClass: "A" };
    const motion = { ...place, ...plane.toCourse(place, velocity), second: Math.floor(timeS) % 60 };
    return hear(timeS, encodeReport({ ...usual, ...motion, ...fields }));
  }

  /** Reports every 10 s while `steer(seconds under way)` gives a course and a speed. Gives where it ended. */
  function sail({ fromS = 0, forS, start = { x: 0, y: 0 }, mmsi = MMSI, steer }) {
    let position = start;
    for (let timeS = 0; ; timeS++) {
      if (timeS % 10 === 0) send(fromS + timeS, position, fromBearing(...steer(timeS)), { mmsi });
      if (timeS === forS) return position;
      position = advance(position, fromBearing(...steer(timeS + 0.5)), 1);
    }
  }

  const forecast = (timeS, mmsi = MMSI) => traffic.forecast(traffic.get(mmsi), START_MS + timeS * 1000);
  return { plane, traffic, hear, send, sail, forecast };
}
