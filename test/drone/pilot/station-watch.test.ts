import { expect, test } from "vitest";
import { StationWatch } from "../../../src/drone/pilot/station-watch.js";

const BEAT = { online: true, heartbeatS: 3 };
const beat = (atMs) => (watch) => watch.hearPresence(atMs, BEAT, false);
const kept = (atMs, presence) => (watch) => watch.hearPresence(atMs, presence, true);
const says = (atMs, presence) => (watch) => watch.hearPresence(atMs, presence, false);
const order = (atMs) => (watch) => watch.hearOrder(atMs);
const brokerLost = (watch) => watch.loseBroker();

test.each([
  ["with no presence is never away", [brokerLost], 99_000, undefined],
  ["with no heartbeat is there for as long as it says so", [kept(0, { online: true })], 99_000, undefined],
  ["with no heartbeat is away once it says so", [says(0, { online: false })], 500, 500],
  ["is there for three beats and a second", [beat(1000)], 11_000, undefined],
  ["has then been away since its last beat", [beat(1000)], 11_001, 1000],
  ["is not there on the broker's word", [kept(1000, BEAT)], 1500, 1500],
  ["is not revived by the broker's word", [beat(0), brokerLost, kept(20_000, BEAT)], 20_000, 0],
  ["outlasts a short loss of the broker", [beat(0), brokerLost, kept(2000, BEAT)], 2000, undefined],
  ["is away with a broker that has forgotten it", [beat(0), brokerLost], 2000, 0],
  ["is away while it beats offline", [beat(0), says(3000, { ...BEAT, online: false })], 3000, 0],
  ["is there when it sends an order", [beat(0), order(9000)], 15_000, undefined],
  ["must go on beating after an order", [beat(0), brokerLost, order(9000)], 20_000, 9000],
  [
    "is there when it sends an order after another's last will",
    [kept(0, { online: false }), order(1)],
    99_000,
    undefined,
  ],
  ["is no longer watched once its presence is cleared", [beat(0), says(1, undefined)], 99_000, undefined],
])("a station %s", (_, events, nowMs, awaySinceMs) => {
  const watch = new StationWatch();
  for (const event of events) event(watch);
  expect(watch.awaySinceMs(nowMs)).toBe(awaySinceMs);
});
