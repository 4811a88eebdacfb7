import { expect, test } from "vitest";
import { Rig } from "../rig.js";

const [SHIP, OTHER] = [211000001, 211000002];
const TANKER = { shipType: 80, lengthM: 240, beamM: 40, toSternM: 40, toPortM: 20 };
const YACHT = { shipType: 37, lengthM: 12, beamM: 4, toSternM: 4, toPortM: 2 };
const realistic = () => new Rig({ aircraft: "realistic", inspection: { shipTypes: "any", priority: "equal" } });

function missed(particulars, cause) {
  const rig = realistic();
  rig.addShip(SHIP, 0, 3000, { particulars, sogKn: 8, headingDeg: 90 });
  rig.launch();
  rig.result("d1", SHIP, { outcome: "missed", cause, so2Ppb: undefined, co2Ppm: undefined });
  rig.run(2);
  return rig;
}

test.each([
  ["a tanker", TANKER, "no-plume", [SHIP]],
  ["a yacht", YACHT, "weak", [SHIP]],
  ["a yacht", YACHT, "no-plume", []],
  ["a tanker", TANKER, "unreachable", []],
])("%s that was missed for %j, %s, is followed by an order to %j", (_, particulars, cause, ships) => {
  expect(missed(particulars, cause).orderedShips()).toEqual(ships);
});

test("a ship whose plume was out of reach is tried again once its size is heard", () => {
  const rig = missed(undefined, "no-plume");
  expect(rig.ship(SHIP).reason).toMatch(/little of it reaches/);
  rig.addShip(SHIP, 0, 3000, { particulars: TANKER, sogKn: 8, headingDeg: 90 });
  rig.run(2);
  expect(rig.orderedShips()).toEqual([SHIP]);
});

test.each(["too-close", "ship-turned"])("after %s a ship is left for a minute", (cause) => {
  const rig = missed(TANKER, cause);
  rig.run(57);
  expect(rig.orderedShips()).toEqual([]);
  rig.run(2);
  expect(rig.orderedShips()).toEqual([SHIP]);
});

test("of two ships that are worth the same, the one whose plume can be measured goes first", () => {
  const rig = realistic();
  rig.addShip(SHIP, 0, 6000, { particulars: YACHT, sogKn: 5, headingDeg: 90 });
  rig.addShip(OTHER, 0, -7000, { particulars: TANKER, sogKn: 8, headingDeg: 90 });
  rig.launch();
  expect(rig.orderedShips()).toEqual([OTHER, SHIP]);
});
