import { DAY_MS, isoTime } from "../../../src/foundation/common/time.js";

export const START_MS = Date.UTC(2025, 0, 1);
export const onDay = (day) => isoTime(START_MS + day * DAY_MS);

export function plan(planId, day = 0, shipCount = 2) {
  const ships = Array.from({ length: shipCount }, (_, index) => ({
    mmsi: 200_000_000 + ((planId * 7919 + index * 104_729) % 99_999_999),
    chosen: index === 0,
    value: 1,
    reason: "no drone has time",
  }));
  const sorties = [{ drone: "d1", launchAt: onDay(day), landAt: onDay(day + 0.01), visits: [] }];
  return { kind: "plan", plan: { planId, time: onDay(day), policy: "plan", sorties, ships } };
}

export function sortie(orderId, day = 0, closed = false) {
  const times = { openedAt: onDay(day), launchedAt: onDay(day), closedAt: closed ? onDay(day + 0.01) : null };
  return { kind: "sortie", sortie: { orderId, drone: "d1", ...times, recalled: null } };
}

export function order(orderId, revision) {
  const times = { issuedAt: onDay(0), expiresAt: onDay(0.001), launchAt: onDay(0) };
  const home = { lat: 54, lon: 12, eta: onDay(0.01) };
  return { kind: "order", drone: "d1", planId: 1, order: { orderId, revision, ...times, visits: [], home } };
}

export function ack(orderId, revision) {
  return { kind: "ack", drone: "d1", time: onDay(0), ack: { orderId, revision, accepted: true } };
}

export function inspection(resultId, day = 0, changes = {}) {
  const ship = { mmsi: 211000001, name: "Ø'; DROP TABLE", imo: 9000001, shipType: 70, lat: -33.1, lon: -71.7 };
  const reading = { so2Ppb: 10, co2Ppm: 40, sulphurPercent: 0.058, limitPercent: 0.1, uncertaintyPercent: 0.08 };
  const result = { resultId, drone: "d1", orderId: "s1", time: onDay(day), receivedAt: onDay(day), outcome: "sampled" };
  return {
    kind: "inspection",
    inspection: {
      ...result,
      ...ship,
      ...{ callSign: null, lengthM: null, beamM: null, destination: null, eta: null },
      ...reading,
      verdict: "compliant",
      doubt: null,
      cause: null,
      noxPpbPerPpm: null,
      hasEvidence: false,
      simulated: true,
      ...changes,
    },
  };
}

/** Two visits under one result id. */
export const SUSPECTS = [211000004, 211000005].map((mmsi) => inspection("r2", 0, { mmsi, verdict: "suspect" }));
export const CONTROLS = { paused: true, grounded: ["d2"], ignored: [211000002], requested: [] };
export const SHARED = { station: "next", mmsi: 211000003, time: onDay(0), verdict: "suspect", simulated: false };

/** One record of every kind. The fixture of each schema version holds these. */
export const ONE_OF_EACH = [
  plan(7),
  sortie("s1", 0, true),
  order("s1", 1),
  sortie("s2"),
  order("s2", 1),
  order("s2", 2),
  ack("s2", 2),
  inspection("r1"),
  ...SUSPECTS,
  { ...SUSPECTS[0], kind: "alerted" },
  { kind: "shared", inspection: SHARED },
  { kind: "command", time: onDay(0), origin: "test", command: { name: "pause" } },
  { kind: "controls", controls: CONTROLS },
];
