import { describe, expect, test } from "vitest";
import { LostDrones } from "../../../src/station/dispatch/lost-drones.js";
import { isLateOffTheGround, isOver } from "../../../src/station/dispatch/sortie-end.js";
import { at, ms, orderOf, partsWith } from "../parts.js";

/** d1 has ship 1, which it is to leave at 120 s, in an order that expires at 30 s. */
function ordered(start) {
  const parts = partsWith();
  const { d1, fleet, site, plans, journal, clock } = parts;
  const sortie = parts.open(d1, [1], start);
  const lost = new LostDrones(site.settings.safety, fleet, plans, journal, clock);
  return {
    ...{ ...parts, sortie, revisions: sortie.revisions },
    sendHome: () => sortie.revisions.issue(ms(1), orderOf(2), null, 30_000),
    overAt: (timeS) => isOver(ms(timeS), d1, sortie, fleet, site.settings),
    lostAt: (timeS) => lost.letGoIfLost(ms(timeS), d1, sortie),
  };
}

test("a launch is late after 3 minutes, unless it has happened or is off", () => {
  const [waiting, flown, recalled] = [ordered(), ordered({ launchedS: 0 }), ordered()].map(({ sortie }) => sortie);
  recalled.recall("Why");
  expect(isLateOffTheGround(ms(180), waiting)).toBe(false);
  expect([waiting, flown, recalled].map((each) => isLateOffTheGround(ms(180.001), each))).toEqual([true, false, false]);
});

describe("a sortie is over", () => {
  test.each([
    [10, 2430],
    [100, 2500],
  ])("for a drone last heard at %d s, once its battery must be empty, after %d s", (heardS, emptyS) => {
    const { see, overAt, fleet, d1 } = ordered({ launchedS: 0 });
    see(d1, heardS, "flying");
    expect([overAt(emptyS), overAt(emptyS + 0.001)]).toEqual([false, true]);
    fleet.startListening(ms(emptyS));
    expect(overAt(emptyS + 1)).toBe(false);
  });

  test.each([
    ["ready", true],
    ["servicing", true],
    ["fault", false],
    ["returning", false],
  ])("when a drone that has flown says %s: %s", (status, expected) => {
    const { see, overAt, d1 } = ordered({ launchedS: 0 });
    see(d1, 50, status);
    expect(overAt(50)).toBe(expected);
  });

  test("never while its launch stands", () => {
    const { see, overAt, d1 } = ordered();
    see(d1, 500, "ready");
    expect(overAt(500)).toBe(false);
  });

  test.each([
    [undefined, undefined, 40, 40.001],
    [5, undefined, 5, 5.001],
    [5, "o1", 5, 5.001],
    [undefined, "o1", 179.999, 180],
  ])(
    "if it was called off, confirmed at %s s, and the drone holds %s: not at %d s, but at %d s",
    (confirmedS, orderId, ...timesS) => {
      const { see, overAt, sendHome, revisions, d1 } = ordered();
      sendHome();
      if (confirmedS) revisions.confirm(ms(confirmedS), 2);
      expect(timesS.map((timeS) => see(d1, timeS, "ready", { orderId }) && overAt(timeS))).toEqual([false, true]);
    },
  );
});

describe("a lost drone", () => {
  test("is one that has answered nothing for over 30 s. It is benched, and the operator is told once", () => {
    const { see, lostAt, sortie, rig, d1 } = ordered({ launchedS: 0 });
    d1.intend([{}]);
    see(d1, 29, "flying");
    expect([30, 30.001, 31].map(lostAt)).toEqual([false, true, true]);
    expect([sortie.wanted, d1.intended, sortie.revisions.stale]).toEqual([[], [], false]);
    expect(d1.benched.reason).toMatch(/doesn't answer/);
    expect(rig.notices).toMatchObject([{ drone: "d1", text: expect.stringMatching(/doesn't answer/) }]);
  });

  test("or one that is silent, whose order is then written afresh", () => {
    const { see, lostAt, sortie, revisions, d1 } = ordered({ launchedS: 0 });
    sortie.drop(1);
    sortie.startSampling(1, ms(0));
    revisions.confirm(ms(0), 1);
    see(d1, 0, "sampling");
    expect([30, 30.001].map(lostAt)).toEqual([false, true]);
    expect([revisions.stale, sortie.sampling, d1.benched]).toEqual([true, null, null]);
  });

  function keepsShipAt(scene, timeS) {
    scene.lostAt(timeS);
    return scene.revisions.holds(1);
  }

  test.each([
    ["flying", undefined, 149.999, 150],
    ["ready", "o1", 149.999, 150],
    ["ready", undefined, 60.999, 61],
    ["returning", "o1", 60.999, 61],
    ["fault", "o1", 60.999, 61],
  ])("that says %s with order %s keeps its ship at %d s, and not at %d s", (status, orderId, ...timesS) => {
    const scene = ordered({ launchedS: 0 });
    scene.revisions.issue(ms(31), orderOf(2, [1]), null, 30_000);
    scene.revisions.issue(ms(32), orderOf(3), null, 30_000);
    expect(timesS.map((timeS) => scene.see(scene.d1, timeS, status, { orderId }) && keepsShipAt(scene, timeS))).toEqual(
      [true, false],
    );
    scene.lostAt(timesS[1] + 1);
    expect(scene.rig.notices.filter(({ text }) => /go to others/.test(text))).toMatchObject([{ drone: "d1" }]);
    expect(scene.plans.wanted).toBe(true);
  });

  test.each([
    ["is silent", () => {}, 50],
    ["sent a state by a wrong clock at 10 s", ({ see, d1 }) => see(d1, 10, "flying", { time: at(900) }), 60],
    ["confirmed its first order at 20 s", ({ revisions }) => revisions.confirm(ms(20), 1), 70],
  ])("that was sent home and %s keeps its ship until it must have turned", (_, happens, untilS) => {
    const scene = ordered({ launchedS: 0 });
    scene.see(scene.d1, 0, "flying");
    scene.sendHome();
    happens(scene);
    expect([keepsShipAt(scene, untilS), keepsShipAt(scene, untilS + 0.001)]).toEqual([true, false]);
  });

  test("that could not be sent home keeps its ship until the visit's end", () => {
    const scene = ordered({ launchedS: 0 });
    expect([keepsShipAt(scene, 119.999), keepsShipAt(scene, 120)]).toEqual([true, false]);
  });
});

describe("the log of sorties", () => {
  const intended = (launchS) => [{ launchMs: ms(launchS), landMs: 0, visits: [{ mmsi: 7, etaMs: 0 }] }];

  test.each([
    [["ready"], 3, [7]],
    [["ready"], 3.001, null],
    [["flying"], 1, [7]],
    [["servicing"], 1, null],
    [["flying", "ready"], 1, null],
  ])("has a launch due at 1 s after %j, if it is meant for %d s: %j", (statuses, launchS, ships) => {
    const { see, sorties, d1 } = partsWith();
    for (const [timeS, status] of statuses.entries()) see(d1, timeS, status);
    d1.intend(intended(launchS));
    expect(sorties.dueLaunch(ms(1), d1)).toEqual(ships);
  });

  test.each([
    [-5, 0],
    [2, 2],
  ])("orders a launch that was meant for %d s for %d s", (meantS, launchS) => {
    const { see, sorties, rig, d1 } = partsWith();
    rig.addShip(7, 0, 3000);
    rig.reportShip(7);
    see(d1, 0, "ready");
    d1.intend(intended(meantS));
    expect([sorties.launch(ms(0), d1), d1.sortie.launchMs]).toEqual([true, ms(launchS)]);
  });

  test("forgets a launch whose ship is gone", () => {
    const { see, sorties, d1 } = partsWith();
    see(d1, 0, "ready");
    d1.intend(intended(0));
    expect([sorties.launch(ms(0), d1), d1.sortie, d1.intended]).toEqual([false, null, []]);
  });

  test.each([
    [undefined, false],
    ["unknown", true],
  ])("opens a sortie to recall a drone that is in the air on order %s", (orderId, uncertain) => {
    const { see, sorties, plans, rig, d1 } = partsWith();
    expect(sorties.recall(ms(0), d1, "Why")).toBe(false);
    see(d1, 5, "flying", { orderId });
    d1.intend(intended(9));
    expect([sorties.recall(ms(5), d1, "Why"), sorties.recall(ms(6), d1, "Again")]).toEqual([true, true]);
    const opened = { orderId: "d1-20260501T100005-1", wanted: [], launchedMs: ms(5), recalled: "Why" };
    expect(d1.sortie).toMatchObject({ ...opened, revisions: { uncertain } });
    expect([d1.intended, plans.wanted]).toEqual([[], true]);
    expect(rig.notices).toMatchObject([{ drone: "d1", text: "Recalling d1. Why" }]);
  });

  test.each([true, false])("has a recall written afresh unless the last order is confirmed: %s", (isConfirmed) => {
    const { sorties, revisions, d1 } = ordered();
    if (isConfirmed) revisions.confirm(ms(0), 1);
    sorties.recall(ms(1), d1, "Why");
    expect(revisions.stale).toBe(!isConfirmed);
  });

  test.each([
    [0, 5, "info", /has landed/],
    [0, 99, "error", /never heard to land/],
    [undefined, 5],
  ])("closes one that left at %s s, at %d s, with a notice of level %s", (launchedS, timeS, level, text) => {
    const { see, sorties, sortie, rig, d1 } = ordered({ launchedS });
    see(d1, 5, "ready");
    sorties.close(ms(timeS), d1, sortie);
    expect(rig.notices).toMatchObject(level ? [{ level, drone: "d1", text: expect.stringMatching(text) }] : []);
    expect([d1.sortie, sorties.closed]).toEqual([null, level ? [{ sortie, closedMs: ms(timeS) }] : []]);
  });

  test("keeps the last hundred", () => {
    const { open, sorties, d1 } = partsWith();
    for (let count = 0; count < 101; count++) sorties.close(ms(count), d1, open(d1, [], { launchedS: 0 }));
    expect([sorties.closed.length, sorties.closed[0].closedMs]).toEqual([100, ms(1)]);
  });
});
