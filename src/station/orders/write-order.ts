import { roundTo } from "../../foundation/common/numbers.js";
import { isoTime } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { bearingDeg, magnitude, type Vector } from "../../foundation/geo/vector.js";
import type { Order, Visit } from "../../foundation/protocol/messages.js";
import type { Drone } from "../fleet/drone.js";
import type { Route, RouteVisit } from "../fleet/route.js";
import type { StationParts } from "../parts.js";

export function writeOrder(
  nowMs: number,
  drone: Drone,
  orderId: string,
  route: Route,
  { site, settings, weather }: StationParts,
): Order {
  const place = (point: Vector): LatLon => {
    const { lat, lon } = site.plane.toLatLon(point);
    return { lat: roundTo(lat, 6), lon: roundTo(lon, 6) };
  };
  const via = (points: Vector[]): { via?: LatLon[] } => (points.length > 0 ? { via: points.map(place) } : {});
  const writeVisit = (visit: RouteVisit): Visit => {
    const at = place(visit.at);
    const { sogKn, cogDeg } = site.plane.toCourse(at, visit.velocity);
    return {
      mmsi: visit.mmsi,
      eta: isoTime(visit.etaMs),
      ...at,
      sogKn: roundTo(sogKn, 2),
      cogDeg: roundTo(cogDeg, 1) % 360,
      dwellS: settings.inspection.dwellS,
      ...via(visit.via),
      sample: { ...place(visit.sample), heightM: settings.inspection.sampleHeightM },
    };
  };

  // The drone's own count matters after a database is restored from a backup.
  const state = drone.sighting?.state;
  const lastRevision = Math.max(
    drone.sortie?.order?.revision ?? 0,
    state?.orderId === orderId ? (state.revision ?? 0) : 0,
  );
  // Coming home is always safe, so it must get through to a drone whose clock is ahead.
  const graceMs = route.visits.length === 0 ? Math.max(0, drone.clockOffsetMs ?? 0) : 0;
  return {
    orderId,
    revision: lastRevision + 1,
    issuedAt: isoTime(nowMs),
    expiresAt: isoTime(nowMs + settings.safety.orderLifetimeS * 1000 + graceMs),
    launchAt: isoTime(route.launchMs),
    visits: route.visits.map(writeVisit),
    home: { ...drone.home, eta: isoTime(route.landMs), ...via(route.homeVia) },
    cruiseHeightM: drone.cruiseHeightM,
    wind: {
      speedMps: roundTo(magnitude(weather.velocity), 2),
      fromDeg: roundTo(bearingDeg(weather.velocity) + 180, 1) % 360,
    },
  };
}
