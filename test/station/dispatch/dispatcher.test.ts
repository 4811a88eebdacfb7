import { describe, expect, test } from "vitest";
import { at, ms, orderOf, partsWith, place } from "../parts.js";
import { TWO_DRONES } from "../rig.js";
import { flying, SHIP } from "../safety/scenes.js";

/** d1 has revision 2 of an order for ship 1, and has answered neither. */
function ordered(status, overrides) {
  const parts = partsWith(overrides);
  const { d1, dispatcher } = parts;
  const sortie = parts.open(d1, [1], { launchedS: status === "ready" ? undefined : 0 });
  sortie.revisions.issue(ms(0), orderOf(2, [1]), null, 30_000);
  parts.see(d1, 0, status);
  const answer = (revision, reason, orderId = "o1") =>
    dispatcher.hearAck(ms(1), d1, { orderId, revision, accepted: !reason, reason });
  const say = (timeS, said, more) =>
    dispatcher.hearState(ms(timeS), d1, { time: at(timeS), status: said, ...place(0, 0), enduranceS: 2400, ...more });
  return { ...parts, sortie, revisions: sortie.revisions, answer, say };
}

describe("an answer", () => {
  test("is stored once for each revision of the present sortie", () => {
    const { answer, revisions, journal, rig } = ordered("flying");
    answer(2, undefined, "other");
    for (const revision of [1, 1, 2, 1]) answer(revision);
    journal.commit(ms(1), true);
    const stored = (revision) => ({
      kind: "ack",
      drone: "d1",
      time: at(1),
      ack: { orderId: "o1", revision, accepted: true },
    });
    expect([rig.stored, revisions.confirmed]).toEqual([[stored(1), stored(2)], true]);
  });

  test("from a drone with no sortie, or to a sortie with no order yet, changes nothing", () => {
    const { dispatcher, sorties, see, rig, d1 } = partsWith();
    const refuse = (orderId) => dispatcher.hearAck(ms(0), d1, { orderId, revision: 1, accepted: false });
    refuse("o1");
    see(d1, 0, "flying");
    sorties.recall(ms(0), d1, "Why");
    refuse(d1.sortie.orderId);
    expect(rig.notices.map(({ text }) => text)).toEqual(["Recalling d1. Why"]);
  });

  test.each([
    ["flying", "expired", 0, false],
    ["flying", "outdated", 0, false],
    ["flying", "unable", 1, false],
    ["flying", "invalid", 1, true],
    ["ready", "expired", 0, false],
    ["ready", "outdated", 1, true],
    ["ready", "unable", 1, true],
  ])("that refuses, from a drone that is %s, as %s, counts %d and recalls: %s", (status, reason, refusals, recalls) => {
    const { answer, sortie, revisions, rig, d1 } = ordered(status);
    for (const revision of [1, 2, 2]) answer(revision, reason);
    expect([revisions.refusals, revisions.stale, sortie.recalled !== null, d1.benched !== null]).toEqual([
      refusals,
      true,
      recalls,
      recalls,
    ]);
    expect(rig.notices[0]).toMatchObject({ drone: "d1", text: `d1 refused revision 2 of o1: ${reason}` });
  });

  test("of unable recalls a drone in the air the third time, and a refused way home counts for nothing", () => {
    const { answer, sortie, revisions } = ordered("flying");
    const recalledAfter = (ships, index) => {
      revisions.issue(ms(1), orderOf(index + 3, ships), null, 30_000);
      answer(index + 3, "unable");
      return sortie.recalled !== null;
    };
    expect([[1], [], [1], [1]].map(recalledAfter)).toEqual([false, false, false, true]);
  });
});

describe("a state", () => {
  test.each([
    [{ orderId: "o1", revision: 2 }, 2, null],
    [{ orderId: "o1", revision: 2, time: at(-60) }, 2, null],
    [{ orderId: "o1" }, 0, null],
    [{ orderId: "other", revision: 3 }, 0, null],
    [{ orderId: "o1", revision: 3, time: at(-60) }, 0, "It holds a later order than the database has"],
  ])("with %j confirms revision %d, and gives the recall %s", (more, confirmedRevision, recalled) => {
    const { say, sortie, revisions } = ordered("flying");
    say(1, "flying", more);
    expect([revisions.confirmedRevision, sortie.recalled, revisions.stale]).toEqual([
      confirmedRevision,
      recalled,
      recalled !== null,
    ]);
  });

  test("from the air dates the launch, once", () => {
    const { say, sortie } = ordered("ready");
    expect(
      [
        [1, "ready"],
        [2, "flying"],
        [3, "flying"],
      ].map(([timeS, status]) => say(timeS, status) ?? sortie.launchedMs),
    ).toEqual([null, ms(2), ms(2)]);
  });

  test("that shows a ship left behind starts the wait for its result", () => {
    const { see, say, sortie, history, d1 } = ordered("flying");
    see(d1, 1, "sampling");
    sortie.startSampling(1, ms(1));
    say(2, "returning");
    expect(history.isAwaited(1)).toBe(true);
  });

  test("is acted on at once if its status is new or the order is stale, and otherwise at the next tick", () => {
    const { say, revisions, operator, sortie } = ordered("flying");
    operator.setGrounded("d1", true);
    say(1, "flying");
    expect(sortie.recalled).toBeNull();
    revisions.invalidate();
    say(2, "flying");
    expect(sortie.recalled).toBe("Grounded by the operator");
  });

  test("of servicing calls off a launch", () => {
    const { say, sortie } = ordered("ready");
    say(1, "servicing");
    expect(sortie.recalled).toBe("It is being serviced");
  });

  // It is 100 s from home, and its reserve is 300 s.
  test.each([
    ["returning", 431, undefined],
    ["returning", 429, "It has no order, and its battery is low"],
    ["ready", 10, undefined],
  ])("of a drone with no order that is %s with %d s of battery gives the recall %s", (status, enduranceS, recalled) => {
    const { dispatcher, d1 } = partsWith({ safety: { maxLaunchDistanceM: 5000 } });
    dispatcher.hearState(ms(0), d1, { time: at(0), status, ...place(0, 2500), enduranceS });
    expect(d1.sortie?.recalled).toBe(recalled);
  });
});

test.each([
  [180, 179, null],
  [180.001, 179, "It didn't take off"],
  [180.001, 100, null],
])("a launch that is %d s overdue, of a drone heard at %d s, gives the recall %s", (timeS, heardS, recalled) => {
  const { see, dispatcher, sortie, revisions, d1 } = ordered("ready");
  revisions.confirm(ms(0), 2);
  see(d1, heardS, "ready", { orderId: "o1" });
  dispatcher.attendAll(ms(timeS));
  expect(sortie.recalled).toBe(recalled);
});

test("a result ends its own sortie's visit, and no other's", () => {
  const { dispatcher, sorties, sortie, open, d1 } = ordered("flying");
  const hear = (orderId, outcome) => dispatcher.hearResult(ms(1), d1, { orderId, mmsi: 1, outcome });
  hear("other", "sampled");
  expect([sortie.wanted, sortie.flown]).toEqual([[1], []]);
  hear("o1", "missed");
  expect([sortie.wanted, sortie.flown]).toMatchObject([[], [{ mmsi: 1, outcome: "missed" }]]);
  sorties.close(ms(1), d1, sortie);
  const next = Object.assign(open(d1, [1], { launchedS: 1 }), { orderId: "o2" });
  hear("o1", "sampled");
  expect([next.flown, sortie.flown[0].outcome]).toEqual([[], "sampled"]);
});

test("a ship's report is acted on only for the drone that has that ship", () => {
  const { dispatcher, operator, open, see, sortie, d2 } = ordered("flying", { drones: TWO_DRONES });
  const other = open(d2, [2], { launchedS: 0 });
  see(d2, 0, "flying");
  for (const id of ["d1", "d2"]) operator.setGrounded(id, true);
  dispatcher.hearShip(ms(1), 2);
  expect([sortie.recalled, other.recalled]).toEqual([null, "Grounded by the operator"]);
});

test("a fault of the station's own is reported once, and leaves a drone on the ground without an order", () => {
  const { dispatcher, sortie, rig, d2 } = ordered("flying", { drones: TWO_DRONES });
  for (const _ of [1, 2]) dispatcher.breakDown(ms(1), new Error("Oops"));
  expect([sortie.revisions.orderedShips, sortie.revisions.order.revision, d2.sortie]).toEqual([[], 3, null]);
  expect(rig.notices.filter(({ level }) => level === "error")).toHaveLength(1);
});

describe("after a restart, the order for a ship that is not heard again", () => {
  function restarted() {
    const rig = flying();
    rig.ships.clear();
    rig.restart();
    return rig;
  }

  test("stands for a minute", () => {
    const rig = restarted();
    rig.run(59);
    expect(rig.orderedShips()).toEqual([SHIP]);
    rig.run(1);
    expect(rig.orderedShips()).toEqual([]);
  });

  test("goes at once if the ship is ignored", () => {
    const rig = restarted();
    rig.run(1);
    rig.command({ name: "ignore", mmsi: SHIP });
    expect(rig.orderedShips()).toEqual([]);
  });
});
