import { expect, test } from "vitest";
import { flagOf } from "../../../src/foundation/ais/flags.js";
import { datedEta, etaInWords, flagInWords, typeInWords } from "../../../src/foundation/ais/ship-terms.js";
import { etaOf } from "../../../src/foundation/ais/values.js";
import { decodeLines } from "./samples.js";

test("a flag is read from a ship's or a tender's MMSI, and from nothing else", () => {
  const numbers = [211000001, 636012345, 255806000, 982351234, 280000001, 2111240, 992111234, 21100000];
  expect(numbers.map(flagOf)).toEqual(["DE", "LR", "PT", "GB", null, null, null, null]);
  expect(flagInWords(538001234)).toBe("Marshall Islands (MH)");
});

test("a type is put into words", () => {
  expect([null, 0, 70, 81, 84, 89, 52, 1019].map(typeInWords)).toEqual([
    ...[null, null, "Cargo ship", "Tanker, hazard category X", "Tanker, hazard category OS", "Tanker", "Tug"],
    "Type 1019",
  ]);
});

test("an ETA keeps what is available of it", () => {
  const etas = [etaOf(12, 24, 18, 5), etaOf(3, 1, 24, 60), etaOf(0, 0, 24, 60), etaOf(2, 30, 0, 0), etaOf(13, 1, 0, 0)];
  expect(etas).toEqual(["12-24T18:05", "03-01", null, null, null]);
});

test("an ETA falls in the nearest year, and one that has passed is said to have", () => {
  const now = "2025-12-30T10:00:00.000Z";
  const dated = ["01-02T06:00", "12-30", "11-03T23:59", "02-29"].map((eta) => datedEta(eta, Date.parse(now)));
  expect(dated.slice(0, 3)).toEqual(["2026-01-02T06:00:00.000Z", "2025-12-30", "2025-11-03T23:59:00.000Z"]);
  expect(dated.map((eta) => etaInWords(eta, now))).toEqual([
    "2 Jan 06:00 UTC",
    "30 Dec",
    "3 Nov 23:59 UTC (already past)",
    "29 Feb (already past)",
  ]);
});

test("aisstream.io and Signal K give a destination and an ETA, and a delta with one says nothing of the other", () => {
  const body = {
    UserID: 211000001,
    Valid: true,
    Destination: "DE HAM",
    Eta: { Month: 5, Day: 18, Hour: 6, Minute: 30 },
  };
  const frame = { MessageType: "ShipStaticData", MetaData: { MMSI: 211000001 }, Message: { ShipStaticData: body } };
  const delta = (name, value) => ({
    context: "vessels.urn:mrn:imo:mmsi:211000001",
    updates: [{ values: [{ path: `navigation.destination.${name}`, value }] }],
  });
  const frames = [frame, delta("commonName", "KIEL"), delta("eta", "2024-05-19T07:00:00Z")];
  const { reports } = decodeLines(frames.map((each) => JSON.stringify(each)));
  expect(reports.map(({ destination, eta }) => [destination, eta])).toEqual([
    ["DE HAM", "05-18T06:30"],
    ["KIEL", undefined],
    [undefined, "05-19T07:00"],
  ]);
});
