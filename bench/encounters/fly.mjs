// Flies one encounter: the real station and the real pilot, joined without a broker and stepped without a clock.
import { Pilot } from "../../dist/drone/pilot/pilot.js";
import { REAL_TOLERANCES } from "../../dist/drone/pilot/types.js";
import { LocalPlane } from "../../dist/foundation/geo/plane.js";
import { settingsSchema } from "../../dist/station/contract/settings.js";
import { planSorties, replayStop } from "../../dist/station/planning/plan.js";
import { Station } from "../../dist/station/station.js";

const BASE = { lat: 43.2, lon: -9.4 };
const START_MS = Date.parse("2030-06-01T12:00:00Z");
const STEP_S = 0.25;
const LONGEST_S = 1500;
/** A drone is at a ship while it is within this of the hull. */
export const AT_SHIP_M = 150;

/**
 * Ends once the first ship has a figure, or the station has given it up. `each` is called at every step, `sniff` may tamper
 * with the sensor's samples or be null for a sensor that only averages, and `isOver` replaces the usual end.
 * With `asFirstRelease`, orders and states lose the fields that release 0.1.0 didn't have.
 */
export function flyEncounter(world, { config, each, sniff = (sample) => sample, isOver, asFirstRelease } = {}) {
  const plane = new LocalPlane(BASE);
  const [target] = world.ships;
  const settings = settingsSchema.parse({
    bases: [{ id: "b1", ...BASE }],
    area: { radiusKm: 9 },
    drones: [{ id: "d1", base: "b1", ...world.handling }],
    wind: world.shoreWind,
    ...config,
    inspection: { shipTypes: [target.type], priority: "equal", ...config?.inspection },
  });
  const run = { timeS: 0, atShipS: 0, samplingS: 0, inspections: [], evidence: [], orders: [], notices: [] };
  const pending = [];
  const ports = {
    commit(records) {
      for (const { kind, inspection, evidence, order } of records) {
        if (kind === "order") run.orders.push(order);
        if (kind !== "inspection") continue;
        run.inspections.push(inspection);
        run.evidence.push(evidence);
      }
    },
    notify: (notice) => run.notices.push(notice),
    publish: (message) => pending.push(message),
    solve: (request) => pending.push(request),
  };
  const station = new Station({ settings, nowMs: START_MS, seed: 1, ports });
  const airframe = { ...settings.drones[0], ...REAL_TOLERANCES, base: BASE, linkLossS: 30, simulated: true, seed: 1 };
  const pilot = new Pilot({ ...airframe, sniffer: sniff ? world.dataSheet : undefined });
  Object.assign(run, { station, pilot, nowMs: START_MS });

  const tell = (event) => station.handle(run.nowMs, event);
  const carried = (message) => (asFirstRelease ? JSON.parse(JSON.stringify(message, withoutLaterFields)) : message);
  const exchange = () => {
    for (const visit of pilot.takeFinished()) pilot.reporter.result(run.nowMs, visit, visit.finding ?? {});
    for (const message of pilot.reporter.take()) tell({ kind: "drone", drone: "d1", message: carried(message) });
    const next = pending.shift();
    if (!next) return;
    if (!next.topic) tell({ kind: "planned", requestId: next.id, answer: planSorties(next, replayStop(next)) });
    else if (next.name === "order") pilot.receiveOrder(run.nowMs, carried(next).payload);
    else if (next.name === "airspace") pilot.receiveAirspace(next.payload);
    else if (next.name === "receipt") pilot.reporter.unconfirmed.confirm(next.payload.resultId);
    exchange();
  };
  tell({ kind: "link", up: true });

  const hasFigure = () => run.inspections.some(({ sulphurPercent }) => sulphurPercent !== null);
  isOver ??= () => hasFigure() || run.inspections.length >= settings.inspection.maxAttempts;
  while (run.timeS < LONGEST_S && !isOver(run)) {
    run.timeS += STEP_S;
    run.nowMs = START_MS + run.timeS * 1000;
    world.step(pilot.guidance, run.timeS, STEP_S);
    const sample = sniff?.(world.sniff(), run);
    pilot.update(run.nowMs, { ...world.situation(), sample });
    if (world.gapM() <= AT_SHIP_M) run.atShipS += STEP_S;
    if (pilot.status === "sampling") run.samplingS += STEP_S;
    if (Number.isInteger(run.timeS)) {
      for (const [ship, fix] of world.fixes(run.timeS)) {
        for (const report of reportsOf(ship, fix, plane, run.nowMs)) tell({ kind: "report", report });
      }
      tell({ kind: "tick" });
      if (run.timeS % 10 === 1) tell({ kind: "replan" });
    }
    exchange();
    each?.(run);
  }
  return run;
}

function withoutLaterFields(key, value) {
  return ["ships", "plume", "keepsClear"].includes(key) || (key === "heightM" && "status" in this) ? undefined : value;
}

/** Rounded as AIS rounds them. */
function reportsOf({ mmsi, type, lengthM, beamM, bridge }, fix, plane, timeMs) {
  const size = { lengthM, beamM, toSternM: bridge * lengthM, toPortM: beamM / 2 };
  const tenths = (value) => Math.round(value * 10) / 10;
  const motion = {
    sogKn: tenths(fix.sogKn),
    cogDeg: tenths(fix.cogDeg) % 360,
    headingDeg: Math.round(fix.headingDeg) % 360,
  };
  const rest = { turnDegPerMin: null, navStatus: 0, aisClass: "A", second: (timeMs / 1000) % 60, coarse: false };
  const whole = Object.fromEntries(Object.entries(size).map(([key, value]) => [key, Math.round(value)]));
  return [
    { kind: "static", timeMs, mmsi, name: null, imo: null, callSign: null, shipType: type, ...whole },
    { kind: "position", timeMs, mmsi, ...plane.toLatLon(fix), ...motion, ...rest },
  ];
}
