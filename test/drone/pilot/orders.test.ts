import { describe, expect, test } from "vitest";
import { Random } from "../../../src/foundation/common/random.js";
import { resultSchema } from "../../../src/foundation/protocol/messages.js";
import { simulatedReading } from "../../../src/sim/simulated-sensor.js";
import { at, box, rig, secondsOf, visit } from "./rig.js";

const NEAR = [visit(1, 40, 1000, 0)];
const FAR = [visit(2, 40, 50_000, 0)];

describe("the answer to an order", () => {
  test("a repeat is acknowledged and changes nothing, and a lower revision is outdated", () => {
    const r = rig();
    expect(r.order(2, NEAR, { colour: "red" })).toBe("accepted");
    expect(r.order(2, [])).toBe("accepted");
    expect(r.order(1, [])).toBe("outdated");
    r.runTo(200);
    expect(r.dwells).toEqual([[1, true, 40, 100]]);
  });

  test("one that arrives after expiresAt is expired", () => {
    const r = rig();
    expect(r.order(1, NEAR, { expiresAt: at(-0.001) })).toBe("expired");
    r.runTo(10);
    expect(r.drone.flights).toEqual([]);
  });

  test("a malformed one is invalid, if it can be named at all", () => {
    const r = rig();
    expect(r.order(3, [{ ...NEAR[0], lat: 91 }])).toBe("invalid");
    expect(r.send("order", { orderId: "x" })).toEqual({
      orderId: "x",
      revision: 0,
      accepted: false,
      reason: "invalid",
    });
    for (const junk of [null, 7, [], {}, { orderId: 5 }]) expect(r.send("order", junk)).toBeUndefined();
  });

  test("unable starts where the battery, less its reserve, ends", () => {
    const sortie = (dwellS) => [visit(1, 400, 10_000, 0, { dwellS })];
    expect(rig().order(1, sortie(201))).toBe("unable");
    const r = rig();
    expect(r.order(1, sortie(199.5))).toBe("accepted");
    r.runTo(1100);
    expect(r.dwells).toEqual([[1, true, 400, 599.5]]);
  });

  test("unable counts waiting, wind, and ships that can't be caught or reached", () => {
    expect(rig().order(1, [visit(1, 990, 1000, 0)])).toBe("unable");
    expect(rig().order(1, [visit(1, 0, 1000, 0, { vx: 26 })])).toBe("unable");
    const windy = rig();
    windy.blow(15, 0);
    expect(windy.order(1, [visit(1, 0, 10_000, 0)])).toBe("unable");
    const fenced = rig();
    fenced.send("airspace", { keepOut: [box(500, -500, 1500, 500)], clearanceM: 100 });
    expect(fenced.order(1, NEAR)).toBe("unable");
  });

  test("a refused revision leaves the one before in force", () => {
    const r = rig();
    r.order(1, NEAR);
    r.runTo(10);
    expect(r.order(2, FAR)).toBe("unable");
    r.runTo(110);
    expect(r.state.revision).toBe(1);
    expect(r.dwells).toEqual([[1, true, 40, 100]]);
  });

  test("a copy of a refused order is refused again, though it could now be flown", () => {
    const r = rig();
    r.blow(-24, 0);
    expect(r.order(1, NEAR)).toBe("unable");
    r.blow(0, 0);
    expect([r.order(1, NEAR), r.order(2, NEAR)]).toEqual(["unable", "accepted"]);
  });

  test("a late revision does not launch a sortie again", () => {
    const r = rig({ turnaroundS: 0 });
    r.order(1, NEAR);
    r.runTo(145);
    expect([r.order(2, [visit(3, 200, 1000, 0)]), r.order(3, [])]).toEqual(["outdated", "accepted"]);
    r.runTo(300);
    expect(r.drone.flights).toHaveLength(1);
  });

  test("in the air another orderId is refused, unless it is a recall", () => {
    const r = rig();
    r.order(1, NEAR);
    r.runTo(20);
    expect(r.order(1, NEAR, { orderId: "o2" })).toBe("unable");
    expect(r.order(1, [], { orderId: "o3" })).toBe("accepted");
    expect(r.state).toMatchObject({ status: "returning", orderId: "o3" });
    expect(r.order(2, NEAR)).toBe("outdated");
  });

  test("no visits on the ground cancels the launch, and stragglers of that sortie leave the next alone", () => {
    const r = rig();
    r.order(1, NEAR, { launchAt: at(10) });
    r.order(2, []);
    r.runTo(20);
    expect([r.drone.flights, r.state.orderId]).toEqual([[], undefined]);
    r.order(1, NEAR, { orderId: "o2", launchAt: at(30) });
    expect([r.order(3, []), r.order(4, NEAR, { issuedAt: at(5) })]).toEqual(["accepted", "outdated"]);
    r.runTo(31);
    expect(r.state).toMatchObject({ status: "flying", orderId: "o2" });
  });

  test("in servicing it takes an order for the next battery, and launches once that is in", () => {
    const r = rig();
    r.order(1, [visit(1, 400, 10_000, 0)]);
    r.runTo(900);
    const next = [visit(2, 1560, 10_000, 0)];
    expect(r.order(1, next, { orderId: "o2" })).toBe("unable");
    r.runTo(1150);
    expect(r.order(1, next, { orderId: "o3" })).toBe("accepted");
    r.runTo(1200);
    expect(secondsOf(r.drone.flights[1].launchMs)).toBeCloseTo(860 + 300, 1);
  });

  test("it does not launch without the link, until a new revision says so", () => {
    const r = rig();
    r.order(1, NEAR, { launchAt: at(10) });
    r.drone.setLink(r.nowMs, false);
    r.runTo(40);
    r.drone.setLink(r.nowMs, true);
    r.runTo(50);
    expect([r.drone.flights, r.state.orderId]).toEqual([[], undefined]);
    expect([r.order(2, NEAR), r.state.status]).toEqual(["accepted", "flying"]);
  });
});

describe("a result", () => {
  function sampled(options) {
    const r = rig(options);
    r.order(1, NEAR);
    r.runTo(101);
    return r;
  }

  test("is sent ever more slowly until its receipt", () => {
    const r = sampled();
    const [{ payload }] = r.drone.report(r.nowMs, r.finished[0], { so2Ppb: 4, co2Ppm: 20 });
    expect(resultSchema.parse(payload)).toMatchObject({
      outcome: "sampled",
      so2Ppb: 4,
      time: at(100),
      simulated: true,
    });
    r.runTo(125);
    expect(r.named("result")).toEqual([payload, payload, payload]);
    r.send("receipt", { resultId: payload.resultId });
    r.runTo(400);
    expect(r.named("result")).toHaveLength(3);
  });

  test("is kept while the link is down", () => {
    const r = sampled();
    r.drone.setLink(r.nowMs, false);
    expect(r.drone.report(r.nowMs, r.finished[0], null)).toEqual([]);
    r.runTo(500);
    r.drone.setLink(r.nowMs, true);
    r.runTo(501);
    expect(r.named("result")).toMatchObject([{ outcome: "missed", mmsi: 1 }]);
  });

  test("of a dwell cut short is missed, whatever the sensor read", () => {
    const r = sampled();
    const [{ payload }] = r.drone.report(r.nowMs, { ...r.finished[0], completed: false }, { so2Ppb: 4, co2Ppm: 20 });
    expect([payload.outcome, payload.so2Ppb]).toEqual(["missed", undefined]);
  });
});

test("simulated ships burn the same fuel on each visit, and a few burn too much sulphur", () => {
  const random = new Random(1);
  const isHigh = (mmsi) => {
    const { so2Ppb, co2Ppm } = simulatedReading(mmsi, random);
    return (0.232 * so2Ppb) / co2Ppm > 0.18;
  };
  const fleet = Array.from({ length: 1000 }, (_, index) => 211_000_000 + index);
  const high = fleet.filter(isHigh);
  expect(fleet.filter(isHigh)).toEqual(high);
  expect(high.length).toBeGreaterThan(50);
  expect(high.length).toBeLessThan(110);
});
