import { expect, test } from "vitest";
import { readAirspace, Zones } from "../../../src/drone/pilot/zones.js";
import { box, plane } from "./rig.js";

const point = ([x, y]) => ({ x, y });
const zonesOf = (clearanceM, ...boxes) => new Zones(plane, { clearanceM, keepOut: boxes.map((each) => box(...each)) });
const SQUARE = [0, 0, 1000, 1000];

test("a drone knows the zones once it is told, even that there are none", () => {
  const all = [new Zones(plane), zonesOf(100), zonesOf(100, SQUARE), zonesOf(0, SQUARE)];
  expect(all.map(({ known, cornerM }) => [known, cornerM])).toEqual([
    [false, Infinity],
    [true, Infinity],
    [true, 25],
    [true, 1],
  ]);
});

test("it may sample at half of the clearance, and start early only at all of it", () => {
  const zones = zonesOf(100, SQUARE);
  expect([-45, -60].map((y) => zones.isClear({ x: 500, y }))).toEqual([false, true]);
  expect([-90, -115].map((y) => zones.keepsClearance({ x: 0, y }, { x: 500, y }))).toEqual([false, true]);
});

test.each([
  [[-500, -60], [1500, -60], true],
  [[-500, -40], [1500, -40], false],
  [[-500, -40], [500, -40], true],
  [[500, -40], [-500, -40], true],
  [[-500, 100], [500, -40], false],
  [[500, 500], [500, -500], true],
  [[500, -500], [500, 500], false],
  [[400, 500], [500, 500], false],
])("a leg from %j to %j past a zone, with another far off, is open: %s", (from, to, isOpen) => {
  expect(zonesOf(100, SQUARE, [5000, 5000, 6000, 6000]).isOpen(point(from), point(to))).toBe(isOpen);
});

test("a detour keeps the whole clearance, but the shortest way home only half", () => {
  const zones = zonesOf(100, SQUARE);
  const [from, to] = [point([-500, 100]), point([1500, 100])];
  const lowestM = (way) => Math.round(Math.min(...way.map(({ y }) => y)) / 50) * 50;
  expect([zones.detour(from, to), zones.wayHome(from, to), zones.shortestWayHome(from, to)].map(lowestM)).toEqual([
    -100, -100, -50,
  ]);
  const [west, east] = [point([-500, -70]), point([1500, -70])];
  expect([zones.detour(west, east), zones.shortestWayHome(west, east)]).toEqual([[], []]);
  expect(zones.detour(from, point([500, 500]))).toBeNull();
});

test("a sound message replaces the zones, in silence", () => {
  const notes = [];
  const [before, after] = [SQUARE, [5, 5, 9, 9]].map((each) => ({ clearanceM: 100, keepOut: [box(...each)] }));
  expect([readAirspace(after, before, (text) => notes.push(text)), readAirspace({}, before), notes]).toEqual([
    after,
    undefined,
    [],
  ]);
});
