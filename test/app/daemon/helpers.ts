import { onTestFinished } from "vitest";
import { Queries } from "../../../src/io/store/queries.js";
import { listen } from "../../support/mosquitto.js";

export const NEAR_SHIPS = [
  { mmsi: 211000001, x: 100, y: 200, sogKn: 8, cogDeg: 90 },
  { mmsi: 211000002, x: 150, y: 400, sogKn: 8, cogDeg: 90 },
];

export function readStore({ databasePath }, read) {
  const queries = new Queries(databasePath);
  try {
    return read(queries);
  } finally {
    queries.close();
  }
}

export async function getHealth(daemon) {
  const response = await fetch(`${daemon.httpUrl}healthz`);
  return { ...(await response.json()), status: response.status };
}

/** Listens to everything, and keeps saying that d1 is ready at its base. `clock.offsetMs` sets its clock wrong. */
export async function playReadyDrone(daemon) {
  const listener = await listen(daemon.mqttUrl, "plumewatch/#", { queueQoSZero: false });
  const clock = { offsetMs: 0 };
  const send = (name, payload) =>
    listener.client.publish(`plumewatch/v1/test/drones/d1/${name}`, JSON.stringify(payload));
  const { lat, lon } = daemon.config.bases[0];
  const timer = setInterval(() => {
    send("state", { time: new Date(Date.now() + clock.offsetMs), status: "ready", lat, lon, enduranceS: 2400 });
  }, 500);
  onTestFinished(() => clearInterval(timer));
  return { ...listener, send, clock };
}
