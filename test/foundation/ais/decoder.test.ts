import { describe, expect, test } from "vitest";
import {
  baseStationMessage,
  classBStaticMessages,
  encodeReport,
  extendedMessage,
  MessageBits,
  positionMessage,
  rmcSentence,
  sentencesOf,
  voyageMessage,
  withChecksum,
} from "../../../src/foundation/ais/encoder.js";
import { decodeLines, MMSI, NOON_MS, particulars, position, sentence, tagged } from "./samples.js";

const namesIn = ({ reports }) => reports.map(({ mmsi, name }) => `${mmsi} ${name}`);
const voyage = (mmsi, name, options = {}) => encodeReport(particulars({ mmsi, name }), { sequenceId: 3, ...options });
const NO_HULL = { lengthM: null, beamM: null, toSternM: null, toPortM: null };

describe("message types", () => {
  test("type 19 gives a position and the ship's particulars", () => {
    const ship = particulars({ imo: null, callSign: null });
    const moving = position({ aisClass: "B", navStatus: null, turnDegPerMin: null });
    expect(decodeLines(sentencesOf(extendedMessage(moving, ship))).reports).toEqual([moving, ship]);
  });

  test("type 24 gives each part as it comes, and part B repeats the name", () => {
    const { reports } = decodeLines(classBStaticMessages(particulars()).map((part) => sentencesOf(part)));
    expect(reports).toEqual([
      particulars({ imo: null, callSign: null, shipType: null, ...NO_HULL }),
      particulars({ imo: null }),
    ]);
  });

  test("a tender's type 24 holds its mother ship's MMSI, which is not read as a size", () => {
    const [, partB] = classBStaticMessages(particulars({ mmsi: 982_110_001 }));
    expect(decodeLines(sentencesOf(partB)).reports).toMatchObject([{ callSign: "DABC", ...NO_HULL }]);
  });

  test("type 27 is marked coarse, so that tracking can prefer precise reports", () => {
    expect(decodeLines(sentence({ coarse: true, lat: -33.5, lon: -70.25 })).reports).toMatchObject([
      { coarse: true, lat: -33.5, lon: -70.25, sogKn: 12, cogDeg: 48, headingDeg: null, second: null },
    ]);
  });

  test("base stations, aircraft and aids to navigation are counted and give no report", () => {
    const others = [9, 21, 21].map((type) => sentencesOf(new MessageBits(type, MMSI).resize(272)));
    const { reports, tally } = decodeLines(sentencesOf(baseStationMessage(2_110_001, NOON_MS)), others);
    expect(reports).toEqual([]);
    expect(tally.otherTypes).toEqual({ 4: 1, 9: 1, 21: 2 });
  });

  test.each([
    [970_010_001, "beacon"],
    [972_010_001, "beacon"],
    [974_010_001, "beacon"],
    [111_232_001, "mmsi"],
    [992_110_001, "mmsi"],
    [2_110_001, "mmsi"],
    [0, "mmsi"],
    [1_193_046, undefined],
    [982_110_001, undefined],
  ])("a position from MMSI %i is marked %s", (mmsi, mark) => {
    expect(decodeLines(sentence({ mmsi })).reports.map(({ notTarget }) => notTarget)).toEqual([mark]);
  });

  test("VDO is the station's own ship", () => {
    const { reports } = decodeLines(sentence({}, { address: "AIVDO" }), sentence());
    expect(reports.map(({ notTarget }) => notTarget)).toEqual(["own", undefined]);
  });

  test("91, 181, 102.3, 360 and 511 mean unknown", () => {
    const codes = new MessageBits(1, MMSI).put(15, 4).put(-128, 8).put(1023, 10).put(0, 1);
    codes.put(181 * 600_000, 28).put(91 * 600_000, 27);
    codes.put(3600, 12).put(511, 9).put(60, 6).resize(168);
    const unknown = { lat: null, lon: null, sogKn: null, cogDeg: null, headingDeg: null, turnDegPerMin: null };
    expect(decodeLines(sentencesOf(codes)).reports).toEqual([position({ ...unknown, navStatus: null, second: null })]);
    const edge = { lat: -90, lon: 180, sogKn: 102.2, cogDeg: 359.9, headingDeg: 359, second: 59 };
    expect(decodeLines(sentence(edge)).reports).toEqual([position(edge)]);
  });

  test("a course that rounds up to 360 is sent as north", () => {
    expect(decodeLines(sentence({ cogDeg: 359.97, headingDeg: 359.6 })).reports).toMatchObject([
      { cogDeg: 0, headingDeg: 0 },
    ]);
  });
});

describe("a payload of the wrong length, with a valid checksum", () => {
  const messages = {
    "type 1": () => [positionMessage(position()), 163],
    "type 5": () => [voyageMessage(particulars()), 420],
    "type 18": () => [positionMessage(position({ aisClass: "B" })), 168],
    "type 19": () => [extendedMessage(position(), particulars()), 312],
    "type 24 A": () => [classBStaticMessages(particulars())[0], 160],
    "type 24 B": () => [classBStaticMessages(particulars())[1], 168],
    "type 27": () => [positionMessage(position({ coarse: true })), 96],
  };

  test.each(Object.entries(messages))("%s is refused at every shorter length, and read with extra bits", (_, make) => {
    const [whole, leastBits] = make();
    const expected = decodeLines(sentencesOf(whole)).reports;
    expect(expected).not.toEqual([]);
    for (let bits = 0; bits < leastBits; bits++) {
      // After a whole message, whose bits must not show through.
      const { reports, tally } = decodeLines(sentencesOf(whole), sentencesOf(make()[0].resize(bits)));
      expect([reports, tally.skipped]).toEqual([expected, { "payload cut short": 1 }]);
    }
    for (const bits of [leastBits, leastBits + 2, leastBits + 72]) {
      expect(decodeLines(sentencesOf(make()[0].resize(bits))).reports).toEqual(expected);
    }
  });
});

describe("fragments", () => {
  const [one, two] = [voyage(1e8 + 1, "ONE"), voyage(1e8 + 2, "TWO")];
  const interleave = (a, b) => [a[0], b[0], a[1], b[1]];
  const grouped = (lines, group, source) => [
    tagged(`g:1-2-${group},s:${source}`, lines[0]),
    tagged(`g:2-2-${group}`, lines[1]),
  ];

  test.each([
    ["id", one, voyage(1e8 + 2, "TWO", { sequenceId: 4 })],
    ["channel", one, voyage(1e8 + 2, "TWO", { channel: "B" })],
    ["talker", one, voyage(1e8 + 2, "TWO", { address: "BSVDM" })],
    ["tagged source", one.map((line) => tagged("s:north", line)), two.map((line) => tagged("s:south", line))],
    ["tag group", grouped(one, 71, "north"), grouped(two, 72, "north")],
    ["trailing station", one.map((line) => `${line},r0036,1715947200`), two.map((line) => `${line},r0037,1715947200`)],
    ["recorded feed", one.map((line) => `1715947200\tnorth\t${line}`), two.map((line) => `1715947200\tsouth\t${line}`)],
  ])("of two messages that interleave are kept apart by %s", (_, a, b) => {
    const decoded = decodeLines(interleave(a, b));
    expect(namesIn(decoded)).toEqual(["100000001 ONE", "100000002 TWO"]);
    expect(decoded.tally.skipped).toEqual({});
  });

  test("a new first part replaces an orphan with the same id", () => {
    const decoded = decodeLines(one[0], two);
    expect(namesIn(decoded)).toEqual(["100000002 TWO"]);
    expect(decoded.tally.skipped).toEqual({ "incomplete message": 1 });
  });

  test.each([
    ["its stamp", [`1715947200,${one[0]}`, `1715947260,${two[1]}`]],
    ["GPS time", [rmcSentence(NOON_MS), one[0], rmcSentence(NOON_MS + 60_000), two[1]]],
    ["the sentences between", [one[0], Array(300).fill(sentence()), two[1]]],
  ])("an orphan expires by %s before it meets a reused id", (_, lines) => {
    const { reports, tally } = decodeLines(lines);
    expect(reports.filter(({ kind }) => kind === "static")).toEqual([]);
    expect(tally.skipped).toEqual({ "incomplete message": 2 });
  });

  test("a message with its middle missing is not joined", () => {
    const [first, , third] = sentencesOf(voyageMessage(particulars()).resize(1000));
    expect(decodeLines(first, third)).toMatchObject({ reports: [], tally: { skipped: { "incomplete message": 2 } } });
  });

  test("a second part with no tag takes its first part's source and time", () => {
    const { reports } = decodeLines(tagged("s:north,c:1715947200", one[0]), one[1]);
    expect(reports).toMatchObject([{ name: "ONE", timeMs: NOON_MS }]);
  });
});

describe("sentences", () => {
  const good = sentence();
  const body = good.slice(1, -3);

  test.each([
    ["any talker", sentence({}, { address: "=IVDM" })],
    ["an empty channel", sentence({}, { channel: "" })],
    ["a field added before the checksum", `!${withChecksum(`${body},0`)}`],
    ["a checksum in lower case", good.slice(0, -2) + good.slice(-2).toLowerCase()],
    ["a banner before it", `receiver v2 ready ${good}`],
    ["half a sentence before it", good.slice(0, 25) + good],
    ["semicolons from a spreadsheet", good.replaceAll(",", ";")],
    ["each field in quotes", `"${good.replaceAll(",", '","')}"`],
    ["spaces after the commas", good.replaceAll(",", ", ")],
    ["a damaged tag block", `\\c:1715947200*00\\${good}`],
  ])("are read with %s", (_, line) => {
    expect(decodeLines(line).reports).toEqual([position()]);
  });

  test("two on one line are both read", () => {
    expect(decodeLines(good + good).reports).toHaveLength(2);
  });

  test.each([
    ["bad checksum", good.replace(",A,", ",B,")],
    ["no checksum", good.slice(0, -3)],
    ["no checksum", `$SDVLW,$SDVLW,,N,$SDVLW,1.0`],
    ["malformed sentence", `!${withChecksum(body.replace(",A,1", ",A,~"))}`],
    ["malformed sentence", `!${withChecksum(body.replace("1,1", "1,2"))}`],
    ["malformed sentence", `!${withChecksum(body.replace(/0$/, "7"))}`],
    ["bad JSON", '{"MessageType": "Posi'],
    ["line too long", "x".repeat(70_000) + good],
  ])("a line is counted once under %s, and the next is read", (cause, line) => {
    const { reports, tally } = decodeLines(line, good);
    expect([reports, tally.skipped]).toEqual([[position()], { [cause]: 1 }]);
  });
});
