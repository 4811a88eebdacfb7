import fc from "fast-check";
import { expect, test } from "vitest";
import { meetingTimeS } from "../../src/routing/model/meeting.js";

test.each([
  ["a ship at rest", [3000, 4000, 0, 0], 200],
  ["a ship that approaches", [3000, 0, -5, 0], 100],
  ["a ship that sails away", [3000, 0, 5, 0], 150],
  ["a ship that crosses", [2000, 0, 0, 15], 100],
  ["a ship alongside", [0, 0, 5, 0], 0],
  ["an equally fast ship that approaches", [3000, 0, -25, 0], 60],
  ["an equally fast ship that crosses", [3000, 0, 0, 25], Infinity],
  ["an equally fast ship that sails away", [3000, 0, 25, 0], Infinity],
  ["a faster ship that approaches, at the first of two meetings", [3000, 0, -35, 0], 50],
  ["a faster ship that passes too far off", [3000, 3000, -50, 0], Infinity],
  ["a faster ship that sails away", [3000, 0, 35, 0], Infinity],
  ["a faster ship alongside", [0, 0, 35, 0], 0],
])("%s", (_, [dx, dy, vx, vy], expectedS) => {
  expect(meetingTimeS(dx, dy, vx, vy, 625)).toBeCloseTo(expectedS, 9);
});

test("loses no digits as the speeds draw level", () => {
  for (let power = 1; power <= 15; power++) {
    for (const speed of [25 - 10 ** -power, 25 + 10 ** -power]) {
      expect(meetingTimeS(3000, 0, -speed, 0, 625)).toBeCloseTo(3000 / (25 + speed), 9);
    }
  }
});

test("the drone has flown just as far as the ship then is", () => {
  const [metres, speed] = [fc.integer({ min: -1e5, max: 1e5 }), fc.integer({ min: -30, max: 30 })];
  const property = fc.property(metres, metres, speed, speed, (dx, dy, vx, vy) => {
    const timeS = meetingTimeS(dx, dy, vx, vy, 625);
    if (timeS === Infinity) expect(Math.hypot(vx, vy)).toBeGreaterThanOrEqual(25);
    else expect(Math.hypot(dx + vx * timeS, dy + vy * timeS)).toBeCloseTo(25 * timeS, 4);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
