import { describe, expect, test } from "vitest";
import { parseIncoming } from "../../../src/station/contract/incoming.js";
import { settingsProblems } from "../../../src/station/site/settings-problems.js";
import { BASE, box, ONE_DRONE, settingsWith } from "../rig.js";

describe("a message", () => {
  const settings = settingsWith({ cooperation: { neighbours: ["east"] } });
  const STATE = { time: "2026-05-01T10:00:00.123456+00:00", status: "ready", ...BASE, enduranceS: 2400 };
  const parse = (topic, payload, retained = false) =>
    parseIncoming(
      settings,
      `plumewatch/v1/${topic}`,
      typeof payload === "string" ? payload : JSON.stringify(payload),
      retained,
    );

  test("may have fields that the station doesn't know", () => {
    expect(parse("station/drones/d1/state", { ...STATE, rotorRpm: 9000 })).toEqual({
      kind: "drone",
      drone: "d1",
      message: { name: "state", payload: STATE },
    });
  });

  test("on the wind topic is a wind report", () => {
    expect(parse("station/wind", { speedMps: 4, fromDeg: 270 }).report).toMatchObject({
      kind: "wind",
      timeMs: null,
      speedMps: 4,
      fromDeg: 270,
    });
  });

  test.each([
    ["station/drones/d1/state", "{", false, "the payload is not JSON"],
    ["station/drones/d1/state", "null", false, /^payload: /],
    ["station/drones/d1/state", { ...STATE, lat: 91 }, false, /^lat: /],
    ["station/drones/d1/state", STATE, true, "a retained state is never fresh"],
    ["station/drones/d9/state", STATE, false, "the config has no such drone"],
    ["station/drones/d1/constructor", STATE, false, "not a topic that drones send on"],
    ["east/drones/d1/state", STATE, false, "not a topic of this station or its neighbours"],
    ["west/share/claims", { time: STATE.time, claims: [] }, true, "not a topic of this station or its neighbours"],
  ])("on %s with %j is refused", (topic, payload, retained, cause) => {
    expect(parse(topic, payload, retained).refused).toMatch(cause);
  });
});

const swapped = {
  type: "Polygon",
  coordinates: [box(1000, 1000, 2000, 2000).coordinates[0].map(([lon, lat]) => [lat, lon])],
};

test.each([
  [{}, []],
  [{ drones: [...ONE_DRONE, ...ONE_DRONE] }, ["drones.1.id"]],
  [{ drones: [{ id: "d1", base: "b2", enduranceS: 300 }] }, ["drones.0.base", "drones.0.reserveS"]],
  [
    { drones: [80, 85].map((cruiseHeightM) => ({ id: `d${cruiseHeightM}`, base: "b1", cruiseHeightM })) },
    ["drones.1.cruiseHeightM"],
  ],
  [
    {
      bases: [
        { id: "b1", ...BASE },
        { id: "b2", lat: -54.473, lon: -167.498 },
      ],
    },
    ["bases.1"],
  ],
  [{ safety: { keepOut: box(50, -500, 500, 500) } }, ["bases.0"]],
  [{ safety: { keepOut: swapped } }, ["safety.keepOut"]],
  [{ area: { type: "FeatureCollection", features: [] } }, ["area"]],
  [{ cooperation: { neighbours: ["station"] } }, ["cooperation.neighbours"]],
])("the settings %j have problems at %j", (overrides, paths) => {
  expect(settingsProblems(settingsWith(overrides)).map(({ path }) => path.join("."))).toEqual(paths);
});
