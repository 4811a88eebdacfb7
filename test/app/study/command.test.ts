import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { boxAround, kmBetween, Land } from "../../../src/io/land/land.js";
import { particulars } from "../../foundation/ais/samples.js";
import { BASE, configWith, eastbound } from "../../sim/waters.js";
import { runCli, scratchFolder } from "../../support/programs.js";
import { linesOf, saved } from "../replay/logs.js";

/** Two ships that sail by off Valparaíso for a quarter of an hour. */
const reports = [
  ...eastbound(280_000_001, { x: -3500, y: 2500 }, 0, 900),
  ...eastbound(280_000_002, { x: -4000, y: 3200 }, 1, 900),
];
const log = () => saved("<b>.log", linesOf(reports.toSorted((a, b) => a.timeMs - b.timeMs)));
const FAR = { lat: -33.35, lon: -71.65 };

/** With so short a dwell there is no search for the plume, which keeps these tests quick. */
const configFlags = () => [
  "--config",
  saved("config.json", configWith({ area: { radiusKm: 12 }, inspection: { dwellS: 10 } })),
];

async function json(args) {
  const { code, stdout, stderr } = await runCli([...args, "--json"]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("it finds a site on the shore, ranks it with those given, and a replay at the best gives the same count", async () => {
  const page = join(scratchFolder(), "study.html");
  const flags = [
    "--sites",
    "1",
    "--seeds",
    "1",
    "--drones",
    "1,2",
    "--base",
    `${FAR.lat},${FAR.lon}`,
    "--report",
    page,
  ];
  const { recommended, sites, sentence, cautions } = await json(["study", log(), ...configFlags(), ...flags]);
  const found = sites.find(({ origin }) => origin === "found");
  const land = new Land(boxAround([found], 2));
  const steps = [-0.005, 0, 0.005];
  const around = steps.flatMap((north) =>
    steps.map((east) => land.has({ lat: found.lat + north, lon: found.lon + east })),
  );
  expect([land.has(found), around.includes(false), kmBetween(found, BASE) < 10]).toEqual([true, true, true]);
  expect(sites[0]).toMatchObject({ lat: recommended.lat, runs: [{ drones: 1 }, { drones: 2, inspected: 2 }] });
  expect(sites[2]).toMatchObject({ ...FAR, origin: "given", runs: [{ inspected: 0 }, { inspected: 0 }] });
  expect(sentence).toMatch(/^The log is too short to tell/);
  expect(cautions[0]).toMatch(/Study a week/);

  const base = ["--base", `${recommended.lat},${recommended.lon}`, "--drones", String(recommended.drones)];
  const { figures } = await json(["replay", log(), ...configFlags(), ...base, "--aircraft", "realistic"]);
  expect([figures.inspected, sites[0].runs[recommended.drones - 1].inspected]).toEqual([2, 2]);

  const html = readFileSync(page, "utf8");
  for (const words of ["Valparaíso", "OpenStreetMap", "too short to tell", "Assumptions", "&#60;b&#62;.log"])
    expect(html).toContain(words);
  expect(html).not.toMatch(/<script|https?:|NaN|undefined/);
});

test("it ranks the config's base with the config's aircraft, and chooses a second base", async () => {
  const flags = [...configFlags(), "--sites", "0", "--seeds", "1", "--drones", "1", "--second-base"];
  const { sites, secondBase, assumptions } = await json(["study", log(), ...flags]);
  expect(sites).toMatchObject([{ ...BASE, origin: "config" }]);
  expect(assumptions.Reach).toContain("Within 12 km");
  expect(secondBase).toMatchObject({ first: BASE, ground: "shore", alone: { drones: 2 }, together: { inspected: 2 } });
  expect(kmBetween(secondBase, BASE)).toBeGreaterThan(1.9);
});

test("ships of other types are not counted as missed", async () => {
  const police = particulars({ mmsi: 280_000_002, shipType: 55, timeMs: reports[0].timeMs });
  const path = saved("log", linesOf([police, ...reports.toSorted((a, b) => a.timeMs - b.timeMs)]));
  const config = saved("config.json", configWith({ inspection: { dwellS: 10, shipTypes: "commercial" } }));
  const page = join(scratchFolder(), "study.html");
  const flags = ["--config", config, "--sites", "0", "--seeds", "1", "--drones", "1", "--report", page];
  const { stdout, stderr } = await runCli(["study", path, ...flags]);
  expect(stdout).toMatch(/inspected 1 of the 1 commercial ship under way.* 100 % .*1 +Not a type/s);
  expect(stdout + stderr).not.toContain("--report");
});

test("a log with no ship under way is refused with the cause", async () => {
  const moored = saved("log", linesOf(reports.slice(0, 20).map((report) => ({ ...report, sogKn: 0 }))));
  expect(await runCli(["study", moored])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(/No ship .* is under way at 3 kn/),
  });
});
