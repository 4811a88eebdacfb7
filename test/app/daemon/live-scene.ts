import { readFileSync, writeFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { onTestFinished } from "vitest";
import { BASE, sail, startDaemon } from "../../support/daemon.js";
import { listen, startMosquitto } from "../../support/mosquitto.js";
import { runCli, until } from "../../support/programs.js";
import { getHealth } from "./helpers.js";

export const SHIP = 211000001;
export const ROOT_TOPIC = "plumewatch/v1/test";

/** The built daemon on Mosquitto, one ship, and d1 played by hand: it says what is in `drone`, and takes every order. */
export async function startScene(overrides = {}, brokerLines = undefined) {
  const broker = await startMosquitto(brokerLines);
  const listener = await listen(broker.url, "plumewatch/#", { queueQoSZero: false });
  const daemon = await startDaemon({ mqtt: { url: broker.url }, ...overrides });
  const { client, messages, named } = listener;
  const publish = (topic, payload, options = {}) =>
    client.publish(`${ROOT_TOPIC}/${topic}`, JSON.stringify(payload), options);
  const drone = { status: "ready", ...BASE, enduranceS: 2400, clockMs: 0 };
  const orders = () => messages.filter(({ topic }) => topic.endsWith("d1/order")).map(({ payload }) => payload);
  const timer = setInterval(() => {
    const { clockMs, ...state } = drone;
    const { orderId, revision } = drone.status === "ready" ? {} : (orders().at(-1) ?? {});
    publish("drones/d1/state", { time: new Date(Date.now() + clockMs), orderId, revision, ...state });
  }, 200);
  onTestFinished(() => clearInterval(timer));
  const status = async () => (await fetch(`${daemon.httpUrl}api/v1/status`)).json();
  const scene = {
    ...{ broker, daemon, client, messages, named, publish, drone, orders, status },
    presence: () => messages.findLast(({ topic }) => topic === `${ROOT_TOPIC}/connection`)?.payload,
    cli: (...args) => runCli([...args, "--config", daemon.configPath]),
    shows: (pattern) =>
      until(async () => (await getHealth(daemon)).problems.find((text) => pattern.test(text)), `${pattern} in health`),
    sentHome: () => until(() => orders().at(-1).visits.length === 0 && orders().at(-1), "an order to come home"),
    sail: () => sail(daemon, [{ mmsi: SHIP, x: 0, y: 4000, sogKn: 8, cogDeg: 90 }]),
    async launch() {
      scene.sail();
      const order = await until(() => orders()[0], "the launch");
      drone.status = "flying";
      await until(async () => (await status()).drones[0].status === "flying", "the station to see the launch");
      return order;
    },
    /** Kills the daemon, and waits for a new one to have made a plan, with these sections of its config changed. */
    async restart(changes = {}, meanwhile = () => {}) {
      await daemon.kill();
      await meanwhile();
      writeFileSync(daemon.configPath, JSON.stringify({ ...JSON.parse(readFileSync(daemon.configPath)), ...changes }));
      await daemon.start();
      await until(async () => (await status()).counts.plans > 2, "some plans");
    },
    /** Holds a write transaction, as `sqlite3` can, until the function that it returns is called. */
    async lockDatabase() {
      const database = new Sqlite(daemon.databasePath);
      onTestFinished(() => database.close());
      database.exec("BEGIN IMMEDIATE");
      return () => database.exec("ROLLBACK");
    },
  };
  return scene;
}
