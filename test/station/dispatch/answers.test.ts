import { describe, expect, test } from "vitest";
import { doubtOf } from "../../../src/station/results/doubt.js";
import { MAX_MARKED_SHIPS } from "../../../src/station/site/operator.js";
import { at, ms, orderOf, partsWith, place } from "../parts.js";
import { BASE, TWO_DRONES } from "../rig.js";

/** d1 is in the air on its way to ship 1, and d2 is on the ground. */
function out() {
  const parts = partsWith({ drones: TWO_DRONES });
  const sortie = parts.open(parts.d1, [1], { launchedS: 0 });
  parts.see(parts.d1, 0, "flying");
  return { ...parts, sortie, give: (command) => parts.rig.station.command(ms(0), command, "Night watch") };
}

test.each([
  [{ name: "recall", drone: "d1" }, "Recalling d1."],
  [{ name: "recall", drone: "d2" }, "d2 is not out."],
  [{ name: "ground", drone: "d1" }, "d1 is grounded, and recalled."],
  [{ name: "ground", drone: "d2" }, "d2 is grounded."],
  [{ name: "unground", drone: "d2" }, "d2 may fly again."],
  [{ name: "pause" }, "Launches are paused. Drones in the air finish their sorties."],
  [{ name: "resume" }, "Launches are allowed again."],
  [{ name: "ignore", mmsi: 5 }, "5 is ignored."],
  [{ name: "clear", mmsi: 5 }, "5 is treated like any other ship."],
  [{ name: "inspect", mmsi: 5 }, "5 is next once it can be inspected. It has not been heard."],
  [{ name: "inspect", mmsi: 6 }, "6 is next."],
])("%j is answered with: %s", (command, message) => {
  const { give, rig, plans, history } = out();
  rig.addShip(6, 0, 3000);
  rig.reportShip(6);
  history.addFailure(ms(0), 6, "unreachable");
  expect([give(command), plans.wanted]).toEqual([{ accepted: true, message }, true]);
  expect(rig.notices.map(({ text }) => text)).toContain(`Command from Night watch: ${message}`);
});

test("a recall of a drone whose launch is just due doesn't set it off", () => {
  const { give, see, rig, d2 } = out();
  rig.addShip(6, 0, 3000);
  rig.reportShip(6);
  see(d2, 0, "ready");
  d2.intend([{ launchMs: ms(0), landMs: ms(600), visits: [{ mmsi: 6, etaMs: ms(200) }] }]);
  expect([give({ name: "recall", drone: "d2" }).message, d2.sortie]).toEqual(["d2 is not out.", null]);
});

test("a recall of all says so when nothing is out, and ships are marked only up to a limit", () => {
  const { rig, operator } = partsWith();
  expect(rig.command({ name: "recall" }).message).toBe("No drone is out. Launches are paused.");
  operator.replace({
    ...operator.controls,
    ignored: Array.from({ length: MAX_MARKED_SHIPS }, (_, index) => index + 10),
  });
  expect([5, 10].map((mmsi) => rig.command({ name: "inspect", mmsi }).accepted)).toEqual([false, true]);
});

test.each([
  [{ name: "ignore", mmsi: 1 }, false, false],
  [{ name: "ignore", mmsi: 2 }, false, true],
  [{ name: "pause" }, false, true],
  [{ name: "pause" }, true, false],
  [{ name: "recall" }, false, false],
  [{ name: "recall", drone: undefined }, false, false],
  [{ name: "ground", drone: "d2" }, true, true],
])("with the broker down, %j (after a recall: %s) is a success: %s", (command, wasRecalled, accepted) => {
  const { give, journal, sortie } = out();
  sortie.revisions.confirm(ms(0), 1);
  journal.setLink(false);
  if (wasRecalled) sortie.recall("Why");
  expect(give(command).accepted).toBe(accepted);
});

test.each([
  [{ name: "pause" }, { paused: true }],
  [{ name: "ground", drone: "d1" }, { grounded: ["d1"] }],
  [{ name: "ignore", mmsi: 5 }, { ignored: [5] }],
  [{ name: "recall", drone: "d1" }, undefined],
])("with the disk full and nothing out, %j keeps %j beside it", (command, controls) => {
  const { rig } = partsWith();
  rig.diskError = "full";
  expect(rig.command(command).accepted).toBe(true);
  expect(rig.keptStops).toEqual(controls && { controls: expect.objectContaining(controls), recalled: {} });
});

test.each([
  [{ o1: "Why" }, "Why"],
  [{ other: "Why" }, null],
])("stops that were kept beside the database, with the recalls %j, leave the recall %s", (recalled, reason) => {
  const { desk, operator, sortie } = out();
  desk.restore(ms(0), { controls: operator.controls, recalled });
  expect(sortie.recalled).toBe(reason);
});

test("a drone that leaves its order unanswered for over 10 s is a problem", () => {
  const { see, checkup, d1 } = out();
  see(d1, 9, "flying");
  expect([10, 10.001].map((timeS) => checkup.problems(ms(timeS)))).toEqual([
    [],
    ["Drone d1: It has not answered its order."],
  ]);
});

test.each([
  [0, [], null],
  [1, ["The solver gave no plan the last time."], null],
  [3, ["The solver gave no plan the last time."], "The solver keeps failing."],
])("%d failures of the solver are the problems %j and the unfitness %s", (count, problems, unfit) => {
  const { plans, checkup } = partsWith();
  plans.failuresInARow = count;
  expect([checkup.problems(ms(0)), checkup.unfitness()]).toEqual([problems, unfit]);
});

describe("a result", () => {
  function doubt(fields, { closedS = null, isWhole = true, track } = {}) {
    const bases = [
      { id: "b1", ...BASE },
      { id: "b2", ...place(0, -40_000) },
    ];
    const { site, clock } = partsWith({
      bases,
      drones: [
        { id: "d1", base: "b1" },
        { id: "d2", base: "b2", enduranceS: 400 },
      ],
    });
    const times = { openedMs: ms(0), closedMs: closedS && ms(closedS) };
    const sortie = {
      record: { drone: "d1", openedAt: at(0) },
      ...times,
      meetings: new Map([[1, orderOf(1, [1]).visits[0]]]),
      isWhole,
    };
    const result = { mmsi: 1, time: at(100), outcome: "sampled", ...fields };
    return doubtOf(result, { nowMs: ms(5000), clock, site, drone: "d1", sortie, track }) !== null;
  }
  const sailing = { position: { x: 0, y: 9000 }, velocity: { x: 10, y: 0 }, fixMs: ms(200) };

  test.each([
    [{ time: at(-600) }, {}, false],
    [{ time: at(-600.001) }, {}, true],
    [{ time: at(1600) }, { closedS: 1000 }, false],
    [{ time: at(1600.001) }, { closedS: 1000 }, true],
    [place(0, 3999), {}, false],
    [place(0, 4001), {}, true],
    [{ mmsi: 2, lon: 0 }, { isWhole: false }, false],
    [{ mmsi: 2, lat: 0 }, { isWhole: false }, false],
    [place(0, 5501), { track: sailing }, false],
    [place(0, 5499), { track: sailing }, true],
    [place(0, 29_000), { track: { ...sailing, fixMs: ms(9e6) } }, false],
    [place(0, 31_000), { track: { ...sailing, fixMs: ms(9e6) } }, true],
    [{ ...place(0, 0), cause: "unreachable", outcome: "missed" }, { track: sailing }, false],
    [{ ...place(0, 0), cause: "unreachable" }, { track: sailing }, true],
    [{ ...place(0, 0), cause: "weak", outcome: "missed" }, { track: sailing }, true],
    [{ mmsi: 2, ...place(0, 29_000) }, { isWhole: false }, false],
    [{ mmsi: 2, ...place(0, 31_000) }, { isWhole: false }, true],
  ])("with %j, given %j, is doubted: %s", (fields, known, isDoubted) => {
    expect(doubt(fields, known)).toBe(isDoubted);
  });
});
