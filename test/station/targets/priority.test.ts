import { expect, test } from "vitest";
import { Rig } from "../rig.js";

const FLEET = {
  1: { particulars: { shipType: 80, lengthM: 225 } },
  2: { particulars: { shipType: 70, lengthM: 100, imo: 9000002 } },
  3: { particulars: { shipType: 52, lengthM: 25 } },
  4: { particulars: { shipType: 36, lengthM: 12 }, aisClass: "B" },
  5: {},
  6: { aisClass: "B" },
  7: { particulars: { shipType: 70 }, sogKn: 2.9 },
};

function valuesWith(inspection) {
  const rig = new Rig({ inspection });
  for (const [id, fields] of Object.entries(FLEET)) rig.addShip(211000000 + Number(id), id * 300, 3000, fields);
  rig.run(1);
  return Object.fromEntries(rig.requests[0].ships.map(({ mmsi, value }) => [mmsi % 10, Number(value.toFixed(2))]));
}

test.each([
  [{}, { 1: 1.8, 2: 1, 3: 0.15, 5: 0.5 }],
  [{ shipTypes: "merchant" }, { 1: 1.8, 2: 1 }],
  [{ shipTypes: [52] }, { 3: 0.15 }],
  [
    { shipTypes: "any", priority: "equal" },
    { 1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 6: 1 },
  ],
  [
    { shipTypes: "merchant", watch: { mmsi: [211000004], imo: [9000002] } },
    { 1: 1.8, 2: 4, 4: 4 },
  ],
  [{ ignore: { mmsi: [211000001, 211000005], imo: [9000002] } }, { 3: 0.15 }],
])("with %j the ships are worth %j", (inspection, values) => {
  expect(valuesWith(inspection)).toEqual(values);
});

test.each([
  [71, {}, undefined],
  [144, {}, 0.5],
  [400, {}, 1],
  [144, { so2Ppb: 100 }, 3],
])("%i h after a reading of %j a ship is worth %s", (hours, reading, value) => {
  const rig = new Rig();
  rig.addShip(211000002, 0, 3000, FLEET[2]);
  rig.launch();
  rig.result("d1", 211000002, reading);
  rig.drones.d1.status = "ready";
  rig.run(1);
  rig.requests = [];
  rig.nowMs += hours * 3_600_000;
  rig.restart();
  rig.addShip(211000002, 0, 3000, FLEET[2]);
  rig.run(1);
  expect(rig.requests[0]?.ships[0].value.toFixed(2)).toBe(value?.toFixed(2));
});

test("a plan stores why each ship near the area was left", () => {
  const rig = new Rig({ inspection: { ignore: { mmsi: [211000001] } }, safety: { radioRangeKm: 5 } });
  rig.addShip(211000001, 0, 3000);
  rig.addShip(211000002, 0, 3500, { sogKn: 1 });
  rig.addShip(211000003, 0, 15_000);
  rig.addShip(211000004, 0, 90_000);
  rig.run(1);
  expect(rig.records("plan")[0].ships.map(({ reason }) => reason)).toEqual([
    "On the ignore list",
    "Slower than 3 kn",
    "Out of the drones' range",
  ]);
});
