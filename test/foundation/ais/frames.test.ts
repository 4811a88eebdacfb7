import { describe, expect, test } from "vitest";
import { encodeReport } from "../../../src/foundation/ais/encoder.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  decodeLines,
  MMSI,
  NOON_MS,
  particulars,
  position,
  SIGNAL_K_POSITION,
  sentence,
  signalKDelta,
} from "./samples.js";

const reportsIn = (...lines) => decodeLines(lines).reports;

describe("aisstream.io", () => {
  const timeMs = NOON_MS + 548;
  const Dimension = { A: 140, B: 40, C: 10, D: 20 };

  test("a frame gives the same report as the sentence that it was made from", () => {
    const ship = { Name: "EXAMPLE   ", ImoNumber: 9_000_001, CallSign: "DABC", Type: 70, Dimension };
    expect(
      reportsIn(aisstreamFrame("PositionReport", AISSTREAM_POSITION), aisstreamFrame("ShipStaticData", ship)),
    ).toEqual([position({ timeMs }), particulars({ timeMs })]);
  });

  test("a name cannot carry a terminal's control codes", () => {
    const frame = aisstreamFrame("ShipStaticData", { Name: "A\u001b[2J\u009bB\u00a0C\0" });
    expect(reportsIn(frame)).toMatchObject([{ name: "A [2J B C" }]);
  });

  test("AIS's codes for unknown are null", () => {
    const body = { Latitude: 91, Longitude: 181, Sog: 102.3, Cog: 360, TrueHeading: 511, Timestamp: 60 };
    expect(reportsIn(aisstreamFrame("StandardClassBPositionReport", body))).toMatchObject([
      { lat: null, lon: null, sogKn: null, cogDeg: null, headingDeg: null, second: null, aisClass: "B" },
    ]);
    expect(reportsIn(aisstreamFrame("LongRangeAisBroadcastMessage", { Latitude: 1, Sog: 63, Cog: 511 }))).toMatchObject(
      [{ lat: 1, sogKn: null, cogDeg: null, coarse: true }],
    );
  });

  test("only the part of a type 24 that was sent is read", () => {
    const parts = { ReportA: { Name: "EXAMPLE" }, ReportB: { ShipType: 37, Dimension } };
    const frames = [false, true].map((PartNumber) => aisstreamFrame("StaticDataReport", { PartNumber, ...parts }));
    expect(reportsIn(...frames)).toMatchObject([
      { name: "EXAMPLE", shipType: null },
      { name: null, shipType: 37, lengthM: 180 },
    ]);
  });

  test("the confirmation, other senders and invalid messages give nothing", () => {
    const { reports, tally } = decodeLines(
      '{"MessageType":"SubscriptionConfirmation","Message":{}}',
      aisstreamFrame("AidsToNavigationReport", AISSTREAM_POSITION),
      aisstreamFrame("PositionReport", { ...AISSTREAM_POSITION, Valid: false }),
    );
    expect([reports, tally.otherRecords]).toEqual([[], 3]);
  });
});

describe("Signal K", () => {
  test("metres a second and radians become knots and degrees", () => {
    expect(reportsIn(signalKDelta(SIGNAL_K_POSITION))).toEqual([position({ timeMs: NOON_MS, second: null })]);
  });

  test("particulars come from their own paths and from the empty one", () => {
    const delta = signalKDelta({
      "": { name: "EXAMPLE", registrations: { imo: "IMO 9000001" }, communication: { callsignVhf: "DABC" } },
      "design.aisShipType": { id: 70, name: "Cargo ship" },
      "design.length": { overall: 180 },
      "design.beam": 30,
      "sensors.ais.fromBow": 140,
    });
    expect(reportsIn(delta)).toEqual([particulars({ timeMs: NOON_MS, toPortM: null })]);
  });

  test("the server's own vessel is marked, and what is not a vessel is left out", () => {
    const contexts = [
      "atons.urn:mrn:imo:mmsi:992110001",
      "aircraft.urn:mrn:imo:mmsi:111232001",
      "vessels.self",
      undefined,
    ];
    const hello = JSON.stringify({ version: "2.0.0", self: `vessels.urn:mrn:imo:mmsi:${MMSI}` });
    const deltas = contexts.map((context) => signalKDelta(SIGNAL_K_POSITION, context));
    expect(reportsIn(hello, ...deltas)).toMatchObject([{ mmsi: MMSI, notTarget: "own" }]);
  });
});

describe("AIS-catcher", () => {
  test("its sentences are decoded, and timed by rxuxtime or else rxtime", () => {
    const frames = [
      { class: "AIS", rxtime: "20240517120000", rxuxtime: NOON_MS / 1000 + 0.25, nmea: [sentence()] },
      { class: "AIS", rxtime: "20240517120001", nmea: encodeReport(particulars()) },
    ];
    expect(reportsIn(...frames.map((frame) => JSON.stringify(frame)))).toEqual([
      position({ timeMs: NOON_MS + 250 }),
      particulars({ timeMs: NOON_MS + 1000, destination: null, eta: null }),
    ]);
  });
});
