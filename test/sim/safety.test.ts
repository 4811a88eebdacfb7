import { expect, test } from "vitest";
import { cronSchedule } from "../../src/app/replay/cron-schedule.js";
import { Random } from "../../src/foundation/common/random.js";
import { GeneratedTraffic } from "../../src/sim/generated-traffic.js";
import { ReplaySession } from "../../src/sim/replay.js";
import { BASE, plane, START_MS, settingsWith } from "./waters.js";

const SEEDS = Array.from({ length: Number(process.env.SAFETY_SEEDS ?? 8) }, (_, index) => index + 1);
/** The second base is beyond the reach of any zone. */
const BASES = { b1: { x: 0, y: 0 }, b2: { x: 7000, y: 2000 } };

/** Star-shaped and often concave. Zones may overlap, but none comes within 300 m of a base. */
function drawZone(random) {
  const [bearing, radiusM] = [random.between(0, 2 * Math.PI), random.between(300, 1600)];
  const awayM = radiusM + random.between(300, 3500);
  const corners = 3 + random.below(7);
  return Array.from({ length: corners }, (_, corner) => {
    const [angle, reachM] = [(2 * Math.PI * corner) / corners, radiusM * random.between(0.25, 1)];
    return {
      x: awayM * Math.sin(bearing) + reachM * Math.cos(angle),
      y: awayM * Math.cos(bearing) + reachM * Math.sin(angle),
    };
  });
}

function drawWorld(seed) {
  const random = new Random(seed);
  const zones = Array.from({ length: 1 + random.below(4) }, () => drawZone(random));
  const drones = Array.from({ length: 1 + random.below(3) }, (_, index) => ({
    id: `d${index + 1}`,
    base: index > 0 ? random.pick(["b1", "b2"]) : "b1",
    speedMps: random.between(20, 30),
    enduranceS: random.between(600, 1100),
    reserveS: random.between(30, 200),
    turnaroundS: 30,
  }));
  const wind = { speedMps: random.between(0, 11.5), fromDeg: random.between(0, 360) };
  const [clearanceM, policy] = [random.pick([30, 100, 200]), random.pick(["plan", "nearest"])];
  return { seed, zones, drones, wind, clearanceM, policy };
}

function settingsOf({ zones, drones, wind, clearanceM, policy }) {
  const ringOf = (zone) => [...zone, zone[0]].map((corner) => plane.toLatLon(corner)).map(({ lat, lon }) => [lon, lat]);
  return settingsWith({
    bases: Object.entries(BASES).map(([id, place]) => ({ id, ...plane.toLatLon(place) })),
    drones,
    wind,
    safety: { keepOut: { type: "MultiPolygon", coordinates: zones.map((zone) => [ringOf(zone)]) }, clearanceM },
    planning: { policy, schedule: "*/20 * * * * *" },
  });
}

/** The way that a controller which knows nothing of the zones would fly an order, from `position`. */
function orderedPath(position, { issuedAt, visits, home }) {
  const path = [position];
  for (const { via = [], sample, eta, sogKn, cogDeg, dwellS } of visits) {
    const [start, speedMps, course] = [plane.toPlane(sample), (sogKn * 1852) / 3600, (cogDeg * Math.PI) / 180];
    const after = (timeS) => ({
      x: start.x + timeS * speedMps * Math.sin(course),
      y: start.y + timeS * speedMps * Math.cos(course),
    });
    const sampledS = Math.max(0, Date.parse(issuedAt) - Date.parse(eta)) / 1000;
    path.push(...via.map((place) => plane.toPlane(place)), after(sampledS), after(dwellS));
  }
  return [...path, ...[...(home.via ?? []), home].map((place) => plane.toPlane(place))];
}

/** Flies 25 minutes of traffic. It returns each drone's path second by second, each order's path, and the sorties. */
function fly(world) {
  const { seed, drones } = world;
  const settings = settingsOf(world);
  const [flown, ordered, sorties] = [drones.map(() => []), [], []];
  const placeOf = (drone) => plane.toPlane(session.positionOf(drone));
  const ports = {
    sortie: (sortie) => sorties.push(sortie),
    publish: ({ name, drone, payload }) => name === "order" && ordered.push(orderedPath(placeOf(drone), payload)),
    second: () => drones.map(({ id }, index) => flown[index].push(placeOf(id))),
  };
  const schedule = cronSchedule(settings.planning.schedule);
  const session = new ReplaySession({ settings, startMs: START_MS, seed, schedule, ports });
  const traffic = new GeneratedTraffic({ centre: BASE, startMs: START_MS, seed, shipCount: 14, radiusKm: 8 });
  for (const report of traffic.reportsUntil(START_MS + 25 * 60_000)) session.feed(report);
  session.finish();
  return { flown, ordered, sorties };
}

/** A path that starts outside a zone enters it only by crossing an edge. */
function crossings(paths, zones) {
  const side = (a, b, point) => Math.sign((b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x));
  const edges = zones.flatMap((zone) => zone.map((corner, index) => [corner, zone[(index + 1) % zone.length]]));
  const crosses = (from, to) =>
    edges.some(([a, b]) => side(a, b, from) !== side(a, b, to) && side(from, to, a) !== side(from, to, b));
  return paths.flatMap((path) => path.slice(1).filter((to, index) => crosses(path[index], to)));
}

function faultsOf({ flown, ordered, sorties }, { zones, drones }) {
  const usesReserve = ({ drone, launch, land }) => {
    const { enduranceS, reserveS } = drones.find(({ id }) => id === drone);
    return (Date.parse(land) - Date.parse(launch)) / 1000 > enduranceS - reserveS;
  };
  return {
    flownIntoZones: crossings(flown, zones).length,
    orderedIntoZones: crossings(ordered, zones).length,
    reservesUsed: sorties.filter(usesReserve).length,
  };
}

test.each(SEEDS)("in random traffic, wind and zones, no drone enters a zone or uses its reserve (seed %i)", (seed) => {
  const world = drawWorld(seed);
  const run = fly(world);
  expect(run.sorties.length).toBeGreaterThan(0);
  expect(faultsOf(run, world)).toEqual({ flownIntoZones: 0, orderedIntoZones: 0, reservesUsed: 0 });
  for (const [index, { base }] of world.drones.entries()) {
    const { x, y } = run.flown[index].at(-1);
    expect(Math.hypot(x - BASES[base].x, y - BASES[base].y)).toBeLessThan(2);
  }
});

test("each of those checks fails for a station that is told of no zones and no reserve", () => {
  const faults = [1, 2, 3].map(drawWorld).map((world) => {
    const careless = { ...world, zones: [], drones: world.drones.map((drone) => ({ ...drone, reserveS: 0 })) };
    return faultsOf(fly(careless), world);
  });
  for (const check of Object.keys(faults[0]))
    expect(
      faults.some((each) => each[check] > 0),
      check,
    ).toBe(true);
});
