import type { LatLon } from "../../foundation/geo/plane.js";
import { advance, distanceM, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { Route } from "../fleet/route.js";
import type { Site } from "../site/site.js";
import { endsWithWaypoints } from "./build-route.js";
import { entersZone } from "./order-check.js";

// An order to come home is written for one place, and may reach the drone at another.

/** The spacing at which a silent drone's possible positions are tried against the zones. */
const PROBE_M = 100;

/** The corners of the order's whole way, less its two ends. */
function cornersOf(order: Order, site: Site): Vector[] {
  const project = (places: LatLon[] = []): Vector[] => places.map((place) => site.plane.toPlane(place));
  const visited = order.visits.flatMap((visit) => {
    const start = site.plane.toPlane(visit.sample ?? visit);
    const end = advance(start, site.plane.toVelocity(visit, visit.sogKn, visit.cogDeg), visit.dwellS);
    return [...project(visit.via), start, end];
  });
  return [...visited, ...project(order.home.via)];
}

/** Whether an order runs into a closed zone that is not among those that it `knew`. */
export function runsIntoZone(order: Order, from: Vector, site: Site, knew: Site["closedZones"]): boolean {
  const keepOut = site.shape.keepOut.filter((_, index) => !knew.includes(site.closedZones[index]));
  return entersZone([from, ...cornersOf(order, site), site.plane.toPlane(order.home)], { shape: { keepOut } }, false);
}

/** Whether the first leg of `route` is clear of the zones from wherever `order` may have taken the drone. */
export function isClearFromAllOf(order: Order, route: Route, base: Vector, site: Site): boolean {
  const corners = [route.from, ...cornersOf(order, site), base];
  const first = route.homeVia[0] ?? base;
  return corners.slice(1).every((to, index) => {
    const from = corners[index];
    const steps = Math.max(1, Math.ceil(distanceM(from, to) / PROBE_M));
    for (let step = 0; step <= steps; step++) {
      if (entersZone([advance(from, subtract(to, from), step / steps), first], site, false)) return false;
    }
    return true;
  });
}

/** Whether a drone that was sent home is not on that way, and has a zone between itself and the start of it. */
export function isCutOff(sent: Route, fresh: Route, base: Vector, site: Site): boolean {
  if (sent.visits.length > 0 || endsWithWaypoints(sent.homeVia, fresh.homeVia)) return false;
  return entersZone([fresh.from, sent.homeVia[0] ?? base], site, true);
}
