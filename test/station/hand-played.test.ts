import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { BASE, sail, startDaemon } from "../support/daemon.js";
import { listen } from "../support/mosquitto.js";
import { until } from "../support/programs.js";

const SHIP = 211000001;
const TOPIC = "plumewatch/v1/test/drones/d1";
const wholeSecond = () => new Date().toISOString().replace(/\.\d+/, "");

/** The built daemon, and a drone that sends its `state` every 2 s and never an ack. */
async function startByHand(state, overrides) {
  const daemon = await startDaemon(overrides);
  const { client, messages } = await listen(daemon.mqttUrl, `${TOPIC}/order`);
  const say = (name, fields) => client.publish(`${TOPIC}/${name}`, JSON.stringify({ time: wholeSecond(), ...fields }));
  const timer = setInterval(() => say("state", state), 2000);
  onTestFinished(() => clearInterval(timer));
  const order = (wanted) => until(() => messages.map(({ payload }) => payload).find(wanted), "an order");
  return { daemon, say, order };
}

test("a controller that writes null for what it lacks gets its sortie, and its result is stored", async () => {
  const state = { status: "ready", ...BASE, enduranceS: 2400, orderId: "", revision: null, simulated: null };
  const { daemon, say, order } = await startByHand(state);
  sail(daemon, [{ mmsi: SHIP, x: 0, y: 3000, sogKn: 10, cogDeg: 90 }]);
  const { orderId, revision } = await order(({ visits }) => visits.length > 0);
  Object.assign(state, { status: "flying", orderId, revision });
  say("state", state);
  say("result", { resultId: "1", orderId, mmsi: SHIP, outcome: "sampled", so2Ppb: null, lat: null, lon: null });
  expect(await order(({ visits }) => visits.length === 0)).toMatchObject({ orderId });
  const database = new Sqlite(daemon.databasePath, { readonly: true });
  onTestFinished(() => database.close());
  expect(database.prepare("SELECT mmsi, verdict FROM inspections").all()).toEqual([
    { mmsi: SHIP, verdict: "inconclusive" },
  ]);
});

test("a drone first heard in the air with little battery is sent home, not to a ship", async () => {
  const { daemon, order } = await startByHand({
    status: "flying",
    lat: BASE.lat + 0.05,
    lon: BASE.lon,
    enduranceS: 400,
  });
  sail(daemon, [{ mmsi: SHIP, x: 0, y: 6000, sogKn: 10, cogDeg: 90 }]);
  expect(await order(() => true)).toMatchObject({ visits: [], home: BASE });
});
