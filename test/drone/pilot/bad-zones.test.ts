import { expect, test } from "vitest";
import { readAirspace } from "../../../src/drone/pilot/zones.js";
import { box, rig, visit } from "./rig.js";

const WALL = box(500, -500, 1500, 500);
const corner = (lat, lon) => ({ lat, lon });

test.each([
  ["a corner that is no place", { name: "bad", outline: [corner(95, 0), corner(0, 1), corner(1, 1)] }],
  ["two corners", { name: "bad", outline: [corner(0, 0), corner(0, 1)] }],
  ["nothing at all", null],
])("a zone with %s doesn't cost the pilot the others", (_, bad) => {
  const r = rig();
  r.send("airspace", { keepOut: [bad, WALL], clearanceM: 100 });
  expect(r.order(1, [visit(1, 150, 2500, 0)])).toBe("accepted");
  r.runTo(200);
  expect(r.track.some(({ x }) => x > 2400)).toBe(true);
  expect(r.track.filter(({ x, y }) => x > 500 && x < 1500 && Math.abs(y) < 500)).toEqual([]);
});

test("a corner at longitude 180.01 is read as the place that it is", () => {
  const outline = [corner(-16.8, 179.99), corner(-16.8, 180.01), corner(-16.78, 179.99)];
  const { keepOut } = readAirspace({ keepOut: [{ name: "Fiji", outline }], clearanceM: 100 }, undefined, expect.fail);
  expect(keepOut[0].outline.map(({ lon }) => lon)).toEqual([179.99, expect.closeTo(-179.99), 179.99]);
});

test("a zone that was known is kept while its successor can't be read, and the pilot says so", () => {
  const notes = [];
  const before = { keepOut: [WALL], clearanceM: 100 };
  const read = (keepOut) => readAirspace({ keepOut, clearanceM: 100 }, before, (text) => notes.push(text)).keepOut;
  expect([read([{ name: "zone" }]), read([])]).toEqual([[WALL], []]);
  expect(notes).toEqual(["1 of the station's 1 keep-out zones can't be read"]);
});
