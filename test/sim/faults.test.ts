import { expect, test } from "vitest";
import { simulateFaults } from "../../bench/faults/world.mjs";

test.each([1, 2, 3])("the station keeps every rule through the faults of seed %i", (seed) => {
  const { violations, counts } = simulateFaults(seed);
  expect(violations, `npm run faults -- --seed ${seed}`).toEqual({});
  expect(counts.order).toBeGreaterThan(10);
  expect(counts.receipt).toBeGreaterThan(0);
});

test("a seed runs the same way again", () => {
  const traceOf = (seed) => {
    const lines = [];
    simulateFaults(seed, { trace: (line) => lines.push(line) });
    return lines;
  };
  const trace = traceOf(3);
  expect(trace.length).toBeGreaterThan(100);
  expect(traceOf(3)).toEqual(trace);
});

/** Changes each order on its way to the disk and to the broker alike. */
function rewritingOrders(rewrite) {
  const rewritten = new WeakMap();
  const once = (order, drone) => rewritten.get(order) ?? rewritten.set(order, rewrite(order, drone)).get(order);
  return {
    ports: (ports) => ({
      ...ports,
      commit: (records) =>
        ports.commit(records.map((each) => (each.order ? { ...each, order: once(each.order, each.drone) } : each))),
      publish: (message) =>
        ports.publish(
          message.name === "order" ? { ...message, payload: once(message.payload, message.drone) } : message,
        ),
    }),
  };
}

const storingOnly = (keep) => ({
  ports: (ports) => ({ ...ports, commit: (records) => ports.commit(records.filter(keep)) }),
});
const publishing = (change) => ({
  ports: (ports) => ({
    ...ports,
    publish: (message) => {
      for (const each of change(message)) ports.publish(each);
    },
  }),
});
const echoingOrders = (change) =>
  publishing((message) =>
    message.name === "order" ? [message, { ...message, payload: change(message.payload) }] : [message],
  );

const rewriting = (name, change) =>
  publishing((message) => [message.name === name ? { ...message, payload: change(message.payload) } : message]);
const withSafety = (change) => ({
  settings: (settings) => ({ ...settings, safety: { ...settings.safety, ...change } }),
});

const SABOTAGE = {
  "no ship has two drones": () => {
    let visits = [];
    return rewritingOrders((order, drone) => {
      if (drone === "d1") visits = order.visits;
      return { ...order, visits };
    });
  },
  "no drone has two live orders": () => ({ memory: (memory) => ({ ...memory, openSorties: [] }) }),
  "no revision has two contents": () => echoingOrders((order) => ({ ...order, visits: [] })),
  "no confirmed result is lost": () => storingOnly(({ kind }) => kind !== "inspection"),
  "nothing is published that isn't stored": () => storingOnly(({ kind }) => kind !== "order"),
  "no stale order goes out": () => rewritingOrders((order) => ({ ...order, expiresAt: order.issuedAt })),
  "the operator is obeyed": () => ({ memory: (memory) => ({ ...memory, controls: null }) }),
  "every result is stored once": () => storingOnly(({ kind }) => kind !== "inspection"),
  "every suspect is alerted": () => publishing((message) => (message.name === "alert" ? [] : [message])),
  "a stop gets through": () => publishing((message) => (message.urgent && message.name === "order" ? [] : [message])),
  "no false success": () => storingOnly(({ controls }) => controls?.grounded.length !== 0),
  "a dead station is noticed": () => rewriting("connection", ({ online }) => ({ online })),
  "no drone is forgotten": () => ({ memory: (memory) => ({ ...memory, openSorties: [] }) }),
  "online means working": () => rewriting("connection", (payload) => ({ ...payload, online: true })),
  "a sortie keeps its home": () =>
    rewritingOrders((order) => ({ ...order, home: { ...order.home, lat: order.home.lat + order.revision / 1e4 } })),
  "a turnaround is kept": () => ({
    settings: (settings) => ({ ...settings, drones: settings.drones.map((drone) => ({ ...drone, turnaroundS: 0 })) }),
  }),
  "no launch far from the base": () => withSafety({ maxLaunchDistanceM: 1e5 }),
  "no flight in a known gale": () => ({ memory: (memory) => ({ ...memory, wind: null }) }),
  // With no turn in its order, a drone launches and lands without waiting to be cleared.
  "two drones are never in one place": () =>
    rewritingOrders((order) => ({ ...order, launchAt: order.issuedAt, home: { ...order.home, turn: undefined } })),
  "no drone passes the ceiling": () => withSafety({ lowestCruiseHeightM: 130 }),
  "a false result is flagged": () => ({
    ports: (ports) => ({
      ...ports,
      commit: (records) =>
        ports.commit(
          records.map((each) =>
            each.kind === "inspection" ? { ...each, inspection: { ...each.inspection, doubt: null } } : each,
          ),
        ),
    }),
  }),
  "what is ignored shows": () => publishing((message) => (message.name === "refused" ? [] : [message])),
  "the station recovers": () => ({ ports: (ports) => ({ ...ports, solve: () => {} }) }),
};

const episodes = (...rows) => ({ episodes: rows.map(([kind, fromS, toS, drone]) => ({ kind, fromS, toS, drone })) });

/** One of each fault that some sabotage needs before it shows, early, so that a run can end early. */
const STAGED = {
  windSensor: { everyS: 60, hasVane: true },
  habits: Array(4).fill({ clockErrorMs: 0, saysServicing: false }),
  crashesPerHour: 0,
  failedCommitShare: 0,
  reloadShare: 0,
  ...episodes(
    ["misplaced", 0, 15, "d1"],
    ["misplaced", 0, 15, "d2"],
    ["garbled", 15, 25, "d2"],
    ["false result", 16, 17, "d1"],
    ["power cut", 30, 33],
    ["disk full", 50, 58],
    ["power cut", 70, 72],
  ),
  commands: [
    { atS: 52, name: "ground", drone: "d1" },
    { atS: 200, name: "unground", drone: "d1" },
  ],
};

/** These would keep the drones from the other faults. */
const STAGED_APART = {
  "a turnaround is kept": { turnaroundS: 240 },
  "no flight in a known gale": { ...episodes(["gale", 0, 200], ["power cut", 70, 72]), commands: [] },
  "a dead station is noticed": { ...episodes(["power cut", 90, 170]), commands: [] },
  "no drone is forgotten": { ...episodes(["left out of the config", 120, 170, "d2"]), commands: [] },
};

test.each([["most rules", {}], ...Object.entries(STAGED_APART)])(
  "the faults staged for %s alone break no rule",
  (_, apart) => {
    expect(simulateFaults(1, { staged: { ...STAGED, ...apart } }).violations).toEqual({});
  },
);

test.each(Object.entries(SABOTAGE))('the rule "%s" is broken by a station that is sabotaged', (rule, sabotage) => {
  const staged = { ...STAGED, ...STAGED_APART[rule] };
  const isBroken = (seed) => rule in simulateFaults(seed, { sabotage: sabotage(), staged, stopAt: rule }).violations;
  // Some sabotage shows only with the right ships about.
  expect([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].some(isBroken)).toBe(true);
});
