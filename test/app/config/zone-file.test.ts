import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../../src/app/config/load.js";
import { checkAirspace } from "../../../src/app/daemon/check-airspace.js";
import { readGeozones } from "../../../src/foundation/geo/geozones.js";
import {
  collection,
  ed269Zone,
  ed318Zone,
  lonLat,
  ORIGIN,
  polygon,
  rectangle,
} from "../../foundation/geo/zone-files.js";
import { scratchFolder } from "../../support/programs.js";

const SHARED = resolve("../shared/airspace");
/** A Friday. */
const NOW_MS = Date.parse("2026-07-03T10:00Z");
const SQUARE = polygon(rectangle(1000, 1000, 2000, 2000));

function load(safety, base = ORIGIN, more = {}) {
  const folder = scratchFolder();
  const isFile = typeof safety.keepOut === "object";
  if (isFile) writeFileSync(join(folder, "zones.json"), JSON.stringify(safety.keepOut));
  const written = { bases: [{ id: "b1", ...base }], drones: [{ id: "d1", base: "b1" }], ...more };
  return parseConfig({ ...written, safety: { ...safety, ...(isFile && { keepOut: "zones.json" }) } }, folder);
}

const lines = (config) =>
  checkAirspace(config, NOW_MS).map(({ result, part, detail }) => `${result} ${part}: ${detail}`);

describe("`check`", () => {
  test("lists each zone within reach, and whether it is in force", () => {
    const monday = [{ schedule: [{ day: ["MON"], startTime: "07:00Z", endTime: "16:00Z" }] }];
    const keepOut = collection(
      ed318Zone("NOW", SQUARE, { limitedApplicability: [{ endDateTime: "2026-07-04T00:00Z" }] }),
      ed318Zone("MON", SQUARE, { limitedApplicability: monday }),
      ed318Zone("HIGH", SQUARE, { layer: { lower: 150, upper: 600 } }),
      ed318Zone("OURS", SQUARE),
      ed318Zone("BASE", polygon(rectangle(-99, -99, 99, 99)), { limitedApplicability: [{ startDateTime: "soon" }] }),
      ed318Zone("FAR", polygon(rectangle(90_000, 0, 91_000, 1000))),
    );
    expect(lines(load({ keepOut, authorisedZones: ["OURS", "OUR"], hours: { from: "08:00", to: "16:00" } }))).toEqual([
      "ok heights: ceiling 120 m; layers at 70 m",
      "ok hours: open now until 2026-07-03T16:00Z",
      "ok zones: 5 zones within 32 km of a base",
      "ok zone NOW: in force until 2026-07-04T00:00Z; NOW range, PROHIBITED, 0 m to 150 m",
      "ok zone MON: not in force until 2026-07-06T07:00Z; MON range, PROHIBITED, 0 m to 150 m",
      "ok zone HIGH: not obeyed: it is above the ceiling; HIGH range, PROHIBITED, 150 m to 600 m",
      "ok zone OURS: not obeyed: it is authorised; OURS range, PROHIBITED, 0 m to 150 m",
      expect.stringMatching(/^warning zone BASE: in force; .*no drone can fly from b1.*could not read a date/),
      'warning zones: no zone within reach has the authorised id "OUR"',
    ]);
  });

  test("warns of a fleet that outnumbers its layers, and of a ceiling that a height has raised", () => {
    const drones = Array.from({ length: 8 }, (_, n) => ({ id: `d${n}`, base: "b1" }));
    expect(lines(load({}, ORIGIN, { drones }))[0]).toMatch(/^warning heights: ceiling 120 m.*8 drones share 6 layers/);
    expect(lines(load({ lowestCruiseHeightM: 200 }))[0]).toMatch(
      /^warning heights: ceiling 200 m.*set safety.ceilingM/,
    );
  });
});

describe("a zone file", () => {
  test("may close the rest of the world, and may be a whole country's plain GeoJSON", () => {
    const world = [-180, 180, 180, -180].map((lon, index) => [lon, index < 2 ? -90 : 90]);
    const outside = ed269Zone("OUT", polygon(world, rectangle(-9000, -9000, 200_000, 200_000)));
    expect(lines(load({ keepOut: { features: [outside] } })).at(-1)).toMatch(/^ok zone OUT: in force;/);
    const far = rectangle(0, 900_000, 1000, 901_000);
    expect(load({ keepOut: { type: "MultiPolygon", coordinates: [SQUARE.coordinates, [far]] } }).hasZones).toBe(true);
  });

  test("is refused if one plain zone among sound ones has its coordinates swapped", () => {
    const swapped = SQUARE.coordinates[0].map(([lon, lat]) => [lat, lon]);
    const keepOut = { type: "MultiPolygon", coordinates: [SQUARE.coordinates, [swapped]] };
    expect(() => load({ keepOut })).toThrow(/longitude before latitude/);
  });

  test("is refused if too much of it is within reach, and loads once the reach is shorter", () => {
    const features = Array.from({ length: 625 }, (_, n) => {
      const [x, y] = [(n % 25) * 2000 - 23_500, Math.floor(n / 25) * 2000 - 23_500];
      return ed269Zone(`Z${n}`, { type: "Circle", center: lonLat(x, y), radius: 200 });
    });
    expect(() => load({ keepOut: { features } })).toThrow(/limit is 2000.*safety.radioRangeKm/);
    expect(load({ keepOut: { features }, radioRangeKm: 3 }).safety.keepOut.length).toBeLessThan(100);
  });

  test("of Sweden, and a Swiss sample, load whole", ({ skip }) => {
    skip(!existsSync(SHARED), `${SHARED} is missing`);
    const sweden = join(SHARED, "sweden-ed318.json");
    const all = readGeozones(JSON.parse(readFileSync(sweden, "utf8")));
    expect([all.length, all.flatMap(({ unread }) => unread)]).toEqual([57, []]);
    expect(lines(load({ keepOut: sweden }, { lat: 57.69, lon: 11.75 }))).toContain(
      "ok zone ESU209: in force; Säve Heliport, REQ_AUTHORIZATION, 0 m to 457 m",
    );
    expect(lines(load({ keepOut: join(SHARED, "swiss-sample-ed269.json") }, { lat: 46.25, lon: 6.17 }))).toContain(
      "ok zone LSXX: in force; LSXX City Sample, REQ_AUTHORISATION, 0 m and up",
    );
    expect(lines(load({ keepOut: sweden }, { lat: 40, lon: 0 })).at(-1)).toMatch(/^warning zones: 0 zones/);
  });
});
