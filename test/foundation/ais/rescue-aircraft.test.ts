import { expect, test } from "vitest";
import { Decoder } from "../../../src/foundation/ais/decoder.js";
import { MessageBits, sentencesOf } from "../../../src/foundation/ais/encoder.js";
import { Tally } from "../../../src/foundation/ais/tally.js";
import { sentence } from "./samples.js";

const MMSI = 111_211_500;

function aircraftIn(line) {
  const heard = [];
  const decoder = new Decoder({ report() {} }, new Tally(), { onAircraft: (report) => heard.push(report) });
  decoder.line(Buffer.from(line), 0, line.length, 0);
  return heard;
}

function type9({ altitudeM = 150, sogKn = 120, lon = -6.25, lat = 58.1, cogDeg = 154.5, bits = 168 } = {}) {
  const message = new MessageBits(9, MMSI).put(altitudeM, 12).put(sogKn, 10).put(0, 1);
  return sentencesOf(
    message
      .put(lon * 6e5, 28)
      .put(lat * 6e5, 27)
      .put(cogDeg * 10, 12)
      .resize(bits),
  )[0];
}

test("a search-and-rescue aircraft is read from a message of type 9", () => {
  expect(aircraftIn(type9())).toMatchObject([
    { id: "111211500", lat: 58.1, lon: -6.25, altitude: { metres: 150 }, sogKn: 120, cogDeg: 154.5 },
  ]);
  expect(aircraftIn(type9({ altitudeM: 4095, sogKn: 1023, cogDeg: 360 }))).toMatchObject([
    { altitude: null, sogKn: null, cogDeg: null },
  ]);
  expect([type9({ lon: 181, lat: 91 }), type9({ bits: 120 })].flatMap(aircraftIn)).toEqual([]);
});

test("so is one with a ship's transponder, and one from aisstream.io", () => {
  expect(aircraftIn(sentence({ mmsi: MMSI }))).toMatchObject([{ id: "111211500", altitude: null }]);
  expect(aircraftIn(sentence())).toEqual([]);
  const body = { UserID: MMSI, Valid: true, Altitude: 90, Sog: 100, Cog: 10, Latitude: 54, Longitude: 12 };
  const type = "StandardSearchAndRescueAircraftReport";
  expect(aircraftIn(JSON.stringify({ MessageType: type, Message: { [type]: body } }))).toMatchObject([
    { lat: 54, altitude: { metres: 90 }, sogKn: 100 },
  ]);
});
