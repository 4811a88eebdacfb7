import { expect, test } from "vitest";
import { townsIn } from "../../../src/io/land/atlas-files.js";
import { boxAround, Land } from "../../../src/io/land/land.js";
import { landBackdrop } from "../../../src/io/land/land-backdrop.js";

const at = ([lat, lon]) => ({ lat, lon });

test.each([
  ["Manhattan and the Upper Bay", [40.78, -73.965], [40.67, -74.045]],
  ["the Isle of Wight and the Solent", [50.68, -1.3], [50.76, -1.15]],
  ["Singapore and its strait", [1.36, 103.82], [1.17, 103.85]],
  ["Chicago and Lake Michigan", [41.85, -87.7], [41.9, -87.4]],
  ["Flevoland and the Markermeer", [52.45, 5.55], [52.53, 5.22]],
  ["Taveuni, east of the date line, and the sea west of it", [-16.8, -179.92], [-17.1, 179.7]],
  ["Spitsbergen and Isfjorden", [78.15, 15.6], [78.27, 15.0]],
])("%s are land and water", (_, land, water) => {
  for (const centre of [land, water]) {
    const map = new Land(boxAround([at(centre)], 80));
    expect([map.has(at(land)), map.has(at(water))]).toEqual([true, false]);
  }
});

test("the open ocean has no land, a desert has no shore, and neither has the date line", () => {
  const [ocean, desert] = [
    [0, 180],
    [23, 10],
  ].map((place) => new Land(boxAround([at(place)], 50)));
  expect([ocean.has(at([0.1, 179.9])), ocean.has(at([0.1, -179.9])), ocean.shores]).toEqual([false, false, []]);
  expect([desert.has(at([23, 10])), desert.shores]).toEqual([true, []]);
});

test("towns come largest first", () => {
  const names = townsIn(boxAround([at([50.8, -1.25])], 20)).map(({ name }) => name);
  expect(names.slice(0, 2)).toEqual(["Southampton", "Portsmouth"]);
});

test("a backdrop is credited, and stays small on the most ragged coast", () => {
  const backdrop = landBackdrop([at([60.4, 5.3])]);
  expect(backdrop).toMatchObject({ credit: expect.stringContaining("OpenStreetMap") });
  expect(backdrop.towns[0].name).toBe("Bergen");
  expect(JSON.stringify(backdrop).length).toBeLessThan(1_000_000);
});
