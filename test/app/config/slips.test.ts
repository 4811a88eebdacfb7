import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, scratchFolder } from "../../support/programs.js";

const BASE = "bases: [{ id: b1, lat: -33.9, lon: 18.4 }]";
const stream = (box) => `sources: [{ type: aisstream, apiKey: { env: KEY }, boundingBoxes: [${box}] }]`;
const ZONES = '{\n"type": "Polygon",\n"coordinates": [[[18, -33], [18.1, -33], [18.1, -33.1], [18, -33],]]\n}\n';

test.each([
  ["a decimal comma", "bases: [{ id: b1, lat: -33,9, lon: 18,4 }]", 2, /decimal comma/],
  ["a letter outside A to Z", `${BASE}\nsources: [{ type: udp, port: 1, name: Tåårn }]`, 2, /only A to Z/],
  ["a comma too many in a map", `${BASE}\nsafety: { keepOut: zones.json }`, 2, /at line 3; it may hold a comma/],
  ["a box with longitude first", `${BASE}\n${stream("[[18, -34], [19, -33]]")}`, 0, /warning.*no bounding box/],
  ["no slip", `${BASE}\n${stream("[[-34, 18], [-33, 19]]")}`, 0, /^(?!.*bounding box)/s],
])("check names %s", async (_, lines, code, said) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "zones.json"), ZONES);
  writeFileSync(join(cwd, "plumewatch.yaml"), `${lines}\ndrones: [{ id: d1, base: b1 }]\n`);
  const run = await runCli(["check", "--offline", "--config", "plumewatch.yaml"], {
    cwd,
    env: { ...process.env, KEY: "k" },
  });
  expect([run.code, run.stdout + run.stderr]).toEqual([code, expect.stringMatching(said)]);
});
