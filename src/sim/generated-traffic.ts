import type { PositionReport, ShipReport, StaticReport } from "../foundation/ais/report.js";
import { roundTo } from "../foundation/common/numbers.js";
import { Random } from "../foundation/common/random.js";
import { DAY_MS, HOUR_MS, isoTime } from "../foundation/common/time.js";
import { type LatLon, LocalPlane, wrapDeg } from "../foundation/geo/plane.js";
import {
  advance,
  bearingDeg,
  DEGREE_RAD,
  distanceM,
  fromBearing,
  KNOT_MPS,
  subtract,
} from "../foundation/geo/vector.js";
import { anyVoyage, drawLanes, type Lane, merchantVoyage, type Voyage } from "./voyages.js";

export interface TrafficOptions {
  centre: LatLon;
  startMs: number;
  seed: number;
  /** Ships on the water at any time: a new one comes for each that leaves. 30 unless given. */
  shipCount?: number;
  /** The lanes cross this circle and end a little outside it. 20 unless given. */
  radiusKm?: number;
}

interface Ship extends Voyage {
  mmsi: number;
  courseDeg: number;
  speedKn: number;
  /** When it was at `position`, in seconds from the start. */
  movedS: number;
  staticDueS: number;
}

/** No country has these identification digits, so a generated ship is never taken for a real one. */
const FIRST_MMSI = 280_000_000;
const MMSI_COUNT = 20_000_000;
const PORTS = ["ROTTERDAM", "DE HAM", "GDANSK", "SE GOT", "FI HEL", "KLAIPEDA", "FOR ORDERS"];
const REPORT_EVERY_S = { A: 10, B: 30 };
const STATIC_EVERY_S = 360;
/** So that a drone has somewhere to go at once. */
const SHIPS_NEAR_AT_START = 3;

/** Seeded, endless ship traffic round a point: merchant ships on lanes with bends, and some small craft. */
export class GeneratedTraffic {
  private readonly random: Random;
  private readonly plane: LocalPlane;
  private readonly radiusM: number;
  private readonly lanes: Lane[];
  /** The ships by the second of their next report. */
  private readonly due = new Map<number, Ship[]>();
  private serial: number;
  private nextS = 0;

  constructor(private readonly options: TrafficOptions) {
    this.random = new Random(options.seed);
    this.plane = new LocalPlane(options.centre);
    this.radiusM = (options.radiusKm ?? 20) * 1000;
    this.lanes = drawLanes(this.random, this.radiusM);
    this.serial = this.random.below(MMSI_COUNT);
    for (let index = 0; index < (options.shipCount ?? 30); index++) {
      const voyage =
        index < SHIPS_NEAR_AT_START
          ? merchantVoyage(this.random, this.lanes[0], this.random.between(0.38, 0.52))
          : anyVoyage(this.random, this.lanes, this.radiusM, this.random.next());
      this.reportAt(0, this.launch(voyage, 0));
    }
  }

  /** Every report up to `nowMs` that no earlier call gave, in time order. All ships report at the start. */
  reportsUntil(nowMs: number): ShipReport[] {
    const reports: ShipReport[] = [];
    for (; this.options.startMs + this.nextS * 1000 <= nowMs; this.nextS++) {
      for (const ship of this.due.get(this.nextS) ?? []) this.hear(ship, this.nextS, reports);
      this.due.delete(this.nextS);
    }
    return reports;
  }

  private launch(voyage: Voyage, nowS: number): Ship {
    const mmsi = FIRST_MMSI + (this.serial++ % MMSI_COUNT);
    const courseDeg = bearingDeg(subtract(voyage.waypoints[0], voyage.position));
    return { ...voyage, mmsi, courseDeg, speedKn: voyage.cruiseKn, movedS: nowS, staticDueS: nowS };
  }

  private reportAt(timeS: number, ship: Ship): void {
    const ships = this.due.get(timeS);
    if (ships) ships.push(ship);
    else this.due.set(timeS, [ship]);
  }

  private hear(ship: Ship, nowS: number, reports: ShipReport[]): void {
    const timeMs = this.options.startMs + nowS * 1000;
    const isNew = ship.movedS === nowS;
    const turnDegPerMin = isNew ? 0 : this.sail(ship, nowS);
    // A ship's first intervals are drawn at random, so that those which began together do not report together.
    const interval = (everyS: number): number => (isNew ? 1 + this.random.below(everyS) : everyS);
    if (nowS >= ship.staticDueS) {
      reports.push(staticReport(ship, timeMs));
      ship.staticDueS = nowS + interval(STATIC_EVERY_S);
    }
    reports.push(this.positionReport(ship, timeMs, turnDegPerMin));
    const nextS = nowS + interval(REPORT_EVERY_S[ship.aisClass]);
    if (ship.waypoints.length > 0) this.reportAt(nextS, ship);
    else this.reportAt(nextS, this.launch(anyVoyage(this.random, this.lanes, this.radiusM, 0), nextS));
  }

  /** Steers for the next waypoint as fast as the ship can turn, and returns the rate of that turn. */
  private sail(ship: Ship, nowS: number): number {
    const stepS = nowS - ship.movedS;
    const offCourseDeg = wrapDeg(bearingDeg(subtract(ship.waypoints[0], ship.position)) - ship.courseDeg);
    const turnDeg = Math.sign(offCourseDeg) * Math.min(Math.abs(offCourseDeg), ship.turnDegPerS * stepS);
    const speedMps = ship.speedKn * KNOT_MPS;
    ship.position = advance(ship.position, fromBearing(ship.courseDeg + turnDeg / 2, speedMps), stepS);
    ship.courseDeg += turnDeg;
    ship.speedKn += 0.05 * (ship.cruiseKn - ship.speedKn) + this.random.between(-0.08, 0.08);
    ship.movedS = nowS;
    // A waypoint inside its turning circle is one that a ship would circle for ever.
    const circleM = Math.abs(offCourseDeg) > 60 ? (2 * speedMps) / (ship.turnDegPerS * DEGREE_RAD) : 0;
    if (distanceM(ship.position, ship.waypoints[0]) < speedMps * stepS + circleM) ship.waypoints.shift();
    return (60 * turnDeg) / stepS;
  }

  private positionReport(ship: Ship, timeMs: number, turnDegPerMin: number): PositionReport {
    const place = this.plane.toLatLon(ship.position);
    const { sogKn, cogDeg } = this.plane.toCourse(place, fromBearing(ship.courseDeg, ship.speedKn * KNOT_MPS));
    const isClassA = ship.aisClass === "A";
    return {
      kind: "position",
      timeMs,
      mmsi: ship.mmsi,
      ...place,
      sogKn: roundTo(sogKn, 1),
      cogDeg: (Math.round(cogDeg * 10) % 3600) / 10,
      headingDeg: isClassA ? Math.round(cogDeg) % 360 : null,
      turnDegPerMin: isClassA ? Math.round(turnDegPerMin) : null,
      navStatus: isClassA ? 0 : null,
      second: Math.floor(timeMs / 1000) % 60,
      aisClass: ship.aisClass,
      coarse: false,
    };
  }
}

function staticReport({ mmsi, name, shipType, lengthM, aisClass }: Ship, timeMs: number): StaticReport {
  const beamM = Math.round(aisClass === "A" ? lengthM / 6.5 : lengthM / 3);
  return {
    kind: "static",
    timeMs,
    mmsi,
    name,
    imo: aisClass === "A" ? imoNumber(mmsi) : null,
    callSign: `Q${(mmsi % 36 ** 4).toString(36).toUpperCase().padStart(4, "0")}`,
    shipType,
    lengthM,
    beamM,
    toSternM: Math.round(lengthM / 6),
    toPortM: Math.round(beamM / 2),
    ...(aisClass === "A" && {
      destination: PORTS[mmsi % PORTS.length],
      eta: isoTime((Math.floor(timeMs / DAY_MS) + 2) * DAY_MS + (mmsi % 24) * HOUR_MS).slice(5, 16),
    }),
  };
}

/** Six digits and their check digit. */
function imoNumber(mmsi: number): number {
  const body = 200_000 + (mmsi % 300_000);
  const weighted = [...String(body)].reduce((sum, digit, place) => sum + Number(digit) * (7 - place), 0);
  return body * 10 + (weighted % 10);
}
