import { advance, distanceM, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Cause } from "../../foundation/protocol/evidence.js";
import { Encounter, type Ending, type Retreat } from "./encounter.js";
import type { SearchNotes } from "./gas-log.js";
import { type Leg, meetingMs, pathS, pointAt, type Route } from "./mission-legs.js";
import { ShipWatch } from "./ship-watch.js";
import type { Moment, Surroundings } from "./surroundings.js";
import type { Guidance } from "./types.js";

/** Within this the aircraft is given the moving point itself: an autopilot brakes for one at rest, and never closes. */
const CLOSING_M = 200;
const LOOK_AHEAD_MS = 2000;
/** A dwell spent mostly further than this from its point is no visit. Revisions move the point by less. */
const ASTRAY_M = 500;
const PATH_INTERVAL_MS = 900;
/** For this long a revision may still list a waypoint that was passed while it was on its way. */
const PASSED_MEMORY_MS = 30_000;
const SAME_WAYPOINT_M = 5;
/** A drone this near its point, for a meeting this soon, is waiting only for itself. */
const [BESIDE_M, SOON_MS] = [400, 90_000];
/** How long after its visit should have ended a drone waits for a ship that is not safe to approach. */
const PATIENCE_MS = 60_000;

interface Dwell {
  sinceMs: number;
  path: Moment[];
  /** How many points of the path were far from the sampling point. */
  astray: number;
}

export interface VisitEnd {
  mmsi: number;
  completed: boolean;
  cause?: Cause;
  /** A single point if the dwell never began. */
  path: Moment[];
  notes: SearchNotes;
}

/** Follows a route: which point to steer for, and when each dwell starts and ends. */
export class RouteFollower {
  /** The aircraft is over home and coming down. */
  landing = false;
  /** It is being steered elsewhere for now, and starts no visit and no landing. */
  keepsOff = false;
  readonly ships = new ShipWatch();
  private dwell?: Dwell;
  private encounter?: Encounter;
  private retreat?: Retreat;
  private readonly visitEndedMs = new Map<number, number>();
  /** `mmsi` is the ship that the waypoint led to: the same corner may be rounded again on the way back. */
  private passed: (Moment & { mmsi: number | undefined })[] = [];

  constructor(
    public route: Route,
    private readonly onVisitEnd: (end: VisitEnd) => void,
  ) {
    this.ships.hear(route.ships);
  }

  /** The ship that the drone is coming down to, or sampling. */
  get alongside(): Encounter | undefined {
    return this.encounter;
  }

  /** It is out of its layer for a ship: on the way down, sampling, or on the way back up. */
  get isAtShip(): boolean {
    return Boolean(this.dwell ?? this.encounter ?? this.retreat);
  }

  /** Ends the visit under way, if there is one. The drone leaves the ship's side, and climbs above it. */
  breakOff(now: Moment, cause: Cause): void {
    if (this.dwell || this.encounter) this.endVisit(now, false, cause);
  }

  /** Leaves the ship's side. A visit whose sampling has not begun is kept for later. */
  giveWay(now: Moment): void {
    if (this.dwell) this.endVisit(now, false, "gave-way");
    else this.leaveShip(now, true);
  }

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
    if (route.legs[0]?.mmsi !== this.encounter?.mmsi) this.leaveShip(now, false);
    const [before, after] = [this.leg, route.legs.at(0)];
    // A drone that waits beside its ship is always some way from the plume, so each revision puts the meeting off again.
    if (after?.plume && after.mmsi === before?.mmsi && isImminent(after, now))
      after.opensMs = Math.min(after.opensMs, before.opensMs);
    this.route = route;
    this.ships.hear(route.ships);
  }

  /** Gives up the remaining visits, for the usual way home or, if that takes over `withinS`, the shortest. */
  turnHome(now: Surroundings, withinS: number): void {
    const { home } = this.route;
    const usual = now.zones.wayHome(now.position, home);
    const fits = pathS(now.position, [...usual, home], now.air) <= withinS;
    const homeVia = fits ? usual : now.zones.shortestWayHome(now.position, home);
    this.revise({ ...this.route, legs: [], homeVia }, now);
  }

  /** The aircraft does not move as it is told. It gives up that ship or, with none, is left to find its own way home. */
  giveUp(now: Moment): void {
    if (this.retreat) this.retreat = undefined;
    else if (this.leg) this.endVisit(now, false, "unreachable");
    else this.landing = true;
  }

  steer(now: Surroundings): Guidance {
    for (;;) {
      const away = this.retreat?.guide(this.route.cruiseHeightM, now);
      if (away) return away;
      this.retreat = undefined;
      const { leg, dwell, encounter } = this;
      if (!leg) return this.comeHome(now);
      let guidance: Guidance | undefined;
      if (encounter) guidance = this.stayBy(leg, encounter, now);
      else guidance = dwell ? this.sample(leg, dwell, now) : this.approach(leg, now);
      if (guidance) return guidance;
    }
  }

  /** Undefined once the visit is over. */
  private stayBy(leg: Leg, encounter: Encounter, now: Surroundings): Guidance | undefined {
    const { timeMs, position } = now;
    const next = encounter.guide(leg, now);
    if (encounter.isSampling) this.dwell ??= { sinceMs: timeMs, path: [{ timeMs, position }], astray: 0 };
    const { dwell } = this;
    const over = dwell !== undefined && timeMs >= this.dueMs;
    if ("kind" in next && !over) {
      if (dwell) record(dwell, now, next.at);
      return next;
    }
    const { enough = false, cause }: Ending = "kind" in next ? {} : next;
    this.endVisit(now, enough || (over && dwell.astray <= dwell.path.length / 2), cause);
    return undefined;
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
    record(dwell, now, pointAt(leg, timeMs));
    return follow(leg, timeMs);
  }

  /** Undefined once sampling starts or the visit is given up. */
  private approach(leg: Leg, now: Surroundings): Guidance | undefined {
    const { timeMs, position, air, zones } = now;
    const waypoint = this.nextWaypoint(leg.via, now);
    if (waypoint) return this.cruiseTo(waypoint);

    if (leg.plume && !this.keepsOff) {
      this.encounter = Encounter.begin(leg, leg.plume, this.ships, now);
      if (this.encounter) return undefined;
      const cause = timeMs > leg.etaMs + leg.dwellMs + PATIENCE_MS && this.ships.hazard(leg.mmsi, position, timeMs);
      if (cause) {
        this.endVisit(now, false, cause);
        return undefined;
      }
    }
    const isOpen = timeMs >= leg.opensMs && !leg.plume && !this.keepsOff;
    const gapM = isOpen ? distanceM(position, pointAt(leg, timeMs)) : Number.POSITIVE_INFINITY;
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
    if (leg.plume) {
      const aside = advance(meeting, Encounter.aside(this.ships.get(leg.mmsi), leg.plume, now), 1);
      return this.cruiseTo(zones.isClear(aside) && zones.isOpen(position, aside) ? aside : meeting);
    }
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
      if (this.keepsOff || distanceM(now.position, home) > now.arrivalM) return this.cruiseTo(homeVia[0] ?? home);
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

  private leaveShip({ timeMs }: Moment, isBreakOff: boolean): void {
    this.retreat = this.encounter?.retreat(timeMs, isBreakOff) ?? this.retreat;
    this.encounter = undefined;
  }

  private endVisit({ timeMs, position }: Moment, completed: boolean, cause?: Cause): void {
    const notes = this.encounter?.notes ?? {};
    this.leaveShip({ timeMs, position }, cause !== undefined);
    const [{ mmsi }] = this.route.legs.splice(0, 1);
    const path = [...(this.dwell?.path ?? []), { timeMs, position }];
    this.dwell = undefined;
    this.visitEndedMs.set(mmsi, timeMs);
    this.onVisitEnd({ mmsi, completed, cause, path, notes });
  }
}

function isImminent(leg: Leg, { timeMs, position }: Moment): boolean {
  return leg.opensMs - timeMs < SOON_MS && distanceM(position, pointAt(leg, timeMs)) < BESIDE_M;
}

function record(dwell: Dwell, { timeMs, position }: Moment, wanted: Vector): void {
  if (timeMs - dwell.path[dwell.path.length - 1].timeMs < PATH_INTERVAL_MS) return;
  dwell.path.push({ timeMs, position });
  if (distanceM(position, wanted) > ASTRAY_M) dwell.astray++;
}

function follow(leg: Leg, timeMs: number): Guidance {
  return { kind: "fly", at: pointAt(leg, timeMs), velocity: leg.velocity, heightM: leg.heightM };
}
