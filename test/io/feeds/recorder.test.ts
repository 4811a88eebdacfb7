import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeReport } from "../../../src/foundation/ais/encoder.js";
import { Recorder } from "../../../src/io/feeds/recorder.js";
import {
  AISSTREAM_POSITION,
  aisstreamFrame,
  MMSI,
  NOON_MS,
  particulars,
  sentence,
  tagged,
} from "../../foundation/ais/samples.js";
import { freePort, scratchFolder } from "../../support/programs.js";
import { readPaths, saved } from "../logs/files.js";
import { runFeeds, udpSender } from "./rig.js";

async function openRecorder(folder, maxBytes = 20_000) {
  const warnings = [];
  const recorder = await Recorder.open({ folder, maxBytes }, { warn: (_, text) => warnings.push(text) });
  const record = (from, to) => {
    for (let step = from; step < to; step++)
      recorder.record("mast", Buffer.from(sentence({ mmsi: MMSI + step })), NOON_MS + step);
    return recorder.flush();
  };
  return { record, warnings };
}

const stepsIn = async (folder) => (await readPaths([folder])).reports.map(({ mmsi }) => mmsi - MMSI);

test("a recording reads back as the reports that the feeds gave, at the same times", async () => {
  const [folder, port] = [join(scratchFolder(), "new/recordings"), await freePort()];
  const feeds = await runFeeds([{ type: "udp", port }], { folder, maxBytes: 1e6 });
  const [a, b] = [udpSender(port), udpSender(port)];
  const [one, two] = ["ONE", "TWO"].map((name) => encodeReport(particulars({ name })));
  for (const part of [0, 1]) await Promise.all([a(one[part]), b(two[part])]);
  await a(Buffer.from("banner \xff\n", "latin1"));
  await a(tagged("s:far,c:1500000000", sentence()));
  await a(aisstreamFrame("PositionReport", AISSTREAM_POSITION, MMSI + 1));
  await feeds.reported(4);
  await feeds.stop();
  expect(await readPaths([folder])).toMatchObject({ reports: feeds.reports, warnings: [] });
  expect(readFileSync(join(folder, readdirSync(folder)[0]), "latin1")).toMatch(/Z\tudp [\d.:]+ \d\tbanner \xff\n/);
});

test("the newest lines are kept under the cap, across a restart, and other files are left alone", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "notes.log"), "");
  for (const [from, to] of [
    [0, 1000],
    [1000, 1100],
    [1100, 1101],
  ]) {
    await (await openRecorder(folder)).record(from, to);
    const bytes = readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
    expect([bytes > 17_000, bytes <= 20_000]).toEqual([true, true]);
    const steps = await stepsIn(folder);
    expect(steps).toEqual(steps.map((_, index) => to - steps.length + index));
  }
  expect(readdirSync(folder)).toContain("notes.log");
});

test("a disk that fails is reported once, and recording resumes with a count of what was lost", async () => {
  const folder = join(scratchFolder(), "recordings");
  const { record, warnings } = await openRecorder(folder);
  await record(0, 1);
  rmSync(folder, { recursive: true });
  writeFileSync(folder, "in the way");
  await record(1, 3);
  await record(3, 4);
  rmSync(folder);
  await record(4, 6);
  expect(warnings).toEqual([
    expect.stringContaining("Recording fails"),
    expect.stringContaining("3 lines are missing"),
  ]);
  expect(await stepsIn(folder)).toEqual([4, 5]);
});

test("a folder that cannot be made is refused at the start", async () => {
  await expect(openRecorder(join(saved(""), "inside"))).rejects.toThrow(/^recording.folder: cannot use/);
});
