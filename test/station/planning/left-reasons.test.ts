import { expect, test } from "vitest";
import { planSorties, replayStop } from "../../../src/station/planning/plan.js";
import { drone, request, ship } from "./fixtures.js";

function leftOf(ships, drones) {
  const asked = request(ships, drones);
  return planSorties(asked, replayStop(asked)).left.map(({ reason }) => reason);
}

test.each([
  ["too-late", [ship(1, 15_000, 0, 8, 0)], [drone("d1")]],
  ["too-late", [ship(1, 9000, 0, 8, 0)], [drone("d1", { freeS: 1200 })]],
  ["no-battery", [ship(1, 9000, 0, 2, 0)], [drone("d1", { leftS: 400 })]],
  ["unsure", [ship(1, 15_000, 0, 0, 2, { errorMps: 150 })], [drone("d1")]],
  ["no-time", [ship(1, 10_000, 0, 8, 0), ship(2, -10_000, 0, -8, 0)], [drone("d1")]],
])("a ship is left as %s", (reason, ships, drones) => {
  expect(leftOf(ships, drones)).toEqual([reason]);
});

test("other ships are never blamed while no drone is planned for any", () => {
  let idleCount = 0;
  for (let index = 0; index < 60; index++) {
    const ships = [ship(1, 330 * index, 2000, 3 + (index % 9), 0, { errorMps: (index % 4) * 40 })];
    const reasons = leftOf(ships, [drone("d1", { freeS: (index % 3) * 300, leftS: 2400 - (index % 5) * 400 })]);
    expect(reasons).not.toContain("no-time");
    idleCount += reasons.length;
  }
  expect(idleCount).toBeGreaterThan(15);
});
