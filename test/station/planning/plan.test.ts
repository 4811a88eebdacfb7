import { describe, expect, it } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { fromBearing } from "../../../src/foundation/geo/vector.js";
import { buildItinerary } from "../../../src/station/planning/itinerary.js";
import { planSorties, replayStop } from "../../../src/station/planning/plan.js";
import { POLICIES } from "../../../src/station/planning/request.js";
import { prospectsOf } from "../../../src/station/traffic/prospects.js";
import { WaterMap } from "../../../src/station/traffic/water-map.js";
import { box, conditionsWith, drone, pathGapM, randomZone, request, ship } from "./fixtures.js";

const plan = (...args) => planSorties(request(...args), replayStop(request(...args)));
const shipsOf = ({ sorties }) => sorties.map(({ visits }) => visits.map(({ mmsi }) => mmsi));
const flying = (x, y, changes) => drone("d1", { airborne: true, freeAt: { x, y }, leftS: 2000, ...changes });

function randomRequest(seed, policy) {
  const random = new Random(seed);
  const bases = [
    { x: 0, y: 0 },
    { x: 9000, y: 2000 },
  ];
  const ships = Array.from({ length: random.below(25) }, (_, index) => {
    const [x, y, vx, vy] = [20_000, 20_000, 8, 8].map((size) => random.between(-size, size));
    return ship(index + 1, x, y, vx, vy, { errorMps: random.next(), value: random.between(0.2, 4) });
  });
  const drones = Array.from({ length: 1 + random.below(4) }, (_, index) => {
    const kind = { base: random.pick(bases), speedMps: random.pick([18, 25]), fullSortieS: random.pick([1200, 2400]) };
    const state = { mayLaunch: random.chance(0.8), freeS: random.pick([0, 100]), leftS: kind.fullSortieS - 300 };
    const aloft = random.chance(0.5) && { airborne: true, freeAt: { x: 4000, y: 500 }, ordered: [index + 1] };
    return drone(`d${index}`, { ...kind, ...state, ...aloft });
  });
  const zones = Array.from({ length: random.below(4) }, () => randomZone(random, 12_000, 3000));
  const keepOut = zones.filter((zone) => pathGapM([zone], bases) > 150);
  const wind = fromBearing(random.between(0, 360), random.between(0, 10));
  return request(ships, drones, { policy, seed, conditions: conditionsWith({ keepOut, wind }) });
}

describe.each(POLICIES)("the %s policy", (policy) => {
  it("launches at once for a ship in reach, even one at the limit of the battery and of little value", () => {
    const { sorties } = plan([ship(1, 19_000, 0, 0, 2, { value: 0.05, errorMps: 3 })], undefined, { policy });
    expect(sorties).toMatchObject([{ launchS: expect.closeTo(0, 0), visits: [{ mmsi: 1 }] }]);
  });

  it("plans nothing for no ships or no drones, but still brings a drone home", () => {
    expect(plan([], undefined, { policy })).toEqual({ sorties: [], left: [] });
    expect(plan([ship(1, 900, 0, 3, 0)], [], { policy }).left).toEqual([{ mmsi: 1, reason: "no-time" }]);
    expect(plan([], [flying(2500, 0)], { policy }).sorties).toEqual([
      { drone: "d1", launchS: 0, landS: 100, visits: [] },
    ]);
  });

  it("launches nothing while launches are held", () => {
    expect(plan([ship(1, 900, 0, 3, 0)], [drone("d1", { mayLaunch: false })], { policy }).sorties).toEqual([]);
  });

  it("keeps the next ship when another is a little nearer", () => {
    const ships = [ship(1, 4000, 2100, 2, 0), ship(2, 4000, -2000, 2, 0)];
    expect(shipsOf(plan(ships, [flying(4000, 0, { ordered: [1] })], { policy }))).toEqual([[1, 2]]);
    expect(shipsOf(plan(ships, [flying(4000, 0, { ordered: [2] })], { policy }))).toEqual([[2, 1]]);
  });

  it("flies on to a last ship that it would no longer launch for", () => {
    const ships = [ship(1, 6000, 0, -5, 0)];
    const battery = { leftS: 496 + 18 };
    expect(shipsOf(plan(ships, [flying(0, 0, { ...battery, ordered: [1], mayLaunch: false })], { policy }))).toEqual([
      [1],
    ]);
    expect(plan(ships, [drone("d1", battery)], { policy }).sorties.filter(({ launchS }) => launchS < 1)).toEqual([]);
  });

  it("turns away from its next ship for an urgent one", () => {
    const ships = [ship(1, 4500, 0, 2, 0, { value: 5 }), ship(2, -9000, 0, 2, 0, { urgent: true, value: 0.1 })];
    expect(shipsOf(plan(ships, [flying(4000, 0, { ordered: [1] })], { policy }))[0][0]).toBe(2);
  });

  it("says why each ship is left", () => {
    const conditions = conditionsWith({
      keepOut: [box(-9000, 3000, 9000, 4000)],
      radioRangeM: 15_000,
      wind: { x: 0, y: -2 },
    });
    const ships = [
      ship(1, 21_000, 0, 5, 0),
      ship(2, 5000, 0, 1, 0),
      ship(3, -6000, 3500, 2, 0),
      ship(4, 16_000, 0, 2, 0),
      ship(5, 2000, -12_000, 0, 22.5),
      ship(6, 14_000, 0, 5, 0),
    ];
    const reasons = plan(ships, undefined, { policy, conditions }).left.map(({ reason }) => reason);
    expect(reasons).toEqual(["outside-area", "too-slow", "keep-out", "out-of-range", "plume", "too-late"]);
  });

  it("gives sorties that can be ordered as they stand, and the same again for the same seed", () => {
    let visitCount = 0;
    for (let seed = 0; seed < 40; seed++) {
      const asked = randomRequest(seed, policy);
      const answer = planSorties(asked, { iterations: 20 });
      expect(planSorties(structuredClone(asked), { iterations: 20 })).toEqual(answer);
      const named = [...shipsOf(answer).flat(), ...answer.left.map(({ mmsi }) => mmsi)];
      expect(named.sort((a, b) => a - b)).toEqual(asked.ships.map(({ mmsi }) => mmsi));
      for (let state of asked.drones) {
        const own = answer.sorties.filter((sortie) => sortie.drone === state.id);
        expect(own.length).toBeGreaterThanOrEqual(Number(state.airborne));
        for (const { launchS, landS, visits } of own) {
          expect(state.airborne || state.mayLaunch).toBe(true);
          expect(launchS).toBeGreaterThanOrEqual(state.freeS);
          const ships = visits.map(({ mmsi }) => asked.ships[mmsi - 1]);
          const itinerary = buildItinerary(asked.conditions, state, ships, launchS);
          expect(itinerary.visits).toHaveLength(visits.length);
          expect(Math.abs(itinerary.landS - landS)).toBeLessThan(2);
          visitCount += visits.length;
          state = { ...state, airborne: false, freeAt: state.base, freeS: landS + 300, leftS: state.fullSortieS };
        }
      }
    }
    expect(visitCount).toBeGreaterThan(60);
  });
});

describe("looking ahead", () => {
  it("plans a second sortie after the turnaround", () => {
    const { sorties } = plan([ship(1, 16_000, 0, 0, 2), ship(2, -16_000, 0, 0, 2)]);
    expect(sorties).toHaveLength(2);
    expect(sorties[1].launchS).toBeCloseTo(sorties[0].landS + 300, 0);
  });

  it("goes first to a ship that is about to leave, which nearest-first loses", () => {
    const ships = [ship(1, -3000, 0, 0, 2), ship(2, 16_000, 0, 4.5, 0)];
    expect(shipsOf(plan(ships)).flat()).toEqual([2, 1]);
    expect(shipsOf(plan(ships, undefined, { policy: "nearest" })).flat()).toEqual([1]);
  });

  it("waits on the ground for a ship that has yet to enter the area", () => {
    const [{ launchS, visits }] = plan([ship(1, 35_000, 0, -5, 0)]).sorties;
    expect(visits[0].etaS).toBeCloseTo(3000, -1);
    expect(launchS).toBeCloseTo(2200, -1);
  });

  it("holds a launch when that fits a second ship into the only sortie there is time for", () => {
    const ships = [ship(1, 18_500, -2000, 0, 4), ship(2, 19_000, 14_500, 0, -5)];
    const { sorties } = plan(ships, [drone("d1", { turnaroundS: 3000 })]);
    expect(shipsOf({ sorties })).toEqual([[1, 2]]);
    expect(sorties[0].launchS).toBeGreaterThan(100);
  });

  it("lands early for a fresh battery when the far ships need one", () => {
    const ships = [ship(1, 600, 0, 2, 0), ...[2, 3, 4].map((mmsi) => ship(mmsi, -17_000, 300 * mmsi, 0, 2))];
    const sorties = shipsOf(plan(ships, [flying(500, 0, { leftS: 1850, ordered: [1] })]));
    expect(sorties.map((ships) => ships.length)).toEqual([1, 3]);
  });

  it("sends the drone of the nearer base", () => {
    const drones = [drone("west", { base: { x: -8000, y: 0 } }), drone("east", { base: { x: 8000, y: 0 } })];
    const { sorties } = plan([ship(1, 10_000, 0, 0, 3), ship(2, -10_000, 0, 0, 3)], drones);
    expect(sorties).toMatchObject([
      { drone: "west", visits: [{ mmsi: 2 }] },
      { drone: "east", visits: [{ mmsi: 1 }] },
    ]);
  });

  it.each([
    ["more valuable", { value: 3 }, {}],
    ["surer", {}, { errorMps: 4 }],
  ])("takes the %s of two ships when there is time for one", (_, better, worse) => {
    const ships = [ship(1, 15_000, 0, 4, 0, worse), ship(2, -15_200, 0, -4, 0, better)];
    expect(shipsOf(plan(ships))).toEqual([[2]]);
  });

  it("prefers a ship that is heard often to one that may be lost", () => {
    const ships = [ship(1, 15_000, 0, 4, 0), ship(2, -15_200, 0, -4, 0)];
    expect(shipsOf(plan(ships))).toEqual([[1]]);
    ships[0].forecast.rhythmS = 300;
    for (const ship of ships) ship.prospects = prospectsOf(ship.forecast, new WaterMap(), 1.5);
    expect(shipsOf(plan(ships))).toEqual([[2]]);
  });

  it("does not stand idle for a small ship because a valuable one is due later", () => {
    const ships = [ship(1, 9000, 0, 5, 0, { value: 0.04 }), ship(2, -35_000, 0, 5, 0, { value: 8 })];
    expect(plan(ships).sorties[0]).toMatchObject({ launchS: expect.closeTo(0, 0), visits: [{ mmsi: 1 }] });
  });

  it("gives up its next ship when that clearly pays", () => {
    const ships = [ship(1, -12_000, 0, -5, 0), ...[2, 3, 4].map((mmsi) => ship(mmsi, 12_000, 200 * mmsi, 5, 0))];
    expect(shipsOf(plan(ships, [flying(0, 0, { ordered: [1], leftS: 2400 })]))[0].sort()).toEqual([2, 3, 4]);
  });

  it("counts the way round a zone", () => {
    const conditions = conditionsWith({ keepOut: [box(1000, -9000, 1500, 9000)] });
    expect(shipsOf(plan([ship(1, 3000, 0, 2, 0), ship(2, -5000, 0, -2, 0)], undefined, { conditions }))[0][0]).toBe(2);
  });

  it("has a plan even if it is stopped at once", () => {
    const ships = Array.from({ length: 12 }, (_, index) => ship(index + 1, 500 * index, 3000, 0, 2));
    expect(planSorties(request(ships), { shouldStop: () => true }).left).toEqual([]);
  });
});
