import { expect, test } from "vitest";
import { parseConfig } from "../../../src/app/config/load.js";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { Store } from "../../../src/io/store/store.js";
import { MEMORY_PASSAGES } from "../../../src/station/contract/records.js";
import { waterOf } from "../../../src/station/site/learning.js";
import { Site } from "../../../src/station/site/site.js";
import { BASE, eastbound } from "../../sim/waters.js";
import { writeConfig } from "../../support/daemon.js";
import { runCli } from "../../support/programs.js";
import { linesOf, saved } from "./logs.js";

/** The first ship falls silent after ten minutes, while the second is heard on. */
const log = () =>
  saved(
    "fading.log",
    linesOf(
      [
        ...eastbound(280_000_001, { x: 0, y: 2100 }, 0, 600),
        ...eastbound(280_000_002, { x: 0, y: -9000 }, 1, 1500),
      ].sort((a, b) => a.timeMs - b.timeMs),
    ),
  );
const configAt = ({ lat, lon }) => writeConfig({ bases: [{ id: "b1", lat, lon }] });

function stored(path, records = []) {
  const store = new Store(path);
  store.commit(records);
  const { passages } = store.memory();
  store.close();
  return passages;
}

test("a log is learned once, however often it is given, and holds for a base that has moved", async () => {
  const { config, configPath } = await configAt(BASE);
  const learn = () => runCli(["learn", log(), "--config", configPath, "--json"]);
  expect(JSON.parse((await learn()).stdout)).toMatchObject({ ships: 2, losses: 1 });
  const passages = stored(config.database.path);
  await learn();
  expect(stored(config.database.path)).toEqual(passages);

  const site = new Site(parseConfig({ ...config, bases: [{ id: "b1", lat: BASE.lat + 0.1, lon: BASE.lon }] }, "."));
  const { map } = waterOf(site, new SteadyClock(), passages, () => {});
  const [lat, lon] = passages.find(({ end }) => end === "lost").points.at(-1);
  const { x, y } = site.plane.toPlane({ lat, lon });
  expect(map.tallyAt({ x: x + 2200, y })).toMatchObject({ heard: 0, unheard: expect.closeTo(0.9, 0) });
  expect(map.tallyAt({ x: x - 2200, y })).toMatchObject({ heard: expect.closeTo(0.9, 0), unheard: 0 });
});

test("a log of another water, and a database in use, are refused with the cause", async () => {
  const far = await configAt({ lat: 10, lon: 10 });
  expect(await runCli(["learn", log(), "--config", far.configPath])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nothing to learn"),
  });
  const { config, configPath } = await configAt(BASE);
  const running = new Store(config.database.path);
  const refused = await runCli(["learn", log(), "--config", configPath]);
  running.close();
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("already running") });
});

test("the database keeps only the latest passages", async () => {
  const { config } = await configAt(BASE);
  const passage = (mmsi) => ({
    mmsi,
    shipType: 70,
    lengthM: null,
    aisClass: "A",
    time: "2025-01-01T00:00:00.000Z",
    end: "ended",
    points: [[54, 12, 9, 90]],
  });
  const records = Array.from({ length: MEMORY_PASSAGES + 5 }, (_, mmsi) => ({
    kind: "passage",
    passage: passage(mmsi),
  }));
  const kept = stored(config.database.path, records);
  expect([kept.length, kept[0]]).toEqual([MEMORY_PASSAGES, passage(5)]);
  // One that had been forgotten is stored anew, so it was really gone.
  expect(stored(config.database.path, records.slice(0, 1)).at(-1)).toEqual(passage(0));
});
