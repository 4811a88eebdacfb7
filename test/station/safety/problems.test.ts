import { describe, expect, test } from "vitest";
import { isoTime } from "../../../src/foundation/common/time.js";
import { unusable } from "../../../src/station/contract/incoming.js";
import { BASE, Rig } from "../rig.js";
import { flying, holdOf, ready, SHIP, sortieIds } from "./scenes.js";

const problems = (rig) => rig.view().problems;

test("a sound station has no problem, with its drone flying, landed or switched off", () => {
  const rig = flying();
  const seen = [{}, { status: "ready" }, { speaks: false }].map((change) => {
    Object.assign(rig.drones.d1, change);
    rig.run(40);
    return problems(rig);
  });
  expect(seen).toEqual([[], [], []]);
});

test.each([
  [{ speaks: false }, 31, "Not heard lately"],
  [{ clockMs: 15_000 }, 31, "Not trusted: its clock is 15 s ahead"],
  [{ clockMs: -15_000 }, 31, "Not trusted: its clock is 15 s behind, or its messages are that late"],
  [{ status: "fault" }, 1, "It reports a fault"],
  [{ answers: false }, 25, "It has not answered its order"],
  [{ answers: false }, 45, "It doesn't answer its orders"],
  [{ status: "servicing" }, 362, "Its turnaround is overdue"],
  [{ speaks: false, answers: false }, 2500, "Last heard in the air"],
])("a drone with %j shows after %i s as: %s", (trouble, seconds, problem) => {
  const rig = flying();
  Object.assign(rig.drones.d1, trouble);
  if (seconds > 100) rig.ships.clear();
  rig.run(seconds);
  expect(problems(rig)).toEqual([`Drone d1: ${problem}.`]);
});

describe("a message that is ignored", () => {
  const ignore = (rig, topic, reason = "status: bad\u009b") =>
    rig.handle(unusable(rig.settings, `plumewatch/v1/${topic}`, reason));

  test("shows for five minutes, and its drone is told why every 5 s", () => {
    const rig = new Rig();
    rig.eachSecond.push(() => ignore(rig, "station/drones/d1/state"));
    rig.run(11);
    expect(rig.published("refused", "d1")).toMatchObject(
      Array(3).fill({ name: "state", reason: expect.stringMatching(/^status: bad[^\u009b]*$/) }),
    );
    rig.eachSecond = [];
    rig.run(299);
    expect(problems(rig)).toEqual([expect.stringMatching(/d1\/state was ignored: status: bad/)]);
    rig.run(1);
    expect(problems(rig)).toEqual([]);
  });

  test("for its clock is answered too, even with the disk full", () => {
    const rig = new Rig();
    rig.diskError = "full";
    rig.command({ name: "pause" });
    rig.drones.d1.clockMs = 15_000;
    rig.run(1);
    expect(rig.sent.find(({ name }) => name === "refused")).toMatchObject({
      topic: "plumewatch/v1/station/drones/d1/refused",
      retain: false,
      payload: { name: "state", reason: "its clock is 15 s ahead" },
    });
    expect(problems(rig)).toEqual(["Drone d1: Not trusted: its clock is 15 s ahead."]);
  });

  test.each(["station/wind", "station/drones/a b/state", "other/drones/d1/state"])(
    "on %s is answered to nobody",
    (topic) => {
      const rig = new Rig();
      ignore(rig, topic);
      expect([problems(rig).length, rig.published("refused")]).toEqual([1, []]);
    },
  );

  test("under ever new ids fills neither the list nor the broker", () => {
    const rig = new Rig();
    for (let index = 0; index < 500; index++) ignore(rig, `station/drones/x${index}/state`);
    expect([problems(rig).length, rig.published("refused").length]).toEqual([50, 200]);
  });
});

test("a stall shows, and its drones are not blamed for it", () => {
  const rig = flying();
  rig.nowMs += 40_000;
  rig.handle({ kind: "stalled", forMs: 40_000 });
  rig.handle({ kind: "tick" });
  rig.run(1);
  expect([problems(rig), rig.orderedShips()]).toEqual([[expect.stringMatching(/stood still for 40 s/)], [SHIP]]);
});

test("a message that trips the code shows, and ends no sortie", () => {
  const rig = flying();
  for (const _ of [1, 2]) rig.handle({ kind: "claims", station: "east", claims: null });
  expect([problems(rig), rig.orderedShips()]).toEqual([[expect.stringMatching(/failed on a "claims" event/)], [SHIP]]);
  expect(rig.notices.filter(({ level }) => level === "error")).toHaveLength(1);
});

describe("a second controller with a flying drone's id", () => {
  function twinned(say) {
    const rig = flying({ drones: [{ id: "d1", base: "b1", turnaroundS: 0 }] });
    const state = () => ({ time: isoTime(rig.nowMs + 1), status: "ready", ...BASE, enduranceS: 2400 });
    rig.eachSecond.push(() => say(rig, state()));
    return rig;
  }
  const expectNoLanding = (rig) => {
    rig.run(25);
    expect(rig.records("sortie").at(-1).closedAt).toBeNull();
    expect([sortieIds(rig).length, problems(rig)]).toEqual([1, [expect.stringMatching(/Two controllers/)]]);
  };

  test("that shares the broker with it lands nothing, and is named", () => {
    const rig = twinned((each, state) => each.say("d1", "state", state));
    rig.drones.d1.y = 1000;
    expectNoLanding(rig);
  });

  test("that takes turns on the broker with it is no different, even beside the base", () => {
    let seconds = 0;
    const rig = twinned((each, state) => {
      const turnS = seconds++ % 8;
      each.drones.d1.speaks = turnS < 3 || turnS === 7;
      if (turnS === 4 || turnS === 7) each.say("d1", "connection", { online: true });
      if (turnS >= 4 && turnS < 7) each.say("d1", "state", state);
    });
    expectNoLanding(rig);
    rig.eachSecond = [];
    Object.assign(rig.drones.d1, { speaks: true, status: "ready" });
    rig.run(31);
    expect([holdOf(rig), sortieIds(rig).length]).toEqual([null, 2]);
  });

  test("is not suspected of a real landing whose one state comes from far off", () => {
    const rig = flying();
    rig.drones.d1.y = 3000;
    rig.run(1);
    Object.assign(rig.drones.d1, { y: 0, status: "ready" });
    rig.run(1);
    rig.drones.d1.speaks = false;
    rig.run(2);
    expect([rig.records("sortie").at(-1).closedAt, problems(rig)]).toEqual([isoTime(rig.nowMs), []]);
  });

  test("is not suspected of four reconnections, or of five that are far apart", () => {
    const rig = ready();
    const reconnect = () => {
      for (const online of [false, true]) rig.say("d1", "connection", { online });
      rig.run(8);
      return holdOf(rig);
    };
    expect(Array.from({ length: 8 }, reconnect)).toEqual(Array(8).fill(null));
  });
});
