import { expect, test } from "vitest";
import { newRevisions } from "../../../src/station/fleet/revisions.js";
import { TwinWatch } from "../../../src/station/fleet/twin-watch.js";
import { ms, orderOf } from "../parts.js";

/** Revision 1 has the first list of ships, and so on. They are issued a second apart. */
function issued(...lists) {
  const revisions = newRevisions(true);
  for (const [index, ships] of lists.entries()) revisions.issue(ms(index), orderOf(index + 1, ships), {}, 30_000);
  return revisions;
}

test("with no order there is nothing to confirm or resend", () => {
  const revisions = newRevisions(false);
  revisions.confirm(ms(0), 1);
  expect(revisions).toMatchObject({ confirmed: false, confirmedRevision: 0, orderedShips: [], stale: false });
  expect(revisions.isResendDue(ms(9))).toBe(false);
});

test("a ship is held until a revision without it is confirmed", () => {
  const revisions = issued([1, 2], [2, 3], []);
  const heldAfter = (revision) => {
    revisions.confirm(ms(5), revision);
    return [[...revisions.heldShips()], revisions.orderWithShips?.revision, revisions.uncertain];
  };
  expect([1, 4, 2, 1, 3].map(heldAfter)).toEqual([
    [[1, 2, 3], 2, true],
    [[1, 2, 3], 2, true],
    [[2, 3], 2, true],
    [[2, 3], 2, true],
    [[], undefined, false],
  ]);
  expect([...revisions.meetings.keys()]).toEqual([1, 2, 3]);
});

test("the wait for an answer starts with the first revision, and again at each answer that leaves one open", () => {
  const revisions = issued([1], [2]);
  expect([revisions.unansweredMs, revisions.orderedShips]).toEqual([ms(0), [2]]);
  revisions.confirm(ms(5), 1);
  revisions.confirm(ms(6), 1);
  expect([revisions.unansweredMs, revisions.confirmedMs]).toEqual([ms(5), ms(5)]);
  revisions.confirm(ms(7), 2);
  expect(revisions.unansweredMs).toBeNull();
});

test("after an outage nothing is awaited or sent again until a new revision", () => {
  const revisions = issued([1], [2]);
  revisions.startAfresh();
  revisions.confirm(ms(5), 1);
  expect([revisions.stale, revisions.unansweredMs]).toEqual([true, null]);
  revisions.issue(ms(6), orderOf(3, [2]), null, 30_000);
  expect([revisions.stale, revisions.unansweredMs]).toEqual([false, ms(6)]);
});

test("an order is sent again every 2 s, until it is confirmed or would expire on the way", () => {
  const revisions = issued([1]);
  revisions.noteSent(ms(0));
  expect([1.999, 2].map((timeS) => revisions.isResendDue(ms(timeS)))).toEqual([false, true]);
  expect([28, 28.001].map((timeS) => revisions.isAboutToExpire(ms(timeS)))).toEqual([false, true]);
  revisions.confirm(ms(3), 1);
  expect(revisions.isResendDue(ms(9))).toBe(false);
});

test("only a revision with ships puts off the time after which none can be accepted", () => {
  expect([issued([1], [2]).shipsExpireMs, issued([1], []).shipsExpireMs]).toEqual([ms(31), ms(30)]);
});

test("a revision that is no higher than the last is a fault of the station's", () => {
  expect(() => issued([1]).issue(ms(1), orderOf(1, [2]), null, 30_000)).toThrow(/higher than the last/);
});

test("a restored order is never sent again as it is, and released ships are free", () => {
  const revisions = newRevisions(true);
  revisions.restore(orderOf(4, [1, 2]), ms(30));
  revisions.release(1);
  expect([revisions.stale, revisions.holds(1), revisions.holds(2)]).toEqual([true, false, true]);
  revisions.releaseAll();
  expect([revisions.holds(2), revisions.uncertain]).toEqual([false, false]);
});

test("five reconnections, or flips between air and ground, within 30 s show twins", () => {
  const [reconnecting, flipping, steady] = [new TwinWatch(), new TwinWatch(), new TwinWatch()];
  for (const timeS of [-90, 0, 1, 2, 3, 4]) reconnecting.noteConnection(ms(timeS));
  for (const timeS of [-1, 0, 1, 2, 3, 4]) {
    expect(flipping.isSuspected(ms(timeS))).toBe(false);
    flipping.noteState(ms(timeS), timeS % 2 === 0);
    steady.noteState(ms(timeS), true);
  }
  const suspected = (timeS) => [reconnecting, flipping, steady].map((each) => each.isSuspected(ms(timeS)));
  expect([suspected(29.999), suspected(30)]).toEqual([
    [true, true, false],
    [false, false, false],
  ]);
});
