import { bearingDeg, DEGREE_RAD, fromBearing, KNOT_MPS, magnitude, type Vector } from "./vector.js";

/** WGS84 degrees. */
export interface LatLon {
  lat: number;
  lon: number;
}

const EQUATOR_RADIUS_M = 6378137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
/** Past this the plane folds back over the far side of the globe, so places are only pushed outward. */
const FOLD_DEPTH_M = 1_000_000;

/**
 * The plane that touches the WGS84 ellipsoid at `origin`. Distances on it are true to 0.02 % within
 * 100 km, at any latitude and across the date line.
 */
export class LocalPlane {
  private readonly sinLat: number;
  private readonly cosLat: number;
  private readonly axisM: number;
  private readonly heightM: number;

  constructor(readonly origin: LatLon) {
    this.sinLat = Math.sin(origin.lat * DEGREE_RAD);
    this.cosLat = Math.cos(origin.lat * DEGREE_RAD);
    const normalM = normalRadiusM(this.sinLat);
    this.axisM = normalM * this.cosLat;
    this.heightM = normalM * (1 - ECCENTRICITY_SQUARED) * this.sinLat;
  }

  toPlane({ lat, lon }: LatLon): Vector {
    const sinLat = Math.sin(lat * DEGREE_RAD);
    const normalM = normalRadiusM(sinLat);
    const axisM = normalM * Math.cos(lat * DEGREE_RAD);
    const lonRad = (lon - this.origin.lon) * DEGREE_RAD;
    const outM = axisM * Math.cos(lonRad) - this.axisM;
    const upAxisM = normalM * (1 - ECCENTRICITY_SQUARED) * sinLat - this.heightM;
    const point = { x: axisM * Math.sin(lonRad), y: upAxisM * this.cosLat - outM * this.sinLat };
    const depthM = -(outM * this.cosLat + upAxisM * this.sinLat);
    return depthM < FOLD_DEPTH_M ? point : fromBearing(bearingDeg(point), Math.hypot(point.x, point.y, depthM));
  }

  /** The inverse of `toPlane`, for points within 3,000 km. */
  toLatLon({ x, y }: Vector): LatLon {
    // Drops the point along the origin's vertical until it meets the ellipsoid: a quadratic in the drop.
    const squash = 1 / (1 - ECCENTRICITY_SQUARED);
    const outM = this.axisM - y * this.sinLat;
    const upAxisM = this.heightM + y * this.cosLat;
    const a = this.cosLat ** 2 + squash * this.sinLat ** 2;
    const halfB = outM * this.cosLat + squash * upAxisM * this.sinLat;
    const c = outM ** 2 + x ** 2 + squash * upAxisM ** 2 - EQUATOR_RADIUS_M ** 2;
    const dropM = c / (halfB + Math.sqrt(Math.max(0, halfB ** 2 - a * c)));
    const surfaceOutM = outM - dropM * this.cosLat;
    const lat = Math.atan2(squash * (upAxisM - dropM * this.sinLat), Math.hypot(surfaceOutM, x)) / DEGREE_RAD;
    return { lat, lon: wrapDeg(this.origin.lon + Math.atan2(x, surfaceOutM) / DEGREE_RAD) };
  }

  /** Velocity on the plane of something at `at` with that speed and course over ground. */
  toVelocity(at: LatLon, sogKn: number, cogDeg: number): Vector {
    return fromBearing(cogDeg - this.convergenceDeg(at), sogKn * KNOT_MPS);
  }

  toCourse(at: LatLon, velocity: Vector): { sogKn: number; cogDeg: number } {
    const cogDeg = (bearingDeg(velocity) + this.convergenceDeg(at) + 360) % 360;
    return { sogKn: magnitude(velocity) / KNOT_MPS, cogDeg };
  }

  /** True north leans away from the plane's north: by half a degree 20 km east of an origin at 70°N. */
  private convergenceDeg({ lat, lon }: LatLon): number {
    return wrapDeg(lon - this.origin.lon) * Math.sin(((lat + this.origin.lat) / 2) * DEGREE_RAD);
  }
}

function normalRadiusM(sinLat: number): number {
  return EQUATOR_RADIUS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLat * sinLat);
}

/** An angle or a longitude brought into [-180, 180). */
export function wrapDeg(angleDeg: number): number {
  return angleDeg - 360 * Math.floor((angleDeg + 180) / 360);
}
