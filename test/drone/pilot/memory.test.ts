import { expect, test } from "vitest";
import { Pilot } from "../../../src/drone/pilot/pilot.js";
import { at, BASE, box, place, START_MS, visit } from "./rig.js";

const ON_THE_GROUND = { position: { x: 0, y: 0 }, airborne: false, enduranceS: 1200, condition: "ready" };
const IN_THE_AIR = { ...ON_THE_GROUND, position: { x: 2500, y: 0 }, airborne: true };

function started(memory, situation) {
  const airframe = { speedMps: 25, enduranceS: 1200, reserveS: 200, arrivalM: 1, reactionS: 0.1 };
  const pilot = new Pilot({ id: "d1", base: BASE, linkLossS: 30, simulated: true, seed: 1, ...airframe });
  pilot.remember(JSON.parse(JSON.stringify(memory)));
  pilot.update(START_MS);
  pilot.update(START_MS, situation);
  return pilot;
}

function answer(pilot, revision, orderId = "o1") {
  const times = { issuedAt: at(0), expiresAt: at(30), launchAt: at(0) };
  const home = { ...place(0, 40), eta: at(400) };
  pilot.receiveOrder(START_MS, {
    orderId,
    revision,
    ...times,
    visits: [visit(1, 200, 3000, 0)],
    home,
    cruiseHeightM: 110,
  });
  const { accepted, reason } = pilot.reporter.take().find(({ name }) => name === "ack").payload;
  return accepted ? "accepted" : reason;
}

function memoryInFlight() {
  const pilot = started({}, ON_THE_GROUND);
  pilot.receiveAirspace({ keepOut: [box(1000, -500, 1500, 500)], clearanceM: 100 });
  answer(pilot, 1);
  pilot.update(START_MS, IN_THE_AIR);
  return pilot.memory;
}

test("a pilot that restarts in the air goes to the sortie's home, at its height and round the zones", () => {
  const { guidance, home } = started(memoryInFlight(), IN_THE_AIR);
  expect([guidance.heightM, Math.round(home.y), Math.abs(guidance.at.y) > 550]).toEqual([110, 40, true]);
});

test("it takes up the sortie again while it is in the air", () => {
  expect(answer(started(memoryInFlight(), IN_THE_AIR), 2)).toBe("accepted");
});

test("once it is down, no late revision launches that sortie again, and its home is forgotten", () => {
  const pilot = started(memoryInFlight(), IN_THE_AIR);
  pilot.update(START_MS, ON_THE_GROUND);
  expect(pilot.memory.home).toBeUndefined();
  for (const each of [pilot, started(pilot.memory, ON_THE_GROUND)])
    expect([answer(each, 2), answer(each, 1, "o2")]).toEqual(["outdated", "accepted"]);
});

test("its battery check counts the way round a zone", () => {
  const pilot = started({}, ON_THE_GROUND);
  pilot.receiveAirspace({ keepOut: [box(1000, -3000, 1500, 3000)], clearanceM: 100 });
  answer(pilot, 1);
  // From there it is 100 s straight home, and about 275 s round the zone. The reserve is 200 s.
  const statusWith = (enduranceS) => {
    pilot.update(START_MS, { ...IN_THE_AIR, enduranceS });
    return pilot.status;
  };
  expect([statusWith(520), statusWith(420)]).toEqual(["flying", "returning"]);
});
