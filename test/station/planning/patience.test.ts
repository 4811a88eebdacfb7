import { expect, it } from "vitest";
import { patienceOf } from "../../../src/station/planning/patience.js";
import { drone, request, ship } from "./fixtures.js";

const shipsAt = (count, xM) => Array.from({ length: count }, (_, index) => ship(index + 1, xM, 100 * index, -5, 0));

it.each([
  ["a quiet area", shipsAt(3, 5000), 1, 3000],
  ["twice as many ships as a quiet one holds", shipsAt(7, 5000), 1, 1500],
  ["the same ships shared by two drones", shipsAt(7, 5000), 2, 3000],
  ["a crowd", shipsAt(60, 5000), 1, 1000],
  ["a crowd that is still outside the area", shipsAt(60, 25_000), 1, 3000],
  ["no drone", shipsAt(3, 5000), 0, 3000],
])("sets the patience for %s", (_, ships, droneCount, patienceS) => {
  const drones = Array.from({ length: droneCount }, (_, index) => drone(`d${index}`));
  expect(patienceOf(request(ships, drones))).toBe(patienceS);
});
