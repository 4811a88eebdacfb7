import { roundTo } from "../../foundation/common/numbers.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { DAY_MS } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { type Vector, windOf } from "../../foundation/geo/vector.js";
import type { Order, Visit } from "../../foundation/protocol/messages.js";
import type { Drone } from "../fleet/drone.js";
import type { Route, RouteVisit } from "../fleet/route.js";
import type { Site } from "../site/site.js";
import type { Departure } from "./build-route.js";
import type { Briefing } from "./ship-briefing.js";

/** Coming home is always safe, so that order must not expire, whatever the drone's clock says. */
const COME_HOME_LIFE_MS = 5 * 365 * DAY_MS;

export function writeOrder(
  { nowMs, drone, site, wind, turn }: Departure,
  orderId: string,
  route: Route,
  { ships, visits: briefed }: Briefing,
  clock: ClockReader,
): Order {
  const { settings } = site;
  const place = (point: Vector): LatLon => {
    const { lat, lon } = site.plane.toLatLon(point);
    return { lat: roundTo(lat, 6), lon: roundTo(lon, 6) };
  };
  const via = (points: Vector[]): { via?: LatLon[] } => (points.length > 0 ? { via: points.map(place) } : {});
  const writeVisit = (visit: RouteVisit, index: number): Visit => {
    const { heightM, ...search } = briefed[index];
    const at = place(visit.at);
    const { sogKn, cogDeg } = site.plane.toCourse(at, visit.velocity);
    return {
      mmsi: visit.mmsi,
      eta: clock.write(visit.etaMs),
      ...at,
      sogKn: roundTo(sogKn, 2),
      cogDeg: roundTo(cogDeg, 1) % 360,
      dwellS: settings.inspection.dwellS,
      ...via(visit.via),
      sample: { ...place(visit.sample), heightM },
      ...search,
    };
  };

  return {
    ...headOf(nowMs, drone, orderId, route.visits.length === 0, site, clock),
    launchAt: clock.write(route.launchMs),
    visits: route.visits.map(writeVisit),
    home: { ...drone.home, eta: clock.write(route.landMs), ...via(route.homeVia), ...(turn && { turn }) },
    ...heightsOf(drone, site),
    wind: windOf(wind),
    ...(ships && { ships }),
  };
}

/** An order to come home that rests on no geometry, no wind and no ship. */
export function writeBareOrder(
  { nowMs, drone, site, turn }: Pick<Departure, "nowMs" | "drone" | "site" | "turn">,
  orderId: string,
  clock: ClockReader,
): Order {
  const head = headOf(nowMs, drone, orderId, true, site, clock);
  const home = { ...drone.home, eta: head.issuedAt, ...(turn && { turn }) };
  return { ...head, launchAt: head.issuedAt, visits: [], home, ...heightsOf(drone, site) };
}

/** A sortie keeps its layer even if the ceiling has been lowered since it left. */
function heightsOf({ cruiseHeightM }: Drone, site: Site): Pick<Order, "cruiseHeightM" | "ceilingM"> {
  return { cruiseHeightM, ceilingM: Math.max(site.ceilingM, cruiseHeightM) };
}

function headOf(
  nowMs: number,
  drone: Drone,
  orderId: string,
  isComeHome: boolean,
  { settings }: Site,
  clock: ClockReader,
): Pick<Order, "orderId" | "revision" | "issuedAt" | "expiresAt"> {
  // The drone's own count matters after a database is restored from a backup.
  const held = [drone.sighting, drone.untimely].map((word) =>
    word?.state.orderId === orderId ? (word.state.revision ?? 0) : 0,
  );
  const lastRevision = Math.max(drone.sortie?.revisions.order?.revision ?? 0, ...held);
  const graceMs = isComeHome ? COME_HOME_LIFE_MS + Math.max(0, drone.clockOffsetMs ?? 0) : 0;
  return {
    orderId,
    revision: lastRevision + 1,
    issuedAt: clock.write(nowMs),
    expiresAt: clock.write(nowMs + settings.safety.orderLifetimeS * 1000 + graceMs),
  };
}
