import { once } from "node:events";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { LIMITS } from "../../../src/io/http/request-limits.js";
import { applyFrame, FrameWriter } from "../../../src/io/http/scene-frames.js";
import { Trails } from "../../../src/io/http/trails.js";
import { until } from "../../support/programs.js";
import { ask, BEARER, ship, startServer, view, watch } from "./fixture.js";

const byMmsi = (scene) => ({ ...scene, ships: scene.ships.toSorted((a, b) => a.mmsi - b.mmsi) });

test("frames rebuild any run of scenes", () => {
  const anyShip = fc.record({ mmsi: fc.nat(6), lat: fc.nat(2), name: fc.constantFrom(null, "A", "B") });
  const anyScene = fc.record({
    hold: fc.constantFrom(null, "wind"),
    ships: fc.uniqueArray(anyShip, { selector: ({ mmsi }) => mmsi }),
  });
  const rebuilds = (scenes) => {
    const writer = new FrameWriter();
    let shown;
    for (const scene of scenes) {
      shown = applyFrame(shown, JSON.parse(JSON.stringify(writer.next(scene))));
      expect(byMmsi(shown)).toEqual(byMmsi(scene));
    }
  };
  fc.assert(fc.property(fc.array(anyScene), rebuilds), { seed: 1 });
});

test("a trail holds ten minutes, shrinks when its ship stops, and goes with it", () => {
  const trails = new Trails();
  for (let seconds = 0; seconds < 1800; seconds += 20)
    trails.extend([ship(1, { lat: seconds / 1e4, lon: 1 })], seconds * 1000);
  expect(trails.of(1).filter((_, index) => index % 2 === 0)).toEqual(
    Array.from({ length: 10 }, (_, index) => 12_000 + index * 600),
  );
  for (let minute = 30; minute < 42; minute++) trails.extend([ship(1, { lat: 0.174, lon: 1 })], minute * 60_000);
  expect(trails.of(1)).toEqual([17_400, 100_000]);
  trails.extend([], 3_600_000);
  expect(trails.list()).toEqual([]);
});

test.each([0, 1000, 2001])("the view of %i ships is whole JSON", async (length) => {
  const server = await startServer({}, { ships: Array.from({ length }, (_, index) => ship(index)) });
  expect(JSON.parse((await ask(server, "/api/v1/view")).text)).toEqual(server.view);
});

test("trails are noted while nobody watches", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const server = await startServer();
  for (const minute of [1, 2]) {
    server.view = view({ time: `2025-06-01T12:0${minute}:00Z`, ships: [ship(7, { lat: minute, lon: 3 })] });
    vi.advanceTimersByTime(60_000);
  }
  expect(JSON.parse((await ask(server, "/page/trails")).text).ships).toEqual([[7, [1e5, 3e5, 2e5, 3e5]]]);
});

test("a viewer gets the whole scene and then only what changes", async () => {
  const server = await startServer({}, { ships: [ship(1), ship(2), ship(3)] });
  await ask(server, "/healthz");
  expect(server.viewCount).toBe(0);
  const { frames } = await watch(server);
  await until(() => frames.length > 0);
  expect(applyFrame(undefined, frames[0])).toEqual({ ...server.view, health: server.health });
  server.view = view({ paused: true, ships: [ship(1, { lat: 55 }), ship(2)] });
  expect(await until(() => frames.find(({ gone }) => gone.length > 0))).toEqual({
    whole: false,
    changed: { paused: true },
    ships: [{ mmsi: 1, lat: 55 }],
    gone: [3],
  });
});

test("a stalled viewer is sent nothing more, holds up no other, and then gets the latest", async () => {
  const server = await startServer();
  const stalled = await watch(server, { asks: false });
  const others = [await watch(server), await watch(server)];
  await until(() => stalled.frames.length > 0);
  server.view = view({ hold: "wind" });
  await until(() => others.every(({ frames }) => frames.length >= 4));
  expect(stalled.frames).toHaveLength(1);
  // One scene serves every viewer.
  expect(server.viewCount).toBeLessThan(others[0].frames.length + others[1].frames.length);
  stalled.socket.send("next");
  expect(await until(() => stalled.frames[1])).toMatchObject({ whole: true, changed: { hold: "wind" } });
});

test("a viewer that asks for frames without reading them is dropped", async () => {
  // More than the system's socket buffers take.
  const server = await startServer({}, { hold: "x".repeat(30e6) });
  const { socket } = await watch(server, { asks: false });
  socket.pause();
  await until(() => server.viewCount > 0);
  await ask(server, "/healthz");
  await ask(server, "/healthz");
  socket.send("next");
  await ask(server, "/healthz");
  socket.resume();
  await once(socket, "close");
  expect(server.viewCount).toBe(1);
});

test("an operator gets a console while those who only look hold them all", async () => {
  const server = await startServer();
  const viewers = await Promise.all(Array.from({ length: LIMITS.viewers }, () => watch(server)));
  const { frames } = await watch(server, { headers: BEARER });
  await until(() => frames.length > 0 && viewers.some(({ socket }) => socket.readyState === socket.CLOSED));
  expect(await watch(server)).toBe(503);
});

test("viewers are limited in number, and in what they may say", async () => {
  const server = await startServer();
  const viewers = await Promise.all(Array.from({ length: LIMITS.viewers }, () => watch(server)));
  expect(await watch(server)).toBe(503);
  viewers[0].socket.send("x".repeat(100));
  for (let count = 0; count < 50; count++) viewers[1].socket.send("next");
  await Promise.all(viewers.slice(0, 2).map(({ socket }) => once(socket, "close")));
  await until(async () => (await watch(server)) !== 503);
});
