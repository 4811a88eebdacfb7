import { expect, test } from "vitest";
import { freePort, until } from "../../support/programs.js";
import { startReceiver } from "../../support/webhook-receiver.js";
import { SHIP, startScene } from "./live-scene.js";

test("a webhook that is down during an alert and a kill gets it afterwards, and then no more", async () => {
  const port = await freePort();
  const scene = await startScene({ alerts: { webhooks: [{ url: `http://127.0.0.1:${port}/hook` }] } });
  const { orderId } = await scene.launch();
  const result = { resultId: "r1", orderId, mmsi: SHIP, time: new Date(), outcome: "sampled", so2Ppb: 125, co2Ppm: 50 };
  scene.publish("drones/d1/result", result);
  const alert = await until(() => scene.named("alert")[0], "the alert");
  await scene.shows(/The webhook at .* fails: .*It is owed 1 alarm/);

  await scene.restart();
  const receiver = await startReceiver(port);
  await until(() => receiver.posts[0], "the post");
  expect(receiver.posts[0].body).toEqual(alert);
  expect((await scene.cli("status")).stdout).toMatch(/Alarm .* shows 0.58 % sulphur/);
  expect((await scene.cli("acknowledge")).code).toBe(0);

  await scene.restart();
  expect((await scene.status()).alarms.filter(({ kind }) => kind === "suspect")).toEqual([]);
  expect(receiver.posts.filter(({ body }) => body.kind === "suspect")).toHaveLength(1);
});

test("a database that can't be written raises an alarm, which is posted all the same", async () => {
  const receiver = await startReceiver();
  const scene = await startScene({ alerts: { webhooks: [{ url: receiver.url }] } });
  const unlock = await scene.lockDatabase();
  await scene.cli("pause");
  const { body } = await until(() => receiver.posts[0], "the post");
  expect(body).toMatchObject({ kind: "disk", station: "test", message: expect.stringContaining("locked") });
  expect((await scene.status()).alarms).toMatchObject([{ kind: "disk" }]);
  unlock();
  await until(async () => (await scene.status()).storageError === null);
  await scene.restart();
  expect((await scene.status()).alarms).toMatchObject([{ kind: "disk" }]);
});
