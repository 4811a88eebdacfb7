import fc from "fast-check";
import { expect, test } from "vitest";
import { Pilot } from "../../../src/drone/pilot/pilot.js";
import { ringContains } from "../../../src/foundation/geo/polygon.js";
import { advance, distanceM, magnitude, subtract, ZERO } from "../../../src/foundation/geo/vector.js";
import { at, BASE, box, plane, START_MS, visit } from "./rig.js";

const [SPEED_MPS, ACCELERATION, STEP_S] = [20, 2.5, 0.2];
const atMost = (vector, size) => (magnitude(vector) > size ? advance(ZERO, vector, size / magnitude(vector)) : vector);

/** Flies one order in an aircraft that is slow to turn and brakes for its target, as a multirotor does. */
function flyHeavily(visits, keepOut, { enduranceS = 2000, sagAtS = Number.POSITIVE_INFINITY } = {}) {
  const airframe = { speedMps: SPEED_MPS, enduranceS, reserveS: 60, arrivalM: 30, reactionS: 2 };
  const pilot = new Pilot({ id: "d1", base: BASE, ...airframe, linkLossS: 30, simulated: true, seed: 1 });
  let [position, velocity, airborne, leftS] = [ZERO, ZERO, false, enduranceS];
  const update = (timeS) =>
    pilot.update(START_MS + timeS * 1000, { position, airborne, enduranceS: leftS, condition: "ready" });
  update(0);
  pilot.receiveAirspace({ keepOut, clearanceM: 100 });
  const times = { issuedAt: at(0), expiresAt: at(30), launchAt: at(0) };
  pilot.receiveOrder(START_MS, { orderId: "o1", revision: 1, ...times, visits, home: { ...BASE, eta: at(0) } });
  const track = [];
  for (let timeS = STEP_S; pilot.guidance.kind === "fly" && leftS > 0; timeS += STEP_S) {
    const gap = subtract(pilot.guidance.at, position);
    const closing = atMost(gap, Math.sqrt(ACCELERATION * magnitude(gap)));
    const wanted = atMost(advance(pilot.guidance.velocity, closing, 1), SPEED_MPS);
    velocity = advance(velocity, atMost(subtract(wanted, velocity), ACCELERATION * STEP_S), 1);
    position = advance(position, velocity, STEP_S);
    airborne = true;
    leftS = timeS < sagAtS ? leftS - STEP_S : Math.min(leftS - STEP_S, 60 + magnitude(position) / 12);
    track.push(position);
    update(timeS);
  }
  return { track, guidance: pilot.guidance, finished: pilot.takeFinished() };
}

test("an aircraft with inertia closes on a fast ship and stays with it", () => {
  const { finished } = flyHeavily([visit(1, 60, 1500, 0, { vx: 6, vy: 10 })], []);
  const [{ completed, path }] = finished;
  expect(completed).toBe(true);
  for (const { timeMs, ...where } of path) {
    const sinceS = (timeMs - START_MS) / 1000 - 60;
    expect(distanceM(plane.toPlane(where), { x: 1500 + 6 * sinceS, y: 10 * sinceS })).toBeLessThan(31);
  }
});

test("it keeps out of zones and gets home, on a full battery or a failing one", () => {
  const number = (min, max) => fc.integer({ min, max });
  const ships = fc.array(fc.tuple(number(-3000, 3000), number(-3000, 3000), number(-6, 6), number(-6, 6)), {
    minLength: 1,
    maxLength: 2,
  });
  const corners = fc.array(fc.tuple(number(200, 2000), number(-2000, 1500)), { minLength: 1, maxLength: 3 });
  let flown = 0;
  const property = fc.property(ships, corners, number(40, 300), number(30, 1200), (ships, corners, gapM, sagAtS) => {
    const keepOut = [...corners.map(([x, y]) => box(x, y, x + 600, y + 800)), box(-900, -600, -gapM, 600)];
    const visits = ships.map(([x, y, vx, vy], index) => visit(index + 1, 0, x, y, { vx, vy }));
    const { track, guidance } = flyHeavily(visits, keepOut, { sagAtS });
    if (track.length === 0) return;
    flown++;
    expect(guidance.kind).toBe("land");
    expect(magnitude(track.at(-1))).toBeLessThanOrEqual(30);
    const rings = keepOut.map(({ outline }) => outline.map((corner) => plane.toPlane(corner)));
    expect(track.find((point) => rings.some((ring) => ringContains(ring, point)))).toBeUndefined();
  });
  fc.assert(property, { seed: 8, numRuns: Number(process.env.RUNS ?? 40) });
  expect(flown).toBeGreaterThan(20);
});
