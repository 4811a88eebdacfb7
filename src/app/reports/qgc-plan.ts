import type { Region } from "../../foundation/geo/geojson.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { isAnticlockwise } from "../../foundation/geo/polygon.js";
import { advance, distanceM, KNOT_MPS, magnitude } from "../../foundation/geo/vector.js";
import type { Order, Visit } from "../../foundation/protocol/messages.js";

const MAV_CMD = { waypoint: 16, returnToLaunch: 20, takeOff: 22, changeSpeed: 178 };
const MAV_FRAME = { global: 0, mission: 2 };
const MAV_AUTOPILOT_GENERIC = 0;
const MAV_TYPE_QUADROTOR = 2;
/** QGroundControl's altitude mode for heights above sea level. */
const ABOVE_SEA_LEVEL = 2;
const GROUND_SPEED = 1;
const SLOWEST_MPS = 0.5;

export interface Flying {
  speedMps: number;
  cruiseHeightM: number;
  keepOut: Region[];
}

/** An order that starts at its base, as a QGroundControl plan. The keep-out zones become exclusion fences. */
export function qgcPlan(order: Order, { speedMps, cruiseHeightM, keepOut }: Flying): object {
  const { home } = order;
  const mission = new Mission(home, Date.parse(order.launchAt), speedMps, cruiseHeightM);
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

class Mission {
  readonly items: object[] = [];
  private readonly plane: LocalPlane;
  private place: LatLon;

  constructor(
    private readonly home: LatLon,
    private timeMs: number,
    private readonly speedMps: number,
    private readonly cruiseHeightM: number,
  ) {
    this.plane = new LocalPlane(home);
    this.place = home;
    this.addPlace(MAV_CMD.takeOff, home, cruiseHeightM);
    this.setSpeed(speedMps);
  }

  /** Comes down over the meeting point, waits if it is early, keeps pace with the ship, and climbs again. */
  visit(visit: Visit): void {
    const start = visit.sample ?? visit;
    const heightM = visit.sample?.heightM ?? this.cruiseHeightM;
    const velocity = this.plane.toVelocity(start, visit.sogKn, visit.cogDeg);
    const end = this.plane.toLatLon(advance(this.plane.toPlane(start), velocity, visit.dwellS));
    const atRest = magnitude(velocity) < SLOWEST_MPS;
    for (const place of [...(visit.via ?? []), start]) this.cruiseTo(place);
    const earlyS = Math.max(0, (Date.parse(visit.eta) - this.timeMs) / 1000);
    this.addPlace(MAV_CMD.waypoint, start, heightM, Math.round(earlyS + (atRest ? visit.dwellS : 0)));
    if (!atRest) this.setSpeed(visit.sogKn * KNOT_MPS);
    this.addPlace(MAV_CMD.waypoint, end, heightM);
    this.setSpeed(this.speedMps);
    this.addPlace(MAV_CMD.waypoint, end, this.cruiseHeightM);
    this.timeMs += (earlyS + visit.dwellS) * 1000;
  }

  /** The autopilot's return flies straight, so it begins only over the base. */
  comeHome(via: LatLon[]): void {
    for (const place of [...via, this.home]) this.cruiseTo(place);
    this.add(MAV_CMD.returnToLaunch, MAV_FRAME.mission, [0, 0, 0, 0, 0, 0, 0]);
  }

  private cruiseTo(place: LatLon): void {
    this.timeMs += (1000 * distanceM(this.plane.toPlane(this.place), this.plane.toPlane(place))) / this.speedMps;
    this.addPlace(MAV_CMD.waypoint, place, this.cruiseHeightM);
  }

  private setSpeed(speedMps: number): void {
    this.add(MAV_CMD.changeSpeed, MAV_FRAME.mission, [GROUND_SPEED, Number(speedMps.toFixed(2)), -1, 0, 0, 0, 0]);
  }

  private addPlace(command: number, place: LatLon, heightM: number, holdS = 0): void {
    this.place = place;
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
