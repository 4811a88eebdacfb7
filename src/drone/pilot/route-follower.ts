import { distanceM, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Air } from "./intercept.js";
import { type Leg, meetingMs, pathS, pointAt, type Route } from "./mission-legs.js";
import type { Guidance } from "./types.js";
import type { Zones } from "./zones.js";

/** Within this the aircraft is given the moving point itself: an autopilot brakes for one at rest, and never closes. */
const CLOSING_M = 200;
const LOOK_AHEAD_MS = 2000;
/** A dwell spent mostly further than this from its point is no visit. Revisions move the point by less. */
const ASTRAY_M = 500;
const PATH_INTERVAL_MS = 900;
/** For this long a revision may still list a waypoint that was passed while it was on its way. */
const PASSED_MEMORY_MS = 30_000;
const SAME_WAYPOINT_M = 5;

export interface Moment {
  timeMs: number;
  position: Vector;
}

export interface Surroundings extends Moment {
  air: Air;
  zones: Zones;
  arrivalM: number;
}

interface Dwell {
  sinceMs: number;
  path: Moment[];
  /** How many points of the path were far from the sampling point. */
  astray: number;
}

export type VisitListener = (mmsi: number, completed: boolean, path: Moment[]) => void;

/** Follows a route: which point to steer for, and when each dwell starts and ends. */
export class RouteFollower {
  /** The aircraft is over home and coming down. */
  landing = false;
  private dwell?: Dwell;
  private readonly visitEndedMs = new Map<number, number>();
  /** `mmsi` is the ship that the waypoint led to: the same corner may be rounded again on the way back. */
  private passed: (Moment & { mmsi: number | undefined })[] = [];

  constructor(
    public route: Route,
    private readonly onVisitEnd: VisitListener,
  ) {}

  get leg(): Leg | undefined {
    return this.route.legs[0];
  }

  get sampling(): boolean {
    return this.dwell !== undefined;
  }

  /** When the dwell under way began, if `route` carries on with it. */
  dwellSinceMs(route: Route): number | undefined {
    return route.legs[0]?.mmsi === this.leg?.mmsi ? this.dwell?.sinceMs : undefined;
  }

  /** When the next dwell may start, or this one ends. */
  get dueMs(): number {
    if (!this.leg) return Number.POSITIVE_INFINITY;
    return this.dwell ? this.dwell.sinceMs + this.leg.dwellMs : this.leg.opensMs;
  }

  /** Takes out of a revision what was flown while it was on its way. */
  dropFlown(route: Route, nowMs: number): void {
    route.legs = route.legs.filter(
      ({ mmsi, etaMs }, index) =>
        (index === 0 && this.dwell && mmsi === this.leg?.mmsi) ||
        etaMs > (this.visitEndedMs.get(mmsi) ?? Number.NEGATIVE_INFINITY),
    );
    const next = route.legs.at(0);
    const via = next?.via ?? route.homeVia;
    const recent = this.passed.filter(({ mmsi, timeMs }) => mmsi === next?.mmsi && nowMs - timeMs < PASSED_MEMORY_MS);
    const wasPassed = (point: Vector): boolean =>
      recent.some(({ position }) => distanceM(position, point) < SAME_WAYPOINT_M);
    via.splice(0, via.findLastIndex(wasPassed) + 1);
  }

  revise(route: Route, now: Moment): void {
    if (this.dwell && this.dwellSinceMs(route) === undefined) this.endVisit(now, false);
    this.route = route;
  }

  /** Gives up the remaining visits, for the usual way home or, if that takes over `withinS`, the shortest. */
  turnHome(now: Surroundings, withinS: number): void {
    const { home } = this.route;
    const usual = now.zones.wayHome(now.position, home);
    const fits = pathS(now.position, [...usual, home], now.air) <= withinS;
    const homeVia = fits ? usual : now.zones.shortestWayHome(now.position, home);
    this.revise({ ...this.route, legs: [], homeVia }, now);
  }

  steer(now: Surroundings): Guidance {
    for (let leg = this.leg; leg; leg = this.leg) {
      const guidance = this.dwell ? this.sample(leg, this.dwell, now) : this.approach(leg, now);
      if (guidance) return guidance;
    }
    return this.comeHome(now);
  }

  /** Undefined once the visit is over. */
  private sample(leg: Leg, dwell: Dwell, now: Surroundings): Guidance | undefined {
    const { timeMs, position, zones } = now;
    const { path } = dwell;
    const over = timeMs >= this.dueMs;
    const ahead = pointAt(leg, Math.min(timeMs + LOOK_AHEAD_MS, this.dueMs));
    if (over || !zones.isClear(ahead) || !zones.isOpen(position, ahead)) {
      this.endVisit(now, over && dwell.astray <= path.length / 2);
      return undefined;
    }
    if (timeMs - path[path.length - 1].timeMs >= PATH_INTERVAL_MS) {
      path.push({ timeMs, position });
      if (distanceM(position, pointAt(leg, timeMs)) > ASTRAY_M) dwell.astray++;
    }
    return follow(leg, timeMs);
  }

  /** Undefined once sampling starts or the visit is given up. */
  private approach(leg: Leg, now: Surroundings): Guidance | undefined {
    const { timeMs, position, air, zones } = now;
    const waypoint = this.nextWaypoint(leg.via, now);
    if (waypoint) return this.cruiseTo(waypoint);

    const gapM = timeMs >= leg.opensMs ? distanceM(position, pointAt(leg, timeMs)) : Number.POSITIVE_INFINITY;
    if (gapM <= now.arrivalM) {
      this.dwell = { sinceMs: timeMs, path: [{ timeMs, position }], astray: 0 };
      return undefined;
    }
    const meetMs = meetingMs(leg, position, timeMs, air);
    const meeting = pointAt(leg, meetMs);
    const detour = Number.isFinite(meetMs) && zones.isClear(meeting) ? zones.detour(position, meeting) : null;
    if (!detour) {
      // The point is in a zone, or outruns the aircraft. A revision may yet mend that.
      if (timeMs < leg.etaMs + leg.dwellMs) return this.cruiseTo(position);
      this.endVisit(now, false);
      return undefined;
    }
    leg.via = detour;
    if (detour.length > 0) return this.cruiseTo(detour[0]);
    const closing = gapM <= CLOSING_M && zones.isOpen(position, pointAt(leg, timeMs));
    if (closing) return follow(leg, timeMs);
    const near = distanceM(position, meeting) <= CLOSING_M;
    return { kind: "fly", at: meeting, velocity: ZERO, heightM: near ? leg.heightM : this.route.cruiseHeightM };
  }

  private comeHome(now: Surroundings): Guidance {
    const { home, homeVia, cruiseHeightM } = this.route;
    if (!this.landing) {
      const waypoint = this.nextWaypoint(homeVia, now);
      if (waypoint) return this.cruiseTo(waypoint);
      homeVia.push(...now.zones.wayHome(now.position, home));
      if (distanceM(now.position, home) > now.arrivalM) return this.cruiseTo(homeVia[0] ?? home);
      this.landing = true;
    }
    return { kind: "land", at: home, velocity: ZERO, heightM: cruiseHeightM };
  }

  /** Takes off `via` what is reached or can't be, and puts in a detour if a zone is in the way of the next. */
  private nextWaypoint(via: Vector[], { timeMs, position, zones, arrivalM }: Surroundings): Vector | undefined {
    for (; via.length > 0; via.shift()) {
      if (distanceM(position, via[0]) <= Math.min(arrivalM, zones.cornerM)) {
        this.passed = this.passed.filter((each) => timeMs - each.timeMs < PASSED_MEMORY_MS);
        this.passed.push({ timeMs, position: via[0], mmsi: this.leg?.mmsi });
        continue;
      }
      const detour = zones.detour(position, via[0]);
      if (!detour) continue;
      via.unshift(...detour);
      break;
    }
    return via[0];
  }

  private cruiseTo(at: Vector): Guidance {
    return { kind: "fly", at, velocity: ZERO, heightM: this.route.cruiseHeightM };
  }

  private endVisit({ timeMs, position }: Moment, completed: boolean): void {
    const [{ mmsi }] = this.route.legs.splice(0, 1);
    const path = [...(this.dwell?.path ?? []), { timeMs, position }];
    this.dwell = undefined;
    this.visitEndedMs.set(mmsi, timeMs);
    this.onVisitEnd(mmsi, completed, path);
  }
}

function follow(leg: Leg, timeMs: number): Guidance {
  return { kind: "fly", at: pointAt(leg, timeMs), velocity: leg.velocity, heightM: leg.heightM };
}
