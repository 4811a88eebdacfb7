import { cronSchedule } from "../../src/app/replay/cron-schedule.js";
import { LocalPlane } from "../../src/foundation/geo/plane.js";
import { ReplaySession } from "../../src/sim/replay.js";
import { settingsSchema } from "../../src/station/contract/settings.js";

export const START_MS = Date.parse("2030-01-01T00:00:00Z");
export const BASE = { lat: -33.03, lon: -71.63 };
export const plane = new LocalPlane(BASE);

/** A config with one drone and short visits. Each section of `overrides` replaces the one here. */
export function configWith(overrides = {}) {
  return {
    bases: [{ id: "b1", ...BASE }],
    area: { radiusKm: 8 },
    drones: [{ id: "d1", base: "b1", enduranceS: 900, reserveS: 60, turnaroundS: 60 }],
    inspection: { dwellS: 30, shipTypes: "any", priority: "equal" },
    ...overrides,
  };
}

export const settingsWith = (overrides = {}) => settingsSchema.parse(configWith(overrides));

/** A class A report, `timeS` after the start, from `x` and `y` metres east and north of the base. */
export function positionReport(mmsi, timeS, { x, y }, sogKn = 10, cogDeg = 90) {
  const timeMs = START_MS + timeS * 1000;
  const motion = { sogKn, cogDeg, headingDeg: cogDeg, turnDegPerMin: 0, navStatus: 0, aisClass: "A" };
  const fix = { ...plane.toLatLon({ x, y }), second: Math.floor(timeMs / 1000) % 60, coarse: false };
  return { kind: "position", timeMs, mmsi, ...motion, ...fix };
}

/** A ship that sails east at 10 knots from `from`, and reports every 10 s. */
export function eastbound(mmsi, from, fromS, toS) {
  return Array.from({ length: Math.floor((toS - fromS) / 10) + 1 }, (_, step) =>
    positionReport(mmsi, fromS + 10 * step, { x: from.x + (10 * step * 18_520) / 3600, y: from.y }),
  );
}

/** A session that keeps all that it publishes, stores and flies, each with the time at which it did. */
export function recordedSession(settings, { seed = 1, second = undefined, aircraft = undefined } = {}) {
  const seen = { published: [], stored: [], sorties: [] };
  let session;
  const stamped = (value) => ({ atMs: session?.nowMs ?? START_MS, ...structuredClone(value) });
  const ports = {
    publish: (message) => seen.published.push(stamped(message)),
    commit: (records) => seen.stored.push(...records.map(stamped)),
    sortie: (sortie) => seen.sorties.push(sortie),
    second,
  };
  const schedule = cronSchedule(settings.planning.schedule);
  session = new ReplaySession({ settings, startMs: START_MS, seed, aircraft, schedule, ports });
  return { session, ...seen };
}

export function replayReports(settings, reports, options = {}) {
  const run = recordedSession(settings, options);
  for (const report of reports) run.session.feed(report);
  run.session.finish();
  return run;
}
