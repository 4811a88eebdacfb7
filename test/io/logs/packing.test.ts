import { execFileSync, spawnSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { beforeEach, describe, expect, test } from "vitest";
import { ZipFile } from "yazl";
import { withChecksum } from "../../../src/foundation/ais/encoder.js";
import { NOON_MS, sentence } from "../../foundation/ais/samples.js";
import { readContent } from "./files.js";

const RECORDS = Array.from({ length: 3000 }, (_, index) => ({
  mmsi: 280_000_000 + (index % 7),
  time: new Date(NOON_MS + 1000 * index).toISOString(),
  lat: (100_000 + index) / 1e4,
  lon: 20.5,
  sog: 12.3,
  cog: 0,
  name: 'A "B", {C]',
}));
const csvOf = (records) =>
  [Object.keys(RECORDS[0]), ...records.map((record) => Object.values({ ...record, name: '"A ""B"", {C]"' }))]
    .map((cells) => `${cells.join()}\n`)
    .join("");
const CSV = csvOf(RECORDS);
let expected = [];

beforeEach(async () => {
  if (expected.length === 0) expected = (await readContent(CSV)).reports;
});

function zipOf(files, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, options);
  zip.end({ forceZip64Format: options.forceZip64Format });
  return buffer(zip.outputStream);
}

function parquetOf(more = []) {
  const column = (name, type, value = (record) => record[name]) => ({ name, type, data: RECORDS.map(value) });
  const place = more.length > 0 ? more : [column("lat", "DOUBLE"), column("lon", "DOUBLE")];
  const columnData = [
    column("mmsi", "INT64", ({ mmsi }) => BigInt(mmsi)),
    column("time", "TIMESTAMP", ({ time }) => new Date(time)),
    ...place,
    column("sog", "FLOAT"),
    column("cog", "FLOAT"),
    column("name", "STRING"),
  ];
  return Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 1100 }));
}

function wellKnownPoint({ lon, lat }) {
  const bytes = Buffer.from([1, 1, ...new Array(19).fill(0)]);
  bytes.writeDoubleLE(lon, 5);
  bytes.writeDoubleLE(lat, 13);
  return new Uint8Array(bytes);
}

const feature = ({ lat, lon, ...properties }) => ({
  type: "Feature",
  geometry: { type: "Point", coordinates: [lon, lat] },
  properties,
});

test.each([
  ["zip", () => zipOf({ "README.txt": "Notes", "__MACOSX/._day.csv": "x", "day.csv": CSV })],
  ["zip64", () => zipOf({ "day.csv": CSV }, { forceZip64Format: true })],
  ["a gzip file in a zip in a zip", async () => zipOf({ "day.zip": await zipOf({ "day.csv.gz": gzipSync(CSV) }) })],
  ["Parquet", () => parquetOf()],
  [
    "Parquet with points",
    () => parquetOf([{ name: "geometry", type: "BYTE_ARRAY", data: RECORDS.map(wellKnownPoint) }]),
  ],
  ["Parquet in a zip", () => zipOf({ "day.parquet": parquetOf() })],
  ["JSON lines", () => RECORDS.map((record) => JSON.stringify(record)).join("\n")],
  ["a JSON array on one line", () => JSON.stringify(RECORDS)],
  ["a JSON array over many lines", () => JSON.stringify(RECORDS, null, 2)],
  ["JSON objects over many lines", () => RECORDS.map((record) => JSON.stringify(record, null, "\t")).join("\r\n")],
  ["a list inside a JSON object", () => JSON.stringify({ count: 3000, about: { by: "x" }, data: RECORDS })],
  ["GeoJSON", () => JSON.stringify({ type: "FeatureCollection", features: RECORDS.map(feature) }, null, 1)],
])("%s gives the reports of the plain table", async (_, make) => {
  const { reports } = await readContent(await make());
  expect(expected.length).toBeGreaterThan(RECORDS.length);
  expect(JSON.stringify(reports)).toBe(JSON.stringify(expected));
});

test("the files of a zip are read in the order of their names", async () => {
  const zip = await zipOf({ "10.csv": csvOf(RECORDS.slice(1, 2)), "9.csv": csvOf(RECORDS.slice(0, 1)) });
  expect((await readContent(zip)).reports).toEqual(expected.slice(0, 4));
});

test.each([
  [
    "a zip that was cut short",
    async () => (await zipOf({ "a.csv": CSV })).subarray(0, -200),
    /damaged zip archive, or was cut short/,
  ],
  [
    "a zip with a changed digit",
    async () =>
      Buffer.from(
        (await zipOf({ "a.csv": CSV }, { compress: false })).toString("latin1").replace("20.5", "21.5"),
        "latin1",
      ),
    /checksum is wrong/,
  ],
  ["a workbook", () => zipOf({ "xl/workbook.xml": "<x/>" }), /a spreadsheet. Save it as CSV/],
  ["a zip of notes", () => zipOf({ "readme.txt": "Hello" }), /no log in it/],
  ["a Parquet file that was cut short", () => parquetOf().subarray(0, -20), /damaged Parquet file/],
  ["a file packed over and over", () => [1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), CSV), /packed over 4 times/],
  ["zstd with a window of 1 GiB", () => Buffer.from("28b52ffd00a0".padEnd(64, "0"), "hex"), /needs over 128 MiB/],
])("%s is refused with its cause", async (_, make, message) => {
  await expect(readContent(await make())).rejects.toThrow(message);
});

test("JSON that was cut short is read as far as it goes, with a warning", async () => {
  const { reports, warnings } = await readContent(JSON.stringify(RECORDS.slice(0, 3), null, 2).slice(0, -30));
  expect([reports, warnings]).toEqual([expected.slice(0, 4), [expect.stringContaining("cut short")]]);
});

describe.skipIf(spawnSync("zstd", ["--version"]).error)(
  "zstd, where its program is installed to make the files",
  () => {
    const zstd = (input, ...flags) => execFileSync("zstd", ["-c", ...flags], { input });

    test("is read in one frame or several", async () => {
      const note = Buffer.from("502a4d1803000000616263", "hex");
      const sized = (text) => zstd(text, `--stream-size=${Buffer.byteLength(text)}`);
      const frames = [
        sized(CSV.slice(0, 2)),
        zstd(""),
        note,
        sized(CSV.slice(2, 901)),
        zstd(CSV.slice(901), "--no-check"),
      ];
      for (const bytes of [zstd(CSV), Buffer.concat([note, ...frames])]) {
        expect(JSON.stringify((await readContent(bytes)).reports)).toBe(JSON.stringify(expected));
      }
    });

    test("with one bit changed is never misread in silence", async () => {
      const lines = CSV.split("\n").slice(0, 40);
      const whole = Buffer.concat([zstd(`${lines.slice(0, 20).join("\n")}\n`), zstd(lines.slice(20).join("\n"))]);
      const right = JSON.stringify((await readContent(whole)).reports);
      const refusals = new Set();
      for (let at = 4; at < whole.length; at += 3) {
        const bytes = Buffer.from(whole);
        bytes[at] ^= 1 << (at % 8);
        const read = await readContent(bytes).catch((error) => void refusals.add(error.message.replace(/^\S+/, "")));
        if (read && !/cut short/.test(read.warnings.join())) expect(JSON.stringify(read.reports)).toBe(right);
      }
      expect(refusals).toContain(" is a damaged zstd file (its checksum is wrong). Copy it again.");
    });

    test("that was cut short is read as far as it goes, with a warning", async () => {
      const { reports, warnings } = await readContent(zstd(CSV).subarray(0, -50));
      expect(reports.length).toBeGreaterThan(1000);
      expect(warnings).toContainEqual(expect.stringContaining("cut short"));
    });
  },
);

describe("sentences get their time", () => {
  const timesOf = async (content) => (await readContent(content)).reports.map(({ timeMs }) => timeMs - NOON_MS);
  const tag = (afterS) => `\\${withChecksum(`c:${NOON_MS / 1000 + afterS}`)}\\`;

  test("from a tag block alone on the line before", async () => {
    expect(await timesOf([0, 7].map((afterS) => `${tag(afterS)}\n${sentence()}\n`).join(""))).toEqual([0, 7000]);
  });

  test("from their own stamp, though the first is the newest", async () => {
    expect(await timesOf([900, 0, 5, 9].map((afterS) => `${tag(afterS)}${sentence()}\n`).join(""))).toEqual([
      900_000, 0, 5000, 9000,
    ]);
  });

  test("from a frame's toa, and from frames that are spread over lines", async () => {
    expect(await timesOf(JSON.stringify({ toa: NOON_MS / 1000 + 0.5, nmea: [sentence()] }))).toEqual([500]);
    const msgs = ["20240517120000", "20240517120004"].map((rxtime) => ({ rxtime, nmea: [sentence()] }));
    for (const json of [msgs, { protocol: "jsonaiscatcher", msgs }])
      expect(await timesOf(JSON.stringify(json, null, 2))).toEqual([0, 4000]);
  });
});
