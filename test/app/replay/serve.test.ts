import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { Recording } from "../../../src/app/replay/serve-recording.js";
import { Player } from "../../../src/console/player.js";
import { CHROMIUM, centreOfColour, openPage } from "../../console/browser.js";
import { result, ship, startServer, TIME, view } from "../../io/http/fixture.js";
import { runCli, scratchFolder, startCli, until } from "../../support/programs.js";

const START_MS = Date.parse(TIME);
const NAME = "</script><img src=x>";

/** Fifteen minutes of one ship sailing east past a base. */
function writeScenario(http = {}) {
  const folder = scratchFolder();
  const rows = Array.from({ length: 91 }, (_, index) => {
    const time = new Date(START_MS + index * 10_000).toISOString().slice(0, 19);
    return `211000001,${time},54.02,${(11.97 + index * 0.000785).toFixed(6)},10,90,90,${NAME},70`;
  });
  const [log, config] = [join(folder, "log.csv"), join(folder, "config.yaml")];
  writeFileSync(log, ["MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType", ...rows, ""].join("\n"));
  const station = {
    bases: [{ id: "b1", lat: 54, lon: 12 }],
    drones: [{ id: "d1", base: "b1" }],
    area: { radiusKm: 6 },
  };
  writeFileSync(config, JSON.stringify({ ...station, inspection: { priority: "equal" }, http }));
  return { folder, log, args: ["replay", log, "--config", config] };
}

describe("a recording", () => {
  const sceneAt = (seconds) =>
    view({
      time: new Date(START_MS + seconds * 1000).toISOString(),
      ships: [ship(1, { lat: 54 + seconds / 1e5 }), ship(2 + Math.floor(seconds / 100))],
      results: [result(Math.floor(seconds / 1000))],
      health: null,
    });
  function record(seconds, budget) {
    const recording = new Recording("log", budget);
    for (let at = 0; at < seconds; at++) if (recording.isDue(START_MS + at * 1000)) recording.add(sceneAt(at));
    recording.finish(sceneAt(seconds), []);
    const player = new Player({ chunk: async (id) => new Blob([recording.chunk(id)]) });
    const index = recording.index();
    return { recording, index, pictureAt: (at) => player.pictureAt(index, START_MS + at * 1000) };
  }

  test("gives the same picture of a moment, by whatever way it is reached", async () => {
    const { pictureAt } = record(1002);
    const trail = [...(await pictureAt(700)).trails.of(1)];
    expect(trail).toHaveLength(20);
    for (const at of [0, 5, 295, 300, 1002, 610, 605, 700]) expect((await pictureAt(at)).scene).toEqual(sceneAt(at));
    expect((await pictureAt(704)).trails.of(1)).toEqual(trail);
  });

  test("can be played up to its latest frame while it grows", async () => {
    const recording = new Recording("log");
    const player = new Player({ chunk: async (id) => new Blob([recording.chunk(id)]) });
    for (let at = 0; at < 320; at += 5) {
      recording.add(sceneAt(at));
      expect((await player.pictureAt(recording.index(), recording.index().endMs)).scene).toEqual(sceneAt(at));
    }
  });

  test.each([
    { bytes: 12_000, frames: 1e9 },
    { bytes: 1e9, frames: 150 },
  ])("thins itself to %j and still covers the whole log", async (budget) => {
    const { recording, index, pictureAt } = record(20_000, budget);
    const bytes = index.chunks.map(({ id }) => recording.chunk(id).length);
    // The chunk that was open at the end comes on top.
    expect(bytes.slice(0, -1).reduce((sum, each) => sum + each, 0)).toBeLessThanOrEqual(budget.bytes);
    expect(20_000 / index.stepS).toBeLessThan(Math.min(budget.frames + 60, 1000));
    expect(index.results).toHaveLength(21);
    for (const at of [0, 7777, 15_000, 20_000]) {
      const { scene } = await pictureAt(at);
      const shownS = (Date.parse(scene.time) - START_MS) / 1000;
      expect(at - shownS).toBeLessThan(1.5 * index.stepS);
      expect(scene).toEqual(sceneAt(shownS));
    }
  });
});

test("--report refuses a path that would cost a file, or cannot be written", async () => {
  const { folder, log, args } = writeScenario();
  const before = readFileSync(log, "utf8");
  for (const path of [log, folder, join(folder, "missing/report.html")]) {
    expect(await runCli([...args, "--report", path])).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("--report"),
    });
  }
  expect([readFileSync(log, "utf8"), readdirSync(folder).length]).toEqual([before, 2]);
});

describe.skipIf(!CHROMIUM)("in a browser", () => {
  test("--report is one page with map, timeline and figures, and changes no result", async () => {
    const { folder, args } = writeScenario({ tiles: { url: `${(await startServer()).url}{z}/{x}/{y}.png` } });
    const path = join(folder, "report.html");
    const { stdout } = await runCli([...args, "--json", "--report", path]);
    expect(stdout).toBe((await runCli([...args, "--json"])).stdout);
    expect(readFileSync(path, "utf8")).not.toContain(NAME);

    const url = pathToFileURL(path).href;
    const { page, errors, requests, sees } = await openPage(url);
    await page.getByRole("row", { name: /^Ships inspected 1 of 1/ }).waitFor();
    await page.getByRole("img", { name: /^Flown, 12:00 to .*sampled/ }).waitFor();
    await until(() => centreOfColour(page, "drone"));
    await page.getByRole("tab", { name: "Results" }).click();
    await sees(NAME);
    expect([errors, requests]).toEqual([[], [url]]);

    const plain = await openPage(url, { javaScriptEnabled: false });
    expect(await plain.page.locator("main").innerText()).toMatch(/Ships inspected\s+1 of 1.*<img src=x>/s);
  });

  test("--serve plays, pauses, changes speed and goes back, beside a station that holds the port", async () => {
    const replay = startCli([...writeScenario({ port: (await startServer()).port }).args, "--serve"]);
    const [, url] = await until(() => /Console: (\S+)\n/.exec(replay.stderr));
    const { page, errors, outside, button, sees } = await openPage(url);
    const clock = () => page.locator(".clock b").textContent();
    await until(async () => (await clock()) > "12:00:10");
    await page.getByLabel("Speed").selectOption("1000");
    await button("Play").waitFor();
    await until(async () => (await clock()) >= "12:14:59");

    await page.getByRole("slider").fill("30");
    await until(async () => (await clock()).startsWith("12:00:3"));
    await sees("Flying");
    const paused = await clock();
    await page.waitForTimeout(500);
    expect(await clock()).toBe(paused);
    await page.getByRole("slider").press("ArrowRight");
    await until(async () => (await clock()) > paused);
    await page.getByLabel("Speed").selectOption("1");
    await button("Play").click();
    await button("Pause").click();
    await button("Play").waitFor();
    expect([errors, outside(), await button("Recall all").count()]).toEqual([[], [], 0]);

    replay.child.kill("SIGINT");
    expect(await replay.exited).toBe(0);
  });
});
