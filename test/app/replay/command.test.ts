import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fuelOf } from "../../../src/sim/simulated-plume.js";
import { particulars } from "../../foundation/ais/samples.js";
import { BASE, configWith, eastbound, START_MS } from "../../sim/waters.js";
import { findShared, runCli, scratchFolder } from "../../support/programs.js";
import { linesOf, passingShips, SHIPS, saved, windLine } from "./logs.js";

const lines = linesOf(passingShips());
const configFlags = (overrides) => ["--config", saved("config.json", configWith(overrides))];

async function replayJson(args, options = {}) {
  const { code, stdout, stderr } = await runCli(["replay", ...args, "--json"], options);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

const inspected = ({ sorties }) => sorties.flatMap(({ inspections }) => inspections.map(({ mmsi }) => mmsi)).sort();

test("--json gives the sorties, the same from one file, from two in either order and from standard input", async () => {
  const config = configFlags();
  const result = await replayJson([saved("log", lines), ...config]);
  const fix = { time: expect.stringMatching(/^2030-01-01T.*Z$/), lat: expect.any(Number), lon: expect.any(Number) };
  expect(result.sorties[0]).toMatchObject({ drone: "d1", launch: fix.time, land: fix.time });
  expect(result.sorties[0].inspections[0]).toEqual({ mmsi: expect.any(Number), start: fix, end: fix });
  expect(inspected(result)).toEqual(SHIPS);
  expect(result).toMatchObject({ simulated: true, figures: { inspected: 3, worth: 3, shipsUnderWay: 3, missed: 0 } });
  expect(result.results.map(({ simulated }) => simulated)).toEqual([true, true, true]);

  const halves = [saved("late", lines.slice(150)), saved("early", lines.slice(0, 150))];
  expect((await replayJson([...halves, ...config])).sorties).toEqual(result.sorties);
  expect((await replayJson(["-", ...config], { input: lines.join("") })).sorties).toEqual(result.sorties);
});

test("the visit that confirms a suspect adds to the worth, and not to that of first visits", async () => {
  const suspect = Array.from({ length: 200 }, (_, index) => SHIPS[0] + index).find((mmsi) => fuelOf(mmsi) > 1);
  const log = saved("log", linesOf(eastbound(suspect, { x: -2000, y: 1500 }, 0, 600)));
  const { figures } = await replayJson([log, ...configFlags({ inspection: { dwellS: 30, priority: "risk" } })]);
  expect(figures).toMatchObject({ inspected: 1, firstWorth: 0.5, worth: 4.5 });
});

test("a person sees progress, and a summary that says what is simulated", async () => {
  const args = [
    "replay",
    saved("log", lines),
    ...configFlags({ planning: { launch: "approve" } }),
    "--policy",
    "nearest",
  ];
  const { code, stdout, stderr } = await runCli(args);
  expect(code).toBe(0);
  expect(stderr).toMatch(/Every launch is taken as approved[\s\S]*Replaying 2030-01-01 00:00 \(0 %\)/);
  expect(stdout).toMatch(/Ships inspected +3 of 3 under way/);
  expect(stdout).toMatch(/1 simulated drone, policy nearest/);
  expect(stdout).toMatch(/readings are simulated/);
});

test("with no config it picks a base and says so, or takes --base and --drones", async () => {
  const picked = await replayJson(["-"], { input: lines.join("") });
  expect(picked.stderr).toMatch(/Picked a base at -33\.0\d*,-71\.6\d*, on the shore/);
  expect(inspected(picked)).toEqual(SHIPS);

  const given = await replayJson([saved("log", lines), "--base", `${BASE.lat},${BASE.lon}`, "--drones", "3"]);
  expect(given.stderr).not.toMatch(/Picked/);
  expect(given).toMatchObject({ drones: 3, figures: { inspected: 3 } });
  const elsewhere = await runCli(["replay", saved("log", lines), "--base", "10,10"]);
  expect(elsewhere.stdout).toMatch(/No ship was under way in the area/);
});

test("each --base gets drones, and takes the place of the config's", async () => {
  const bases = ["--base", `${BASE.lat},${BASE.lon}`, "--base", `${BASE.lat + 1},${BASE.lon}`];
  const flown = async (flags) => {
    const { drones, sorties } = await replayJson([saved("log", lines), ...configFlags(), ...flags]);
    return [drones, [...new Set(sorties.map(({ drone }) => drone))]];
  };
  expect(await flown(bases)).toEqual([2, ["d1"]]);
  expect(await flown([...bases.slice(2), ...bases.slice(0, 2)])).toEqual([2, ["d2"]]);
});

test("with no config a police boat is left, and each ship that is left is listed with its reason", async () => {
  const police = { ...particulars({ mmsi: SHIPS[1], name: "WATCH <1>", shipType: 55 }), timeMs: START_MS };
  const [log, page] = [saved("log", [...linesOf([police]), ...lines]), join(scratchFolder(), "replay.html")];
  const args = [log, "--base", `${BASE.lat},${BASE.lon}`];
  const result = await replayJson([...args, "--report", page]);
  expect(inspected(result)).toEqual([SHIPS[0], SHIPS[2]]);
  const reason = "Not a type that is inspected";
  expect(result.notInspected).toEqual([{ mmsi: SHIPS[1], name: "WATCH <1>", shipType: 55, reason }]);
  expect((await runCli(["replay", ...args])).stdout).toContain(`${reason} (1):\n  WATCH <1> (${SHIPS[1]})`);
  expect(readFileSync(page, "utf8")).toContain(`<td>${reason}</td><td>WATCH &#60;1&#62; (${SHIPS[1]})</td>`);
});

test("the log's wind is used only with --log-wind, and is mentioned otherwise", async () => {
  const gale = saved("log", [windLine(0, 20), ...lines]);
  const ignored = await replayJson([gale, ...configFlags()]);
  expect(ignored.stderr).toMatch(/wind sentences are ignored. Add --log-wind/);
  expect(inspected(ignored)).toEqual(SHIPS);
  expect((await replayJson([gale, ...configFlags(), "--log-wind"])).sorties).toEqual([]);
});

test("a log of which much cannot be read is not replayed in silence", async () => {
  const garbled = lines.map((line, at) => (at % 10 === 9 ? line.replace("!AIVDM,1", "!AIVDM,7") : line));
  const { stderr } = await replayJson([saved("log", garbled), ...configFlags()]);
  expect(stderr).toMatch(/warning: \d+ of the log's [\d,]+ lines could not be read/);
});

test("local stamps follow --timezone, and a log with no clock is offered --start", async () => {
  const local = linesOf(
    passingShips(),
    (timeMs) => `${new Date(timeMs + 7_200_000).toISOString().slice(0, 19).replace("T", " ")}, `,
  );
  const zoned = await replayJson([saved("log", local), ...configFlags(), "--timezone", "+02:00"]);
  expect(Date.parse(zoned.start)).toBe(START_MS);

  const bare = saved(
    "log",
    linesOf(passingShips(), () => ""),
  );
  expect(await runCli(["replay", bare])).toMatchObject({ code: 2, stderr: expect.stringMatching(/no clock.*--start/) });
  expect(inspected(await replayJson([bare, ...configFlags(), "--start", "2030-01-01T00:00:00Z"]))).toEqual(SHIPS);
});

test("--compare gives each policy and fleet size the result that it has alone", async () => {
  const args = [saved("log", lines), ...configFlags()];
  const { runs } = await replayJson([...args, "--compare", "--drones", "2,1", "--policy", "nearest,ga-ship-by-ship"]);
  expect(runs.map(({ drones, policy }) => `${drones} ${policy}`)).toEqual([
    "1 nearest",
    "1 ga-ship-by-ship",
    "2 nearest",
    "2 ga-ship-by-ship",
  ]);
  expect(new Set(runs[2].sorties.map(({ drone }) => drone))).toEqual(new Set(["d1", "d2"]));
  expect((await replayJson([...args, "--drones", "2", "--policy", "nearest"])).sorties).toEqual(runs[2].sorties);

  const page = join(scratchFolder(), "fleets.html");
  const { stdout } = await runCli(["replay", ...args, "--compare", "--report", page]);
  expect(readFileSync(page, "utf8").match(/<td>(plan|nearest)<\/td>/g)).toHaveLength(6);
  expect(stdout.match(/^[123] +(plan|nearest) +\d+ +\d+ %/gm)).toHaveLength(6);
});

test("--report writes a page, and changes no sortie", async () => {
  const [args, page] = [[saved("log", lines), ...configFlags()], join(scratchFolder(), "replay.html")];
  expect((await replayJson([...args, "--report", page])).sorties).toEqual((await replayJson(args)).sorties);
  expect(readFileSync(page, "utf8")).toMatch(/^<!doctype html>/i);
});

test.each([
  [["--base", "54.5"], /latitude and longitude/],
  [["--base", "95,10"], /latitude and longitude/],
  [["--base", "54,12", "--base", "10,12"], /--base 54,12 --base 10,12: .*km/],
  [["--compare", "--report", "no/such/folder.html"], /--report: cannot write/],
  [["--config", "absent.yaml"], /absent\.yaml/],
  [["absent.nmea"], /absent\.nmea/],
  [["--drones", "0"], /from 1 to 32/],
  [["--drones", "1,2"], /need --compare/],
  [["--policy", "best"], /Choose from plan, nearest/],
  [["--speed", "0"], /Give a number/],
  [["--compare", "--speed", "2"], /cannot be used with/],
  [["--controller", "d1"], /needs --speed/],
  [["--speed", "1", "--controller", "d9"], /not one of the drones: d1, d2/],
  [["--port", "8080"], /needs --serve/],
])("%j is refused with its cause", async (args, message) => {
  const { code, stdout, stderr } = await runCli(["replay", saved("log", lines), ...args]);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
});

const judgePath = findShared("tools/judge.mjs");

test.skipIf(!judgePath)("an independent judge bears out every inspection in a recorded log", async () => {
  const [log, config] = [findShared("ais/baltic.nmea"), findShared("scenarios/baltic.json")];
  const result = await replayJson([log, "--config", config]);
  const { judge } = await import(realpathSync(judgePath));
  const verdict = judge(log, JSON.parse(readFileSync(config, "utf8")), result);
  expect(verdict).toEqual({
    inspected: result.figures.inspected,
    flightS: result.figures.flightS,
    violations: [],
    doubtful: [],
  });
  expect(verdict.inspected).toBeGreaterThanOrEqual(10);
});
