import { once } from "node:events";
import { connect, createServer } from "node:net";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { MAX_MESSAGE_BYTES, MESSAGE_BURST, PacketGuard } from "../../../src/foundation/link/message-limits.js";
import { configWith, ROOT_TOPIC, secretFile, startStationLink, state } from "../../io/mqtt/station.js";
import { listen, MOSQUITTO, startMosquitto } from "../../support/mosquitto.js";
import { freePort, until } from "../../support/programs.js";

const order = (revision) => ({ topic: `${ROOT_TOPIC}/drones/d1/order`, payload: { revision }, retain: false });

/** A relay to `port` that can swallow what is sent, as a failing radio does, and then be cut. */
async function startRelay(port) {
  const sockets = [];
  const relay = { swallowing: false, swallowed: "", cut: () => sockets.splice(0).map((socket) => socket.destroy()) };
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    sockets.push(near, far);
    for (const socket of [near, far]) socket.on("error", () => {});
    near.on("data", (chunk) => {
      if (relay.swallowing) relay.swallowed += chunk;
      else far.write(chunk);
    });
    far.pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    relay.cut();
    server.close();
  });
  return Object.assign(relay, { url: `mqtt://127.0.0.1:${server.address().port}` });
}

describe.skipIf(!MOSQUITTO)("the station's link", () => {
  test.each(["3.1.1", 5])("on MQTT %s never delivers an order from before or during an outage", async (version) => {
    const broker = await startMosquitto();
    const relay = await startRelay(broker.port);
    const watcher = await listen(broker.url);
    const { link, events } = await startStationLink(configWith({ url: relay.url, version }));
    await until(() => watcher.named("connection").length === 1);
    relay.swallowing = true;
    expect(link.publish(order(1))).toBe(true);
    await until(() => relay.swallowed.includes("revision"));
    relay.cut();
    await until(() => events.length === 2);
    expect(link.publish(order(2))).toBe(false);
    relay.swallowing = false;
    await until(() => link.status().connected);
    link.publish(order(3));
    await until(() => watcher.named("order").length > 0);
    expect(watcher.named("order")).toEqual([{ revision: 3 }]);
    expect(
      watcher
        .named("connection")
        .slice(0, 3)
        .map(({ online }) => online),
    ).toEqual([true, false, true]);
  });

  test("waits for a broker that is down at the start, and says goodbye when it stops", async () => {
    const broker = await startMosquitto();
    await broker.stop();
    const { link } = await startStationLink(configWith({ url: broker.url }));
    expect(link.status().error).toContain("ECONNREFUSED");
    await broker.start();
    await until(() => link.status().connected);
    await link.stop();
    const watcher = await listen(broker.url);
    expect(await until(() => watcher.messages[0])).toMatchObject({ payload: { online: false }, retain: true });
  });

  test("keeps trying a broker that refuses it, and never logs the password", async () => {
    const broker = await startMosquitto(["allow_anonymous false"]);
    const relay = await startRelay(broker.port);
    const { link, lines } = await startStationLink(configWith({ url: relay.url, password: secretFile("hunter2") }));
    expect(link.status().error).toContain("Not authorized");
    relay.swallowing = true;
    await until(() => relay.swallowed.includes("MQTT"), "another attempt");
    expect(lines.join()).not.toContain("hunter2");
  });

  test("ignores a retained state, and a message that is bad or too large", async () => {
    const { url } = await startMosquitto();
    const { client } = await listen(url);
    const send = (name, text, retain = false) =>
      client.publishAsync(`${ROOT_TOPIC}/drones/${name}`, text, { qos: 1, retain });
    await send("d1/state", state(), true);
    const { link, heard, logged } = await startStationLink(configWith({ url }));
    await send("d1/state", "[1");
    await send("d1/state", state().padEnd(MAX_MESSAGE_BYTES + 1));
    await send("d9/state", state());
    await send("d2/state", state().padEnd(MAX_MESSAGE_BYTES));
    await until(() => heard().length > 0);
    expect(heard()).toEqual(["d2/state"]);
    expect(link.counts).toEqual({ accepted: 1, refused: 4 });
    await logged(`over ${MAX_MESSAGE_BYTES} bytes`);
  });

  test("holds a flood on one topic to its rate, without losing another topic or filling the log", async () => {
    const { url } = await startMosquitto(["allow_anonymous true", "max_queued_messages 0"]);
    const { link, heard, lines } = await startStationLink(configWith({ url }));
    const { client } = await listen(url, "nothing");
    for (let count = 0; count < 20 * MESSAGE_BURST; count++) client.publish(`${ROOT_TOPIC}/drones/d1/state`, state());
    client.publish(`${ROOT_TOPIC}/drones/d2/state`, state());
    await until(() => heard().at(-1) === "d2/state");
    expect(link.counts.accepted).toBeGreaterThan(MESSAGE_BURST);
    expect(link.counts.refused).toBeGreaterThan(10 * MESSAGE_BURST);
    expect(lines.length).toBeLessThan(40);
  });
});

test("the embedded broker says that its port is taken, and starts once it is free", async () => {
  const port = await freePort();
  const squatter = createServer().listen(port, "127.0.0.1");
  await once(squatter, "listening");
  const { link } = await startStationLink(configWith({ embedded: { port } }));
  expect(link.status().error).toContain(`cannot listen on 127.0.0.1:${port} (EADDRINUSE)`);
  squatter.close();
  await until(() => link.status().connected);
});

test("the packet guard finds the one large packet, however the stream is cut", () => {
  const header = (length) => {
    const groups = [length & 127, (length >> 7) & 127, length >> 14].slice(
      0,
      length < 128 ? 1 : length < 16_384 ? 2 : 3,
    );
    return Buffer.from([0x30, ...groups.map((group, index) => group | (index < groups.length - 1 ? 128 : 0))]);
  };
  const lengths = fc.array(fc.constantFrom(0, 2, 127, 128, 16_383, 16_384, MAX_MESSAGE_BYTES), { maxLength: 4 });
  const property = fc.property(lengths, fc.integer({ min: 1, max: 300 }), (sizes, chunkBytes) => {
    const stream = Buffer.concat(sizes.flatMap((size) => [header(size), Buffer.alloc(size, 0xff)]));
    const guard = new PacketGuard();
    let broken;
    for (let at = 0; at < stream.length; at += chunkBytes) broken ??= guard.check(stream.subarray(at, at + chunkBytes));
    expect(broken).toBeUndefined();
    expect(guard.check(header(MAX_MESSAGE_BYTES + 1))).toContain("over");
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
