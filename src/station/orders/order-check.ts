import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { advance, distanceM, subtract, type Vector } from "../../foundation/geo/vector.js";
import { type Order, orderSchema, type Visit } from "../../foundation/protocol/messages.js";
import type { Site } from "../site/site.js";
import { hullObjection } from "./hull-check.js";

// The last check before an order is stored. It reads the order as a drone would, and shares no
// geometry or timing with the planner, so that one mistake can't pass both.

export interface Flight {
  nowMs: number;
  clock: Pick<ClockReader, "read">;
  from: Vector;
  base: Vector;
  speedMps: number;
  /** Flight time left, less the reserve. */
  leftS: number;
  wind: Vector;
}

export interface Objection {
  /** The visit to drop. Null if the order has none, and its way home is at fault. */
  mmsi: number | null;
  text: string;
}

/** An eta may be this much sooner than the drone can make it. */
const ETA_SLACK_MS = 5000;
/** Places in an order are rounded, and a ship may be met on the very edge of the area. */
const AREA_SLACK_M = 25;

export function checkOrder(order: Order, flight: Flight, site: Site): Objection | null {
  const lastShip = order.visits.at(-1)?.mmsi ?? null;
  if (!orderSchema.safeParse(order).success) return { mmsi: lastShip, text: "it is not a valid message" };
  const tooHigh = order.visits.find(
    ({ sample }) => Math.max(sample?.heightM ?? 0, order.cruiseHeightM ?? 0) > site.ceilingM,
  );
  if (tooHigh) return { mmsi: tooHigh.mmsi, text: "it goes above the ceiling" };
  const startMs = Math.max(flight.nowMs, flight.clock.read(order.launchAt));
  let progress = { at: flight.from, timeMs: startMs };
  for (const [index, visit] of order.visits.entries()) {
    const repeated = order.visits.findIndex(({ mmsi }) => mmsi === visit.mmsi) < index;
    const next = repeated ? "it is visited twice" : checkVisit(visit, progress, index === 0, flight, site);
    if (typeof next === "string") return { mmsi: visit.mmsi, text: next };
    const nearShip = hullObjection(order, visit, site.plane, flight.nowMs, (time) => flight.clock.read(time));
    if (nearShip) return { mmsi: visit.mmsi, text: nearShip };
    progress = next;
  }

  const path = [progress.at, ...onPlane(order.home.via, site), site.plane.toPlane(order.home)];
  if (distanceM(path[path.length - 1], flight.base) > 1)
    return { mmsi: lastShip, text: "it doesn't end at the drone's base" };
  // With no visits left there is nothing to give up: however short the battery, home is the best order.
  if (lastShip === null) {
    // A zone that has closed over the base can't be avoided.
    const keepOut = site.shape.keepOut.filter((ring) => !encloses(ring, flight.base));
    return entersZone(path, { shape: { keepOut } }, true)
      ? { mmsi: null, text: "the way home crosses a keep-out zone" }
      : null;
  }
  if (entersZone(path, site, false)) return { mmsi: lastShip, text: "the way home crosses a keep-out zone" };
  if (leavesRange(path, flight, site)) return { mmsi: lastShip, text: "the way home leaves radio range" };
  const landMs = Math.max(progress.timeMs + flightMs(path, flight), flight.clock.read(order.home.eta));
  return landMs - startMs <= flight.leftS * 1000
    ? null
    : { mmsi: lastShip, text: "it lands with less than the reserve" };
}

interface Progress {
  at: Vector;
  timeMs: number;
}

/** Where and when the visit ends, or what is wrong with it. */
function checkVisit(
  visit: Visit,
  { at, timeMs }: Progress,
  isFirst: boolean,
  flight: Flight,
  site: Site,
): Progress | string {
  const etaMs = flight.clock.read(visit.eta);
  const endMs = etaMs + visit.dwellS * 1000;
  const velocity = site.plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
  const underWay = isFirst && etaMs <= Math.ceil(flight.nowMs);
  const startMs = underWay ? flight.nowMs : etaMs;
  const via = onPlane(visit.via, site);
  const ship = site.plane.toPlane(visit);
  const sample = site.plane.toPlane(visit.sample ?? visit);
  const end = advance(sample, velocity, visit.dwellS);

  const path = [at, ...via, advance(sample, velocity, (startMs - etaMs) / 1000), end];
  if (entersZone(path, site, isFirst)) return "it crosses a keep-out zone";
  if (leavesRange(path, flight, site)) return "it leaves radio range";
  if (!(distanceM(velocity, flight.wind) <= flight.speedMps)) return "the drone can't keep up with the ship";

  if (underWay) return { at: end, timeMs: Math.max(flight.nowMs, endMs) };
  if (!isInArea(ship, site)) return "the meeting is outside the area";
  const lateMs = timeMs + flightMs([at, ...via, sample], flight) - etaMs;
  return lateMs <= ETA_SLACK_MS ? { at: end, timeMs: endMs + Math.max(0, lateMs) } : "the drone can't be there in time";
}

function onPlane(places: LatLon[] | undefined, site: Site): Vector[] {
  return (places ?? []).map((place) => site.plane.toPlane(place));
}

/** By the wind triangle: the drone crabs to cancel the crosswind, and the rest of its airspeed carries it on. */
function flightMs(path: Vector[], { speedMps, wind }: Flight): number {
  let totalS = 0;
  for (let index = 1; index < path.length; index++) {
    const lengthM = distanceM(path[index], path[index - 1]);
    if (lengthM === 0) continue;
    const leg = subtract(path[index], path[index - 1]);
    const tailMps = (wind.x * leg.x + wind.y * leg.y) / lengthM;
    const crossMps = (wind.x * leg.y - wind.y * leg.x) / lengthM;
    const groundMps = tailMps + Math.sqrt(speedMps ** 2 - crossMps ** 2);
    totalS += groundMps > 0 ? lengthM / groundMps : Number.POSITIVE_INFINITY;
  }
  return totalS * 1000;
}

function leavesRange(path: Vector[], flight: Flight, site: Site): boolean {
  return path.slice(1).some((point) => distanceM(point, flight.base) > site.radioRangeM + 1);
}

/** With `mayEscape`, a drone that is already inside a zone may cross that zone on its first leg. */
export function entersZone(
  path: Vector[],
  site: { shape: Pick<Site["shape"], "keepOut"> },
  mayEscape: boolean,
): boolean {
  return site.shape.keepOut.some((ring) => {
    const legs = mayEscape && encloses(ring, path[0]) ? path.slice(1) : path;
    return legs.some((point, index) => encloses(ring, point) || (index > 0 && crosses(ring, legs[index - 1], point)));
  });
}

function isInArea(point: Vector, { shape }: Site): boolean {
  const nudges = [-AREA_SLACK_M, 0, AREA_SLACK_M].flatMap((x) =>
    [-AREA_SLACK_M, 0, AREA_SLACK_M].map((y) => ({ x, y })),
  );
  const inside = (near: Vector): boolean =>
    shape.circles.some(({ centre, radiusM }) => distanceM(near, centre) <= radiusM) ||
    shape.polygons.some(({ outline, holes }) => encloses(outline, near) && !holes.some((hole) => encloses(hole, near)));
  return inside(point) || nudges.some((nudge) => inside(advance(point, nudge, 1)));
}

/** Positive if `point` is left of the line from `a` to `b`. */
function side(a: Vector, b: Vector, point: Vector): number {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

/** By winding number. */
function encloses(ring: Vector[], point: Vector): boolean {
  let winding = 0;
  for (const [index, a] of ring.entries()) {
    const b = ring[(index + 1) % ring.length];
    if (a.y <= point.y && b.y > point.y && side(a, b, point) > 0) winding++;
    if (a.y > point.y && b.y <= point.y && side(a, b, point) < 0) winding--;
  }
  return winding !== 0;
}

function crosses(ring: Vector[], from: Vector, to: Vector): boolean {
  return ring.some((a, index) => {
    const b = ring[(index + 1) % ring.length];
    return side(from, to, a) > 0 !== side(from, to, b) > 0 && side(a, b, from) > 0 !== side(a, b, to) > 0;
  });
}
