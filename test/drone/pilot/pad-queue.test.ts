import { describe, expect, test } from "vitest";
import { AirPicture } from "../../../src/drone/pilot/air-picture.js";
import { PadQueue } from "../../../src/drone/pilot/pad-queue.js";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { at, place, plane, START_MS } from "./rig.js";

const ms = (timeS) => START_MS + timeS * 1000;
const HOME = { x: 0, y: 0 };
/** From 20 s to 26 s of each minute. */
const TURN = { everyS: 60, atS: 20, forS: 6 };
const contact = (more) => ({
  id: "s/d2",
  kind: "drone",
  ...place(0, 0),
  ageS: 0,
  sogKn: 0,
  cogDeg: 0,
  lowM: 0,
  highM: 70,
  ...more,
});

/** Its first moment in the air is at 0 s, this far from the pad. */
function started(firstY = 0) {
  const picture = new AirPicture("d1", plane, new SteadyClock());
  const queue = new PadQueue(picture);
  const tell = (timeS, more) =>
    picture.hear(ms(timeS), { time: at(timeS), station: "s", contacts: [], cleared: [], ...more });
  const hold = (timeS, y, more) =>
    queue.hold({
      nowMs: ms(timeS),
      position: { x: 0, y },
      home: HOME,
      layerM: 80,
      turn: TURN,
      next: HOME,
      mayWait: () => true,
      ...more,
    });
  hold(0, firstY);
  return { picture, queue, tell, hold };
}

describe("the picture of the air", () => {
  test("keeps a drone for 20 s, or 60 s if it is out of its layer, and an aircraft for 90 s, and leaves out the drone itself", () => {
    const { picture, tell } = started();
    tell(0, {
      contacts: [
        contact({ ageS: 5 }),
        contact({ id: "s/d3", lowM: 70 }),
        contact({ id: "s/d1" }),
        contact({ id: "heli", kind: "aircraft" }),
      ],
    });
    const ids = (timeS) => picture.contacts(ms(timeS)).map(({ id }) => id);
    expect([19.999, 20, 54.999, 55, 89.999, 90].map(ids)).toEqual([
      ["s/d2", "s/d3", "heli"],
      ["s/d2", "heli"],
      ["s/d2", "heli"],
      ["heli"],
      ["heli"],
      [],
    ]);
    expect([9.999, 10].map((timeS) => picture.isFresh(ms(timeS)))).toEqual([true, false]);
  });

  test("is not replaced by a message that is invalid or overtaken", () => {
    const { picture, tell } = started();
    expect([picture.isCleared(ms(0)), picture.contacts(ms(0)), tell(5), tell(5, { cleared: ["d1"] })]).toEqual([
      false,
      [],
      true,
      true,
    ]);
    expect([tell(6, { cleared: 1 }), tell(6, { time: at(4) }), picture.isCleared(ms(6))]).toEqual([false, true, true]);
  });

  test("has the station's clock, once that is heard", () => {
    const { picture, tell } = started();
    expect(picture.stationWallMs(ms(1))).toBe(ms(1));
    tell(0, { time: at(7) });
    expect(picture.stationWallMs(ms(1))).toBe(ms(8));
  });
});

test("a take-off from a shared pad needs a clearance of the last 4 s, unless the station gives none for 5 s", () => {
  const { queue, tell } = started();
  expect([-5, -0.001, 0].map((timeS) => queue.mayTakeOff(ms(timeS), TURN))).toEqual([false, false, true]);
  tell(0, { cleared: ["d2"] });
  expect([queue.mayTakeOff(ms(0), TURN), queue.mayTakeOff(ms(0), undefined)]).toEqual([false, true]);
  tell(1, { cleared: ["d1"] });
  expect([4.999, 5].map((timeS) => queue.mayTakeOff(ms(timeS), TURN))).toEqual([true, false]);
});

test.each([
  [[-500, 59], [500, 59], TURN, [0, 120]],
  [[-500, -59], [500, -59], TURN, [0, -120]],
  [[10, 500], [10, 0], TURN, [120, 0]],
  [[-500, 60], [500, 60], TURN, undefined],
  [[-500, 0], [-60, 0], TURN, undefined],
  [[30, 0], [500, 0], TURN, undefined],
  [[30, 0], [30, 0], TURN, undefined],
  [[-500, 0], [500, 0], undefined, undefined],
])("a drone that passes from %j to %j, with the turn %j, goes by %j", (from, to, turn, by) => {
  const { queue } = started();
  const wayRound = () => queue.wayRound(...[from, to].map(([x, y]) => ({ x, y })), { home: HOME, turn });
  expect(wayRound()).toBeUndefined();
  queue.giveUp();
  expect(wayRound()).toEqual(by && { x: expect.closeTo(by[0]), y: expect.closeTo(by[1]) });
});

describe("a drone that is coming home", () => {
  test.each([
    [0, 300, {}, false, false],
    [20, 160, {}, true, true],
    [20, 161, {}, false, false],
    [26, 120, {}, false, false],
    [0, 270, { mayWait: () => false }, true, true],
    [0, 271, { mayWait: () => false }, false, false],
    [0, 121, { turn: undefined }, true, false],
    [0, 120, { turn: undefined }, true, true],
    [0, 130, { next: { x: 0, y: 120 } }, true, false],
    [0, 130, { next: undefined }, true, false],
  ])("at %d s and %d m out, with %j, flies on: %s, and has the pad: %s", (timeS, y, more, fliesOn, hasPad) => {
    const { queue, hold } = started();
    queue.giveUp();
    const ring = hold(timeS, y, more);
    expect([ring && Math.round(ring.y), queue.hasPad]).toEqual([fliesOn ? undefined : 120, hasPad]);
  });

  test.each([
    [true, 270, HOME, true],
    [true, 271, HOME, false],
    [true, 121, undefined, false],
    [false, 120, HOME, true],
    [false, 121, HOME, false],
  ])(
    "and was let in (%s), or else took off, keeps the pad %d m out, steering for %j: %s",
    (wasLetIn, y, next, keeps) => {
      const { queue, hold } = started();
      if (wasLetIn) for (const each of [400, 120]) hold(20, each);
      hold(30, y, { next });
      expect(queue.hasPad).toBe(keeps);
    },
  );

  test.each([
    [80, 0, true],
    [81, 0, false],
    [81, 20, false],
    [81, 80, true],
  ])("and was found in the air %d m out may go in at %d s: %s", (y, timeS, goesIn) => {
    expect(started(y).hold(timeS, y) === undefined).toBe(goesIn);
  });

  test("goes out to the ring from over the pad, and in at once when it is cleared", () => {
    const { queue, tell, hold } = started();
    queue.giveUp();
    expect([hold(0, 0), hold(0, 1)]).toEqual([
      { x: 120, y: 0 },
      { x: 0, y: 120 },
    ]);
    tell(1, { cleared: ["d1"] });
    expect([hold(1, 400), hold(1, 270)]).toEqual([{ x: 0, y: 120 }, undefined]);
  });

  test.each([
    [{}, false],
    [{ ageS: 19.9 }, false],
    [{ ageS: 20 }, true],
    [{ highM: 51 }, false],
    [{ highM: 50 }, true],
    [{ lowM: 70 }, true],
    [{ kind: "aircraft" }, true],
    [place(0, 79), false],
    [place(0, 81), true],
  ])("takes its turn with %j over the pad: %s", (other, takes) => {
    const { queue, tell, hold } = started();
    queue.giveUp();
    tell(20, { contacts: [contact(other), contact({ id: "s/d3", ...place(0, 900) })] });
    expect(hold(20, 120) === undefined).toBe(takes);
  });

  test.each([
    [5.001, 269, false],
    [5, 269, true],
    [19, 271, true],
  ])("takes its turn at 20 s after another was cleared at %d s, and is now %d m out: %s", (clearedS, y, takes) => {
    const { queue, tell, hold } = started();
    queue.giveUp();
    tell(clearedS, { cleared: ["d2"] });
    tell(19.5, { contacts: [contact({ ...place(0, -y), lowM: 70 })] });
    expect(hold(20, 120) === undefined).toBe(takes);
  });
});
