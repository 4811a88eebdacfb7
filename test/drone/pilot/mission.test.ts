import { describe, expect, test } from "vitest";
import { AirPicture } from "../../../src/drone/pilot/air-picture.js";
import { Mission, shortfall } from "../../../src/drone/pilot/mission.js";
import { routeOf } from "../../../src/drone/pilot/mission-legs.js";
import { RouteFollower } from "../../../src/drone/pilot/route-follower.js";
import { Zones } from "../../../src/drone/pilot/zones.js";
import { SteadyClock } from "../../../src/foundation/common/steady-clock.js";
import { at, BASE, box, place, plane, START_MS, secondsOf, visit } from "./rig.js";

const SETTINGS = { speedMps: 25, reserveS: 200, reactionS: 2, arrivalM: 30 };
const ms = (timeS) => START_MS + timeS * 1000;

/** By default one ship, 2.5 km north: 100 s out, 60 s there and 100 s back, with a launch at 10 s. */
function ordered({ zones = new Zones(plane), ...changes } = {}) {
  const clock = new SteadyClock();
  const order = { orderId: "o1", visits: [visit(1, 0, 0, 2500)], home: BASE, cruiseHeightM: 70, ...changes };
  const [notes, ended, picture] = [[], [], new AirPicture("d1", plane, clock)];
  const route = routeOf(order, plane, zones, clock);
  const mission = new Mission(new RouteFollower(route, (end) => ended.push(end)), ms(10), picture, (text) =>
    notes.push(text),
  );
  const outlook = (timeS, { link = "up", x = 0, y = 0, heightM = 70, ...more } = {}) => {
    const situation = { position: { x, y }, heightM, airborne: false, enduranceS: 1200, condition: "ready", ...more };
    return { nowMs: ms(timeS), settings: SETTINGS, situation, zones, heightM, link };
  };
  const guide = (timeS, more) => mission.guide(outlook(timeS, more));
  const fly = (timeS, more) => guide(timeS, { airborne: true, ...more });
  const tell = (timeS, ...contacts) =>
    picture.hear(ms(timeS), { time: at(timeS), station: "s", cleared: [], contacts });
  return { mission, route, notes, ended, outlook, guide, fly, tell };
}

const helicopter = (x, y, id = "heli") => ({
  id,
  kind: "aircraft",
  ...place(x, y),
  ageS: 0,
  sogKn: 0,
  cogDeg: 0,
  lowM: 50,
  highM: 90,
});

test("a route fits if the battery has its time, the reserve and the time to react", () => {
  const { route, outlook } = ordered();
  Object.assign(route.legs[0], { at: { x: 0, y: 2500 }, velocity: { x: 0, y: 0 } });
  const lacking = (more) => shortfall(outlook(0, more), route);
  expect([lacking({ enduranceS: 462 }), lacking({ enduranceS: 461.5 })]).toEqual([
    undefined,
    "it takes 260 s, and the battery has 259 s above its reserve",
  ]);
  expect(lacking({ wind: { x: 25, y: 0 } })).toBe("the wind is faster than it can fly");
});

describe("on the ground", () => {
  test.each([
    [9.999, {}, "waiting", 10],
    [10, {}, "launching", Infinity],
    [10, { condition: "servicing" }, "waiting", Infinity],
    [10, { link: "down" }, "waiting", Infinity],
    [70, {}, "launching", Infinity],
    [70.001, {}, "dropped", Infinity, /the launch.*overdue/],
    [10, { link: "lost" }, "dropped", Infinity, /link is lost/],
    [10, { condition: "manual" }, "dropped", Infinity, /not taking commands/],
    [10, { condition: "fault" }, "dropped", Infinity, /not taking commands/],
    [10, { mustReturn: "it is hot" }, "dropped", Infinity, /it is hot/],
    [10, { enduranceS: 400 }, "dropped", Infinity, /above its reserve/],
  ])("at %d s with %j a sortie is %s, and wakes at %d s", (timeS, more, phase, wakeS, note) => {
    const { mission, guide, notes } = ordered();
    const takeOff = { kind: "fly", at: { x: 0, y: 0 }, velocity: { x: 0, y: 0 }, heightM: 70 };
    expect(guide(timeS, more)).toEqual(phase === "launching" ? takeOff : { kind: "idle" });
    expect([mission.phase, secondsOf(mission.wakeMs), notes]).toEqual([
      phase,
      wakeS,
      note ? [expect.stringMatching(note)] : [],
    ]);
  });

  test("a launch needs battery for the first ship alone, and has a minute from when it begins", () => {
    const home = { ...BASE, via: [place(9000, 0)] };
    const { mission, guide } = ordered({ visits: [visit(1, 0, 0, 2500), visit(2, 0, 0, 9000)], home });
    guide(40, { enduranceS: 470 });
    expect([guide(100, { link: "down" }).kind, guide(100.001).kind, guide(101).kind, mission.phase]).toEqual([
      "fly",
      "idle",
      "idle",
      "dropped",
    ]);
  });

  test("an order with no ships is dropped without a word, and a helicopter overhead holds a launch", () => {
    const [cancelled, held] = [ordered({ visits: [] }), ordered()];
    held.tell(10, helicopter(0, 300));
    for (const { guide } of [cancelled, held]) guide(10);
    expect([cancelled.mission.phase, cancelled.notes, held.mission.phase]).toEqual(["dropped", [], "waiting"]);
  });

  test("a landing ends the sortie, with whatever ships it had left", () => {
    const { mission, guide, fly, notes } = ordered();
    fly(20);
    expect([guide(30).kind, mission.phase, mission.flight.leg]).toEqual(["idle", "landed", undefined]);
    expect(notes).toEqual([expect.stringMatching(/the remaining visits.*has landed/)]);
  });
});

describe("in the air", () => {
  test.each([
    [302.1, true],
    [302, true],
    [301.9, false],
  ])("100 s from home with %d s of battery, it keeps its ship: %s", (enduranceS, keeps) => {
    const { mission, fly } = ordered({ visits: [visit(1, 0, 0, 4000)] });
    mission.flight.route.home = { x: 0, y: 0 };
    expect(Math.round(fly(20, { y: 2500, enduranceS }).at.y)).toBe(keeps ? 4000 : 0);
  });

  test.each([[{ link: "lost" }], [{ mustReturn: "it is hot" }], [{}]])(
    "it keeps to the ordered way home with %j",
    (more) => {
      const { fly } = ordered({ visits: [], home: { ...BASE, via: [place(2000, 2500)] } });
      expect(fly(20, { y: 2500, ...more }).at.x).toBeCloseTo(2000);
    },
  );

  test.each([
    [true, 400, 0],
    [true, 420, 2000],
    [false, 400, 2000],
  ])("knowing the zones (%s) and with %d s of battery, it goes home by x = %d", (isKnown, enduranceS, x) => {
    const zones = new Zones(plane, isKnown ? { clearanceM: 100, keepOut: [box(-900, -900, -800, -800)] } : undefined);
    const { fly } = ordered({ zones, visits: [], home: { ...BASE, via: [place(2000, 2500)] } });
    expect(fly(20, { y: 2500, enduranceS }).at.x).toBeCloseTo(x);
  });

  test.each([
    [-2500, 2500, 200, -2500],
    [-2500, 2500, 199, 0],
    [-30, 2500, 50, -30],
    [-31, 2500, 50, 0],
    [2000, 2500, 5, 2000],
    [5000, 2500, 5, 5000],
  ])("with a home at y = %d, from %d with %d s of battery, it lands at %d", (homeY, y, enduranceS, landY) => {
    const { route, fly, notes } = ordered({ visits: [] });
    route.home = { x: 0, y: homeY };
    expect([fly(20, { y, enduranceS }).at.y, notes.length]).toEqual([landY, landY === homeY ? 0 : 1]);
  });

  test.each([
    [[visit(1, 0, 0, 4000)], 1200, 1],
    [[visit(1, 0, 0, 4000)], 302.5, 0.75],
    [[visit(1, 30.4, 0, 4000)], 1200, 0.4],
    [[visit(1, 30, 0, 4000)], 1200, 1],
    [[], 302.5, 1],
  ])("with %j and %d s of battery, it looks again in %d s", (visits, enduranceS, afterS) => {
    const { mission, fly } = ordered({ visits });
    // The wind is behind it on the way home, which then takes 100 s.
    fly(20, { y: 3500, enduranceS, wind: { x: 0, y: -10 } });
    expect(secondsOf(mission.wakeMs) - 20).toBeCloseTo(afterS);
  });

  test("a person who takes over ends the landing, which starts again when the aircraft is given back", () => {
    const { mission, fly } = ordered({ visits: [] });
    expect([fly(20).kind, fly(21, { condition: "manual" }).kind, mission.flight.landing]).toEqual([
      "land",
      "idle",
      false,
    ]);
    expect(fly(22, { y: 500 }).kind).toBe("fly");
  });

  test("it gives way to a helicopter, says so once, gives up its sampling, and then carries on", () => {
    const { mission, fly, tell, notes, ended } = ordered({ visits: [visit(1, 0, 0, 2500), visit(2, 0, 0, 2900)] });
    fly(20, { y: 2500 });
    expect([mission.flight.sampling, mission.flight.keepsOff]).toEqual([true, false]);
    tell(21, helicopter(0, 3000));
    for (const timeS of [21, 22]) expect(fly(timeS, { y: 2500 }).at.y).toBeLessThan(2500);
    expect([notes, ended[0].cause, mission.flight.keepsOff]).toEqual([
      ["Giving way to the aircraft heli"],
      "gave-way",
      true,
    ]);
    tell(23);
    expect([Math.round(fly(23, { y: 2500 }).at.y), mission.flight.keepsOff]).toEqual([2900, false]);
  });

  test.each([
    [160, true],
    [130, false],
  ])("with %d s of battery, 40 s from a home that has a helicopter over it, it waits: %s", (enduranceS, waits) => {
    const { fly, tell } = ordered({ visits: [] });
    tell(20, helicopter(0, 0));
    expect(fly(20, { y: 1000, enduranceS }).at.y > 700).toBe(waits);
  });
});

test.each([
  [1, false],
  [8, true],
])("%d s after a drone at a ship was last heard, 110 m off its way, it gives way: %s", (ageS, givesWay) => {
  const { fly, tell, notes } = ordered();
  tell(20, { ...helicopter(110, 1200, "s/d2"), kind: "drone", sogKn: 4, lowM: 0, highM: 120 });
  fly(20 + ageS, { y: 1100 });
  expect(notes.length > 0).toBe(givesWay);
});

const TURN = { everyS: 60, atS: 50, forS: 6 };

test.each([
  [TURN, 179, false],
  [TURN, 181, true],
  [undefined, 179, true],
])("with the turn %j at its pad, a drone samples %d m from it: %s", (turn, y, samples) => {
  const { mission, fly } = ordered({ visits: [visit(1, 0, 0, y)], home: { ...BASE, turn } });
  for (const timeS of [20, 21]) fly(timeS, { y });
  expect(mission.flight.sampling).toBe(samples);
});

test("a drone flies round a shared pad on its way to a ship", () => {
  const { fly } = ordered({ home: { ...BASE, turn: TURN } });
  expect(Math.round(fly(20, { x: 5, y: -900 }).at.x)).toBe(120);
});

describe("near ships", () => {
  const funnel = { toSternM: 20, doubtM: 5, heightM: 25, co2KgS: 1 };
  const hull = {
    lengthM: 100,
    beamM: 20,
    toSternM: 50,
    toPortM: 10,
    heightM: 40,
    clearanceM: 30,
    reportEveryS: 60,
    funnel,
  };
  const ship = (mmsi, x, y, more) => ({
    mmsi,
    time: at(20),
    ...place(x, y),
    sogKn: 0,
    cogDeg: 0,
    headingDeg: 0,
    ...hull,
    ...more,
  });
  const plume = { wind: { speedMps: 8, fromDeg: 270 }, windDoubtMps: 1 };
  /** The plume lies east of ship 1. */
  const approaching = (others, more) =>
    ordered({ visits: [visit(1, 20, 0, 2500, { plume })], ships: [ship(1, 0, 2500), ...others], ...more });

  test.each([
    [[ship(2, 200, 2500)], [undefined, undefined, "too-close"]],
    [[ship(2, 200, 3500)], [undefined, undefined, undefined]],
  ])("on its way in past %j, it tries for 45 s", (others, causes) => {
    const { fly, ended } = approaching(others);
    expect([20, 65, 65.5].map((timeS) => fly(timeS, { x: 300, y: 2500, heightM: 40 }) && ended[0]?.cause)).toEqual(
      causes,
    );
  });

  test("once it samples, it breaks off at once for another ship, but not for its own", () => {
    const { mission, fly, ended } = approaching([]);
    let place = { x: 300, y: 2500, heightM: 40 };
    for (let timeS = 20; !mission.flight.sampling && timeS < 30; timeS++) {
      const { at: point, heightM } = fly(timeS, place);
      place = { ...point, heightM };
    }
    fly(30, { ...place, x: 38 });
    expect([mission.flight.sampling, ended]).toEqual([true, []]);
    const { ships } = approaching([ship(2, place.x, place.y)]).route;
    mission.flight.ships.hear(ships);
    fly(31, place);
    expect(ended[0].cause).toBe("too-close");
  });

  test.each([
    [70, 12, 98],
    [70, 0, 98],
    [80, 0, 108],
  ])(
    "in the layer at %d m, with its waiting place under a tall ship at %d kn, it flies at %d m",
    (cruiseHeightM, sogKn, heightM) => {
      const ships = [ship(2, 0, 120, { heightM: 75, sogKn, cogDeg: 90, headingDeg: 90, reportEveryS: 10 })];
      const { fly } = ordered({ visits: [], home: { ...BASE, turn: TURN }, cruiseHeightM, ships });
      expect(fly(20, { y: 300, heightM: cruiseHeightM }).heightM).toBe(heightM);
    },
  );

  test.each([
    [undefined, true],
    [TURN, false],
  ])("with the turn %j at its pad, its way round a ship leads over the pad: %s", (turn, isOver) => {
    const ships = [ship(2, 125, 150, { heightM: 75, reportEveryS: 10 })];
    const { fly } = ordered({ visits: [visit(1, 900, 400, -3000)], home: { ...BASE, turn }, ships });
    const { x, y } = fly(20, { x: 90, y: 400 }).at;
    const offPadM = Math.abs(90 * y - 400 * x) / Math.hypot(x - 90, y - 400);
    expect(offPadM < 60).toBe(isOver);
  });

  test.each([
    [false, true],
    [true, false],
  ])("beside a zone, at speed (%s), it turns short of the zone to pass a ship: %s", (isFast, turnsRight) => {
    const zones = new Zones(plane, { clearanceM: 100, keepOut: [box(-40, 2990, 10, 3100)] });
    const wall = ship(2, 300, 2860, {
      heightM: 75,
      reportEveryS: 10,
      beamM: 300,
      toPortM: 150,
      lengthM: 160,
      toSternM: 80,
    });
    const { mission, fly } = ordered({ zones, visits: [visit(1, 900, 3000, 2900)] });
    fly(19, { y: isFast ? 2875 : 2900 });
    mission.flight.ships.hear(ordered({ ships: [wall] }).route.ships);
    const { at: point } = fly(20, { y: 2900 });
    expect(point.x > 100 && point.y > 2900).toBe(turnsRight);
  });

  test.each([
    [{}, 120],
    [{ ceilingM: 100 }, 100],
    [{ cruiseHeightM: 125 }, 125],
    [{ visits: [visit(1, 900, 0, 9000, { plume: { ...plume, heightM: 128 } })] }, 128],
  ])("with %j it climbs out of a tall ship's volume to %d m", (more, heightM) => {
    const { fly } = ordered({ visits: [], ships: [ship(2, 0, 2500, { heightM: 150 })], ...more });
    expect(fly(20, { y: 2500 }).heightM).toBe(heightM);
  });
});

test.each([
  [{ x: 340, y: 1200 }, 0, 30, true],
  [{ x: 360, y: 1200 }, 0, 30, false],
  [{ x: 340, y: 1200 }, 0, 60, false],
  [{ x: 540, y: 1200 }, 40, 30, true],
  [{ x: 560, y: 1200 }, 40, 30, false],
])(
  "to a drone last seen at a ship at %j, going west at %d kn, %d s ago, it gives way: %s",
  ({ x, y }, sogKn, ageS, givesWay) => {
    const { fly, tell, notes } = ordered();
    tell(20, { ...helicopter(x, y, "s/d2"), kind: "drone", sogKn, cogDeg: 270, lowM: 0, highM: 120 });
    fly(20 + ageS, { y: 1100 });
    expect(notes.length > 0).toBe(givesWay);
  },
);

test.each([
  [0, 70, true],
  [15, 120, false],
  [30, 70, false],
])("to a drone that was coming down over its pad %d s ago, it gives way %d m out: %s", (ageS, y, givesWay) => {
  const { fly, tell, notes } = ordered({ visits: [], home: { ...BASE, turn: { everyS: 600, atS: 300, forS: 6 } } });
  tell(20, { ...helicopter(0, 10, "s/d2"), kind: "drone", sogKn: 10, lowM: 0, highM: 80 });
  fly(19, { y: 400 });
  fly(19.5 + ageS, { y });
  fly(20.5 + ageS, { y });
  expect(notes.length > 0).toBe(givesWay);
});
