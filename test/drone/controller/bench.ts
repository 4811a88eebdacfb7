import { readdirSync } from "node:fs";
import { onTestFinished } from "vitest";
import { LiveSimulatedAircraft } from "../../../src/app/drone/simulation.js";
import { startController } from "../../../src/drone/controller/index.js";
import { listen, startMosquitto } from "../../support/mosquitto.js";
import { scratchFolder, until } from "../../support/programs.js";
import { BASE, place } from "../pilot/rig.js";

export const AIRFRAME = { speedMps: 100, enduranceS: 600, reserveS: 60, turnaroundS: 0 };
export const TOPIC = "plumewatch/v1/s1/drones/d1";
const inS = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

/** An order for one ship at rest, `eastM` from the base. */
export function orderOf({ eastM = 50, dwellS = 0.3, ...more } = {}) {
  const visits = [{ mmsi: 211000001, eta: inS(0), ...place(eastM, 0), sogKn: 0, cogDeg: 0, dwellS }];
  const times = { issuedAt: inS(0), expiresAt: inS(120), launchAt: inS(0) };
  return { orderId: "o1", revision: 1, ...times, visits, home: { ...BASE, eta: inS(60) }, ...more };
}

/** A client that plays the station by hand. */
export async function handStation(url, options = {}) {
  const station = await listen(url, "plumewatch/#", options);
  const publish = (topic, payload, retain = false) =>
    station.client.publishAsync(topic, typeof payload === "string" ? payload : JSON.stringify(payload), {
      qos: 1,
      retain,
    });
  return {
    ...station,
    publish,
    /** Waits for the latest state to have this status. */
    sees: (status) => until(() => station.named("state").at(-1)?.status === status, `the status ${status}`),
    first: (name) => until(() => station.named(name)[0], `a message on ${name}`),
    async ask(order) {
      const count = station.named("ack").length;
      await publish(`${TOPIC}/order`, order);
      return until(() => station.named("ack")[count], "an ack");
    },
  };
}

export function calmAircraft() {
  return new LiveSimulatedAircraft(AIRFRAME, BASE, { speedMps: 0, fromDeg: 0 });
}

export function optionsOf(url, more = {}) {
  const { turnaroundS: _, ...airframe } = AIRFRAME;
  const parts = { aircraft: calmAircraft(), stateFolder: scratchFolder(), mqtt: { url } };
  return { station: "s1", id: "d1", home: BASE, ...airframe, ...parts, ...more };
}

export async function startDrone(url, more = {}) {
  const lines = [];
  const options = optionsOf(url, { log: (_level, text) => lines.push(text), ...more });
  const controller = await startController(options);
  onTestFinished(() => controller.stop());
  const logged = (pattern) => until(() => lines.find((line) => pattern.test(line)), `${pattern} in the log`);
  const kept = () => readdirSync(options.stateFolder).filter((name) => name !== "flight.json");
  return { ...options, controller, lines, logged, kept };
}

/** Mosquitto, a station played by hand, and a drone that is ready. */
export async function startBench(more = {}) {
  const broker = await startMosquitto();
  const station = await handStation(broker.url);
  const drone = await startDrone(broker.url, more);
  await station.sees("ready");
  return { broker, station, drone };
}
