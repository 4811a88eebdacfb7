import { createHmac } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { alertsSchema } from "../../../src/io/webhooks/webhook-config.js";
import { Webhooks } from "../../../src/io/webhooks/webhooks.js";
import { freePort, scratchFolder, until } from "../../support/programs.js";
import { startReceiver } from "../../support/webhook-receiver.js";

const HASTY = { timeoutMs: 60_000, firstRetryMs: 5, longestRetryMs: 20, maxOwed: 1000 };
const alarm = (message, kind = "gale") => ({ kind, station: "pier", time: "2025-01-01T00:00:00.000Z", message });
const messagesOf = (posts) => posts.map(({ body }) => body.message);

function start(webhooks, { owed = [], ...patience } = {}) {
  const warnings = [];
  const log = { warn: (text) => warnings.push(text) };
  const hooks = new Webhooks({ webhooks, owed, log, patience: { ...HASTY, ...patience } });
  onTestFinished(() => hooks.stop());
  const stored = () => {
    let taken;
    hooks.storeWith((records) => {
      taken = records;
    });
    return taken;
  };
  return { hooks, warnings, stored };
}

function secretFile(text) {
  const file = join(scratchFolder(), "secret");
  writeFileSync(file, `${text}\n`);
  return { file };
}

test.each([
  ["plain text", "a secret", Buffer.from("a secret")],
  ["whsec_ and base64", "whsec_AAEC/w==", Buffer.from([0, 1, 2, 255])],
])("a secret in %s signs the id, the time and the body", async (_name, text, key) => {
  const receiver = await startReceiver();
  start([{ url: receiver.url, secret: secretFile(text) }]).hooks.post("a", alarm("Ø\r\nx-injected: 1"));
  const { headers, text: body } = await until(() => receiver.posts[0]);
  const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  expect(headers["webhook-signature"]).toBe(`v1,${createHmac("sha256", key).update(signed).digest("base64")}`);
  expect(JSON.parse(body)).toEqual(alarm("Ø\r\nx-injected: 1"));
});

test("a webhook that hangs holds up no other, and each gets only its kinds", async () => {
  const [hanging, working] = [await startReceiver(0, () => undefined), await startReceiver()];
  const { hooks } = start([{ url: hanging.url }, { url: working.url, kinds: ["disk"] }]);
  for (const [key, kind] of Object.entries({ a: "disk", b: "gale", c: "disk" })) hooks.post(key, alarm(key, kind));
  await until(() => working.posts.length === 2 && hanging.posts.length > 0);
  expect([messagesOf(working.posts), messagesOf(hanging.posts)]).toEqual([["a", "c"], ["a"]]);
  expect(working.posts[0].headers["webhook-signature"]).toBeUndefined();
});

test("a post is tried again with the same id after silence, an error and a redirect, which is not followed", async () => {
  const answers = [undefined, 503, 307];
  const receiver = await startReceiver(0, () => (answers.length > 0 ? answers.shift() : 200));
  const { hooks } = start([{ url: receiver.url }], { timeoutMs: 1000 });
  hooks.post("a", alarm("a"));
  await until(() => receiver.taken().length > 0 && hooks.problems().length === 0);
  expect(new Set(receiver.posts.map(({ path, headers }) => path + headers["webhook-id"])).size).toBe(1);
});

test("a post that is always refused doesn't keep back the ones behind it", async () => {
  const receiver = await startReceiver(0, ({ body }) => (body.message === "bad" ? 400 : 200));
  const { hooks } = start([{ url: receiver.url }]);
  for (const key of ["bad", "good"]) hooks.post(key, alarm(key));
  await until(() => receiver.taken().length > 0 && hooks.problems()[0]?.includes("400. It is owed 1 alarm."));
  expect(messagesOf(receiver.taken())).toEqual(["good"]);
});

test("only so much is owed, suspects are dropped last, and health says so without the address's path", async () => {
  const port = await freePort();
  const { hooks, stored, warnings } = start([{ url: `http://127.0.0.1:${port}/hidden` }], { maxOwed: 3 });
  hooks.post("s", alarm("s", "suspect"));
  for (const key of "abcd") hooks.post(key, alarm(key));
  expect(await until(() => hooks.problems()[0])).toContain("owed 3 alarms, and 2 older ones had to be dropped");
  expect([...hooks.problems(), ...warnings].join()).not.toContain("hidden");
  expect(stored().map(({ kind }) => kind)).toEqual(["post-owed", "post-owed", "post-owed"]);
  const receiver = await startReceiver(port);
  await until(() => receiver.posts.length === 3);
  expect(messagesOf(receiver.posts)).toEqual(["s", "c", "d"]);
});

test("what a failed commit was offered is offered again", async () => {
  const { hooks, stored } = start([{ url: `http://127.0.0.1:${await freePort()}/` }]);
  hooks.post("a", alarm("a"));
  expect(() => hooks.storeWith(() => JSON.parse(""))).toThrow();
  expect([stored().length, stored().length]).toEqual([1, 0]);
});

test("a changed list keeps what a remaining webhook is owed, and a bad one changes nothing", async () => {
  const [kept, dropped] = [await freePort(), await freePort()].map((port) => ({
    port,
    url: `http://127.0.0.1:${port}/`,
  }));
  const { hooks, warnings } = start([kept, dropped]);
  hooks.post("a", alarm("a"));
  const missing = { file: join(scratchFolder(), "missing") };
  expect(() => hooks.configure([{ ...dropped, secret: missing }])).toThrow("alerts.webhooks[0].secret");
  hooks.configure([{ ...kept, secret: secretFile("new") }]);
  expect(warnings.join()).toContain("will not get the 1 alarm");
  const receiver = await startReceiver(kept.port);
  await until(() => receiver.posts.length > 0);
  hooks.post("b", alarm("b"));
  await until(() => receiver.posts.length > 1);
  expect(messagesOf(receiver.posts)).toEqual(["a", "b"]);
  expect(receiver.posts[1].headers["webhook-signature"]).toMatch(/^v1,/);
});

test.each(["reload", "restart"])("correcting a webhook's address by a %s loses no suspect", async (way) => {
  const receiver = await startReceiver(0, ({ path }) => (path.endsWith("typo") ? 404 : 200));
  const right = [{ url: receiver.url }, { url: `${receiver.url}/gales`, kinds: ["gale"] }];
  let running = start([{ url: `${receiver.url}/typo` }]);
  running.hooks.post("s", alarm("s", "suspect"));
  running.hooks.post("g", alarm("g"));
  const owed = running.stored().map(({ post }) => post);
  if (way === "reload") running.hooks.configure(right);
  else {
    await running.hooks.stop();
    running = start(right, { owed });
  }
  expect(running.stored().map(({ kind, post }) => [kind, post.kind, post.hook === owed[0].hook])).toEqual([
    ["post-settled", "suspect", true],
    ["post-owed", "suspect", false],
    ["post-settled", "gale", true],
  ]);
  await until(() => receiver.taken().length > 0);
  expect(messagesOf(receiver.taken())).toEqual(["s"]);
  expect(running.warnings.join()).toContain("will not get the 1 alarm");
});

test.each([
  [[{ url: "ftp://127.0.0.1/" }], "give an address"],
  [[{ url: "nonsense" }], "give an address"],
  [[{ url: "http://me:word@127.0.0.1/" }], "a password is not written"],
  [[{ url: "http://127.0.0.1/", secret: "word" }], "a secret is not written"],
  [[{ url: "http://127.0.0.1/" }, { url: "http://127.0.0.1/" }], "the same url"],
])("the config refuses %j", (webhooks, expected) => {
  expect(alertsSchema.safeParse({ webhooks }).error.issues[0].message).toContain(expected);
});
