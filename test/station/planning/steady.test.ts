import { expect, it } from "vitest";
import { PlainDrone } from "../plain-drone.js";
import { box, Rig } from "../rig.js";

it("holds its order steady while it waits for ships to enter the area", () => {
  const rig = new Rig({ area: box(1500, -1000, 9000, 6000) });
  rig.planEveryS = 30;
  new PlainDrone(rig, "d1");
  rig.addShip(211000001, 0, 2500);
  rig.addShip(211000002, 200, 2700);
  rig.addShip(211000003, -4000, 1000);
  rig.run(900);
  expect(rig.records("order").length).toBeGreaterThan(0);
  expect(rig.records("order").length).toBeLessThan(8);
});
