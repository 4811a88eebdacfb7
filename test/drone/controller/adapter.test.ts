import { describe, expect, test } from "vitest";
import { MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { until } from "../../support/programs.js";
import { BASE, place, plane } from "../pilot/rig.js";
import { calmAircraft, handStation, orderOf, startBench, startDrone } from "./bench.js";

/** A simulated aircraft that lists its commands. `override` changes its telemetry, and `instead` its commands. */
function watchedAircraft(instead = {}) {
  const inner = calmAircraft();
  const aircraft = { inner, calls: [], override: (telemetry) => telemetry };
  aircraft.telemetry = () => aircraft.override(inner.telemetry());
  aircraft.count = (wanted) => aircraft.calls.filter(([name]) => name === wanted).length;
  for (const name of ["takeOff", "flyTo", "land"]) {
    aircraft[name] = (argument, signal) => {
      aircraft.calls.push([name, argument]);
      return instead[name] ? instead[name](argument, signal) : inner[name](argument);
    };
  }
  return aircraft;
}

describe.skipIf(!MOSQUITTO)("an aircraft adapter", () => {
  test("gets one take-off, the moving sampling point at its height, and one landing", async () => {
    const aircraft = watchedAircraft();
    const events = [];
    const sensor = {
      start: (mmsi) => events.push(`start ${mmsi}`),
      stop: async (mmsi) => events.push(`stop ${mmsi}`) && { so2Ppb: 12, co2Ppm: Number.NaN },
    };
    const { station } = await startBench({ aircraft, sensor });
    const order = orderOf({ cruiseHeightM: 90, dwellS: 2 });
    Object.assign(order.visits[0], { sogKn: 12, cogDeg: 45, sample: { ...place(100, 50), heightM: 40 } });
    await station.ask(order);
    const result = await station.first("result");
    await station.sees("ready");
    expect(aircraft.calls.filter(([name]) => name !== "flyTo")).toEqual([
      ["takeOff", 90],
      ["land", { lat: expect.closeTo(BASE.lat, 6), lon: expect.closeTo(BASE.lon, 6) }],
    ]);
    const [, target] = aircraft.calls.find(([, { sogKn }]) => sogKn > 0);
    expect(target).toMatchObject({ heightM: 40, sogKn: expect.closeTo(12), cogDeg: expect.closeTo(45) });
    expect(events).toEqual(["start 211000001", "stop 211000001"]);
    expect([result.outcome, result.so2Ppb, result.co2Ppm, result.simulated]).toEqual([
      "sampled",
      12,
      undefined,
      undefined,
    ]);
  });

  test("is not sent anywhere until its take-off is done", async () => {
    let climbed;
    const aircraft = watchedAircraft({
      takeOff: (heightM) => aircraft.inner.takeOff(heightM).then(() => new Promise((resolve) => (climbed = resolve))),
    });
    const { station } = await startBench({ aircraft });
    await station.ask(orderOf());
    await until(() => station.named("state").filter(({ status }) => status === "flying").length >= 2);
    expect(aircraft.calls).toEqual([["takeOff", 70]]);
    climbed();
    await station.first("result");
  });

  test("that is waiting to take off is told when the launch is called off", async () => {
    let signal;
    const aircraft = watchedAircraft({ takeOff: (_, given) => new Promise(() => (signal = given)) });
    const { station } = await startBench({ aircraft });
    await station.ask(orderOf());
    expect(signal.aborted).toBe(false);
    await station.ask(orderOf({ revision: 2, visits: [] }));
    expect(signal.aborted).toBe(true);
    await station.sees("ready");
  });

  test("that measures no wind is given the ground speed for the order's", async () => {
    const aircraft = watchedAircraft();
    aircraft.override = (telemetry) => ({ ...telemetry, wind: undefined });
    const { station } = await startBench({ aircraft });
    await station.ask(orderOf({ eastM: 2000, wind: { speedMps: 10, fromDeg: 90 } }));
    const [, target] = await until(() => aircraft.calls.find(([name]) => name === "flyTo"));
    expect(target.groundSpeedMps).toBeCloseTo(90, 1);
  });

  test("that refuses to take off ends the sortie with a fault", async () => {
    const aircraft = watchedAircraft({ takeOff: () => Promise.reject(new Error("no GPS")) });
    const { station, drone } = await startBench({ aircraft });
    await station.ask(orderOf());
    await station.sees("fault");
    expect(station.named("state").at(-1).orderId).toBeUndefined();
    expect((await station.ask(orderOf({ orderId: "o2" }))).reason).toBe("unable");
    expect(aircraft.calls).toHaveLength(1);
    await drone.logged(/could not take off: no GPS/);
  });

  test("that refuses to land is asked again", async () => {
    const aircraft = watchedAircraft({
      land: (home) => (aircraft.count("land") < 2 ? Promise.reject(new Error("busy")) : aircraft.inner.land(home)),
    });
    const { station } = await startBench({ aircraft });
    await station.ask(orderOf());
    await station.first("result");
    await station.sees("ready");
    expect(aircraft.count("land")).toBe(2);
  });

  test.each([
    ["is taken over by its pilot", (telemetry) => ({ ...telemetry, condition: "manual" })],
    ["goes quiet", () => undefined],
    ["gives a position that is no number", (telemetry) => ({ ...telemetry, lat: Number.NaN })],
  ])("that %s gets no commands, and afterwards comes home", async (_, override) => {
    const aircraft = watchedAircraft();
    const { station } = await startBench({ aircraft });
    await station.ask(orderOf({ dwellS: 300 }));
    await station.sees("sampling");
    aircraft.override = override;
    aircraft.calls = [];
    await station.sees("fault");
    expect((await station.first("result")).outcome).toBe("missed");
    expect(
      (await station.ask(orderOf({ revision: 2, eastM: 200, visits: [{ ...orderOf().visits[0], mmsi: 5 }] }))).reason,
    ).toBe("unable");
    expect((await station.ask(orderOf({ revision: 3, visits: [] }))).accepted).toBe(true);
    expect(aircraft.calls).toEqual([]);
    aircraft.override = (telemetry) => telemetry;
    await station.sees("ready");
  });

  test("whose battery suddenly sags is brought home", async () => {
    const aircraft = watchedAircraft();
    const { station, drone } = await startBench({ aircraft });
    await station.ask(orderOf({ dwellS: 300 }));
    await station.sees("sampling");
    aircraft.override = (telemetry) => ({ ...telemetry, enduranceS: 62 });
    await station.sees("ready");
    await drone.logged(/battery has just enough/);
  });

  test("is told to land when the controller stops, and is brought home by the next controller", async () => {
    const aircraft = watchedAircraft({ land: async () => {} });
    const { broker, station, drone } = await startBench({ aircraft });
    await station.ask(orderOf({ eastM: 200, dwellS: 300 }));
    await station.sees("sampling");
    await drone.controller.stop();
    expect(aircraft.calls.at(-1)[0]).toBe("land");
    expect(drone.kept()).toHaveLength(1);
    await until(() => station.named("connection").at(-1).online === false);

    await startDrone(broker.url, { aircraft: aircraft.inner });
    await station.sees("ready");
    expect(plane.toPlane(station.named("state").at(-1)).x).toBeCloseTo(0, 1);
  });

  test("that has never been heard has no state, and its orders are refused", async () => {
    const { url } = await startMosquitto();
    const station = await handStation(url);
    await startDrone(url, { aircraft: { ...watchedAircraft(), telemetry: () => undefined } });
    await station.first("connection");
    expect((await station.ask(orderOf())).reason).toBe("unable");
    expect(station.named("state")).toEqual([]);
  });

  test("a sensor that throws costs only that reading", async () => {
    const sensor = {
      start() {},
      stop() {
        throw new Error("pump stalled");
      },
    };
    const { station, drone } = await startBench({ sensor });
    await station.ask(orderOf());
    expect((await station.first("result")).outcome).toBe("missed");
    await station.sees("ready");
    await drone.logged(/pump stalled/);
  });
});
