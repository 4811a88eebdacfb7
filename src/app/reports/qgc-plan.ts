import type { Region } from "../../foundation/geo/geojson.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { isAnticlockwise } from "../../foundation/geo/polygon.js";
import { advance, distanceM, KNOT_MPS, magnitude } from "../../foundation/geo/vector.js";
import type { Order, Visit } from "../../foundation/protocol/messages.js";
import type { Handling } from "../../station/planning/overheads.js";

const MAV_CMD = { waypoint: 16, returnToLaunch: 20, takeOff: 22, changeSpeed: 178 };
const MAV_FRAME = { global: 0, mission: 2 };
const MAV_AUTOPILOT_GENERIC = 0;
const MAV_TYPE_QUADROTOR = 2;
/** QGroundControl's altitude mode for heights above sea level. */
const ABOVE_SEA_LEVEL = 2;
const GROUND_SPEED = 1;
const SLOWEST_MPS = 0.5;

export interface Flying extends Handling {
  speedMps: number;
  cruiseHeightM: number;
  keepOut: Region[];
}

/** An order that starts at its base, as a QGroundControl plan. The keep-out zones become exclusion fences. */
export function qgcPlan(order: Order, flying: Flying): object {
  const { speedMps, keepOut } = flying;
  const { home } = order;
  const mission = new Mission(home, Date.parse(order.launchAt), flying);
  for (const visit of order.visits) mission.visit(visit);
  mission.comeHome(home.via ?? []);
  return {
    fileType: "Plan",
    version: 1,
    groundStation: "plumewatch",
    mission: {
      version: 2,
      firmwareType: MAV_AUTOPILOT_GENERIC,
      vehicleType: MAV_TYPE_QUADROTOR,
      globalPlanAltitudeMode: ABOVE_SEA_LEVEL,
      cruiseSpeed: speedMps,
      hoverSpeed: speedMps,
      // QGroundControl makes ArduPilot's item 0 from this, so home is not among the items.
      plannedHomePosition: [home.lat, home.lon, 0],
      items: mission.items,
    },
    geoFence: { version: 2, circles: [], polygons: keepOut.map(({ outline }) => exclusion(outline)) },
    rallyPoints: { version: 2, points: [] },
  };
}

/** The items, and the time at which an aircraft that stops at each of them has flown them all. */
class Mission {
  readonly items: object[] = [];
  private readonly plane: LocalPlane;
  private place: LatLon;
  /** The base's own height is not known, so the take-off is timed from the sea. */
  private heightM = 0;

  constructor(
    private readonly home: LatLon,
    private timeMs: number,
    private readonly flying: Flying,
  ) {
    this.plane = new LocalPlane(home);
    this.place = home;
    this.timeMs += flying.takeOffS * 1000;
    this.goTo(home, flying.cruiseHeightM, { command: MAV_CMD.takeOff });
    this.setSpeed(flying.speedMps);
  }

  /**
   * Comes down over the meeting point, waits if it is early, keeps pace with the ship, and climbs again. If it can't be
   * there in time, it joins the ship further along the same track.
   */
  visit(visit: Visit): void {
    const { cruiseHeightM, speedMps, accelerationMps2 } = this.flying;
    const sample = visit.sample ?? visit;
    const heightM = visit.sample?.heightM ?? cruiseHeightM;
    const velocity = this.plane.toVelocity(sample, visit.sogKn, visit.cogDeg);
    const atRest = magnitude(velocity) < SLOWEST_MPS;
    const pointAt = (afterS: number): LatLon =>
      this.plane.toLatLon(advance(this.plane.toPlane(sample), velocity, afterS));
    for (const place of visit.via ?? []) this.goTo(place, cruiseHeightM);
    // Gathering the ship's speed from rest loses half of the time that it takes, so it sets off that much sooner.
    const setOffMs = Date.parse(visit.eta) - (500 * magnitude(velocity)) / accelerationMps2;
    const spareS = (afterS: number): number =>
      (setOffMs - this.timeMs) / 1000 + afterS - this.legS(pointAt(afterS)) - this.climbS(heightM);
    let lateS = 0;
    while (spareS(lateS) < 0 && lateS + 1 < visit.dwellS && !atRest) lateS++;
    const [start, end] = [pointAt(lateS), pointAt(visit.dwellS)];
    const holdS = Math.round(Math.max(0, spareS(lateS)) + (atRest ? visit.dwellS : 0));
    this.goTo(start, cruiseHeightM);
    this.goTo(start, heightM, { holdS });
    if (!atRest) this.setSpeed(visit.sogKn * KNOT_MPS);
    this.goTo(end, heightM, { speedMps: atRest ? speedMps : magnitude(velocity) });
    this.setSpeed(speedMps);
    this.goTo(end, cruiseHeightM);
  }

  /** The autopilot's return flies straight, so it begins only over the base. */
  comeHome(via: LatLon[]): void {
    for (const place of [...via, this.home]) this.goTo(place, this.flying.cruiseHeightM);
    this.add(MAV_CMD.returnToLaunch, MAV_FRAME.mission, [0, 0, 0, 0, 0, 0, 0]);
  }

  /** From rest to rest. A short leg never reaches its speed. */
  private legS(to: LatLon, speedMps = this.flying.speedMps): number {
    const { accelerationMps2 } = this.flying;
    const lengthM = distanceM(this.plane.toPlane(this.place), this.plane.toPlane(to));
    const peakMps = Math.min(speedMps, Math.sqrt(lengthM * accelerationMps2));
    return lengthM > 0 ? lengthM / peakMps + peakMps / accelerationMps2 : 0;
  }

  private climbS(toM: number): number {
    return Math.max((toM - this.heightM) / this.flying.climbMps, (this.heightM - toM) / this.flying.descentMps);
  }

  private setSpeed(speedMps: number): void {
    this.add(MAV_CMD.changeSpeed, MAV_FRAME.mission, [GROUND_SPEED, Number(speedMps.toFixed(2)), -1, 0, 0, 0, 0]);
  }

  private goTo(
    place: LatLon,
    heightM: number,
    how: { command?: number; holdS?: number; speedMps?: number } = {},
  ): void {
    const { command = MAV_CMD.waypoint, holdS = 0, speedMps } = how;
    this.timeMs += (this.legS(place, speedMps) + this.climbS(heightM) + holdS) * 1000;
    [this.place, this.heightM] = [place, heightM];
    const altitude = { Altitude: heightM, AltitudeMode: ABOVE_SEA_LEVEL, AMSLAltAboveTerrain: null };
    this.add(command, MAV_FRAME.global, [holdS, 0, 0, null, ...coordinatesOf(place), heightM], altitude);
  }

  private add(command: number, frame: number, params: (number | null)[], more = {}): void {
    const doJumpId = this.items.length + 1;
    this.items.push({ type: "SimpleItem", doJumpId, command, frame, params, autoContinue: true, ...more });
  }
}

function coordinatesOf({ lat, lon }: LatLon): number[] {
  return [lat, lon].map((angleDeg) => Number(angleDeg.toFixed(7)));
}

/** The format wants its corners clockwise. */
function exclusion(outline: LatLon[]): object {
  const plane = new LocalPlane(outline[0]);
  const clockwise = isAnticlockwise(outline.map((corner) => plane.toPlane(corner))) ? outline.toReversed() : outline;
  return { version: 1, inclusion: false, polygon: clockwise.map(coordinatesOf) };
}
