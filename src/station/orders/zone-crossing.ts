import type { Geozone } from "../../foundation/geo/geozones.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { advance, type Vector } from "../../foundation/geo/vector.js";
import type { Order } from "../../foundation/protocol/messages.js";
import type { Site } from "../site/site.js";
import { entersZone } from "./order-check.js";

/** Whether an order runs into a closed zone that is not among those that it `knew`. */
export function runsIntoZone(order: Order, from: Vector, site: Site, knew: readonly Geozone[]): boolean {
  const keepOut = site.shape.keepOut.filter((_, index) => !knew.includes(site.closedZones[index]));
  const project = (places: LatLon[] = []): Vector[] => places.map((place) => site.plane.toPlane(place));
  const visited = order.visits.flatMap((visit) => {
    const start = site.plane.toPlane(visit.sample ?? visit);
    const velocity = site.plane.toVelocity(visit, visit.sogKn, visit.cogDeg);
    return [...project(visit.via), start, advance(start, velocity, visit.dwellS)];
  });
  return entersZone(
    [from, ...visited, ...project([...(order.home.via ?? []), order.home])],
    { shape: { keepOut } },
    false,
  );
}
