import { expect, test } from "vitest";
import { Pilot } from "../../../src/drone/pilot/pilot.js";
import { REAL_TOLERANCES } from "../../../src/drone/pilot/types.js";
import { at, BASE, START_MS, visit } from "./rig.js";

const CONFIG = { speedMps: 25, enduranceS: 2400, reserveS: 300 };
const OUT = { position: { x: 3000, y: 0 }, heightM: 70, airborne: true, enduranceS: 900, condition: "ready" };

/** A pilot 3 km out, with two ships to go to. `tell` gives it the aircraft's situation at that time. */
function flying() {
  const pilot = new Pilot({
    ...CONFIG,
    ...REAL_TOLERANCES,
    id: "d1",
    base: BASE,
    linkLossS: 30,
    simulated: false,
    seed: 1,
  });
  const tell = (timeS, change = {}) => {
    pilot.update(START_MS + timeS * 1000, { ...OUT, ...change });
    return pilot.guidance;
  };
  const said = (name) => pilot.reporter.take().findLast((message) => message.name === name)?.payload;
  const order = (revision) => {
    const times = { issuedAt: at(0), expiresAt: at(60), launchAt: at(0) };
    const visits = [visit(1, 40, 4000, 0), visit(2, 140, 4000, 1000)];
    pilot.receiveOrder(START_MS, {
      orderId: "o1",
      revision,
      ...times,
      visits,
      home: { ...BASE, eta: at(400) },
      cruiseHeightM: 70,
    });
    return said("ack");
  };
  tell(0);
  order(1);
  return { pilot, tell, said, order };
}

test("it turns home by the speed that it has been found to have, still asks for full speed, and tells the station", () => {
  const { pilot, tell, said } = flying();
  tell(1, { enduranceS: 590, ability: CONFIG });
  expect([pilot.status, said("state").ability]).toEqual(["flying", undefined]);
  const ability = { ...CONFIG, speedMps: 10 };
  tell(2, { enduranceS: 590, ability });
  expect([pilot.status, pilot.air.speedMps, said("state").ability]).toEqual(["returning", 25, ability]);
});

test("an aircraft that must return is steered home at once, and takes no more ships", () => {
  const { tell, said, order } = flying();
  expect(tell(1, { mustReturn: "a failsafe" })).toMatchObject({ kind: "fly", at: { x: 0, y: 0 } });
  expect(said("state")).toMatchObject({ status: "returning", problem: "a failsafe" });
  expect(order(2)).toMatchObject({ accepted: false, reason: "unable" });
});

test("each stall gives up one ship as unreachable, and one on the way home leaves the rest to the aircraft", () => {
  const { pilot } = flying();
  pilot.noteStall(START_MS + 1000);
  expect([pilot.mmsi, pilot.takeFinished()]).toMatchObject([2, [{ mmsi: 1, completed: false, cause: "unreachable" }]]);
  pilot.noteStall(START_MS + 2000);
  expect(pilot.guidance.kind).toBe("fly");
  pilot.noteStall(START_MS + 3000);
  expect(pilot.guidance.kind).toBe("land");
});

test("it climbs to its layer before it flies a leg, unless it stops rising or doesn't give its height", () => {
  const isHeld = (guidance) => guidance.at.x === OUT.position.x && guidance.heightM === 70;
  const rising = flying();
  const heightsM = [40, 50, 60, 66, 68];
  expect(heightsM.map((heightM, step) => isHeld(rising.tell(4 * step, { heightM })))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
  const capped = flying();
  expect([1, 5, 8].map((timeS) => isHeld(capped.tell(timeS, { heightM: 60 })))).toEqual([true, true, false]);
  expect(isHeld(flying().tell(1, { heightM: undefined }))).toBe(false);
});
