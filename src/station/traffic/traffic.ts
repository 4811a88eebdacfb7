import type { PositionReport, ShipReport, StaticReport } from "../../foundation/ais/report.js";
import type { LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { magnitude } from "../../foundation/geo/vector.js";
import type { Arrivals } from "./arrivals.js";
import type { Forecast } from "./forecast.js";
import { predict } from "./predict.js";
import { type Prospects, prospectsOf } from "./prospects.js";
import { Ship } from "./ship.js";
import { NO_PARTICULARS, type Particulars, type Track } from "./track.js";
import { Water } from "./water.js";

export interface TrafficOptions {
  /** Past this many, the farthest ships make way for nearer ones. */
  maxShips?: number;
  /** What is known of the water, and is taught by these ships. The default knows nothing yet. */
  water?: Water;
}

const DEFAULT_MAX_SHIPS = 10_000;
/** Ships are evicted a share at a time, so that a full table is seldom sorted. */
const EVICTED_SHARE = 0.02;
const ROOMY_SHARE = 0.9;

export type TrafficReader = Readonly<Omit<Traffic, "update" | "expire">>;

/** Every ship that the station hears: where it is, and where it is going. */
export class Traffic {
  private readonly ships = new Map<number, Ship>();
  /** What ships without a track have said of themselves, in two generations so that forgetting is cheap. */
  private unplaced = new Map<number, Particulars>();
  private unplacedBefore = new Map<number, Particulars>();
  private readonly water: Water;
  private readonly maxShips: number;
  /** Once the table has filled, a new ship has to be nearer than this, or far ones would come and go without end. */
  private admittedWithinM = Infinity;

  constructor(
    private readonly plane: LocalPlane,
    options: TrafficOptions = {},
  ) {
    this.maxShips = options.maxShips ?? DEFAULT_MAX_SHIPS;
    this.water = options.water ?? new Water();
  }

  get size(): number {
    return this.ships.size;
  }

  get arrivals(): Readonly<Pick<Arrivals, "latest" | "listenedSinceS">> {
    return this.water.arrivals;
  }

  get(mmsi: number): Track | undefined {
    return this.ships.get(mmsi)?.track;
  }

  *all(): Iterable<Track> {
    for (const ship of this.ships.values()) yield ship.track;
  }

  /** Gives the ship's new track if the report held a position that was accepted. */
  update(report: ShipReport, nowMs: number): Track | undefined {
    if (report.kind === "static") {
      this.describe(report, Math.min(report.timeMs ?? nowMs, nowMs));
      return undefined;
    }
    if (!hasPosition(report)) return undefined;
    const receivedMs = Math.min(report.timeMs ?? nowMs, nowMs);
    const ship = this.ships.get(report.mmsi);
    if (!ship) return this.admit(report, receivedMs);
    return ship.accept(report, receivedMs, this.water) ? ship.track : undefined;
  }

  /** Forgets the ships that have been unheard for longer than their class allows. */
  expire(nowMs: number): void {
    for (const ship of this.ships.values()) {
      ship.checkReception(nowMs, this.water);
      if (ship.isExpired(nowMs)) this.remove(ship);
    }
    if (this.ships.size < ROOMY_SHARE * this.maxShips) this.admittedWithinM = Infinity;
  }

  /** Too long unheard, for its class and its own rhythm, to send a drone to. */
  isSilent(track: Track, nowMs: number): boolean {
    return this.ships.get(track.mmsi)?.isSilent(nowMs) ?? true;
  }

  /** The usual gap between its reports, or 0 if it has been heard only once. */
  rhythmMs(track: Track): number {
    return this.ships.get(track.mmsi)?.rhythmMs ?? 0;
  }

  /** The arrays are shared between the forecasts of one fix: read them, and don't transfer them. */
  forecast(track: Track, nowMs: number): Forecast {
    const ship = this.ships.get(track.mmsi) ?? Ship.recalled(this.plane, track);
    ship.forecast ??= predict(ship, this.water.lanes);
    return { ...ship.forecast, startS: Math.min(0, (ship.track.fixMs - nowMs) / 1000) };
  }

  prospects(forecast: Forecast, minSpeedMps: number): Prospects {
    return prospectsOf(forecast, this.water.map, minSpeedMps);
  }

  private admit(report: PositionReport & LatLon, receivedMs: number): Track | undefined {
    const rangeM = magnitude(this.plane.toPlane(report));
    if (rangeM < this.admittedWithinM && this.ships.size >= this.maxShips) this.evictFarthest();
    if (rangeM >= this.admittedWithinM) return undefined;
    const ship = Ship.firstHeard(this.plane, report, receivedMs, this.unplacedParticulars(report.mmsi));
    this.ships.set(report.mmsi, ship);
    return ship.track;
  }

  private evictFarthest(): void {
    const rangeOf = (ship: Ship): number => magnitude(ship.track.position);
    const rangesM = Float64Array.from(this.ships.values(), rangeOf).sort();
    let surplus = Math.ceil(this.maxShips * EVICTED_SHARE);
    this.admittedWithinM = rangesM[rangesM.length - surplus];
    for (const ship of this.ships.values()) {
      if (rangeOf(ship) >= this.admittedWithinM && surplus-- > 0) this.remove(ship);
    }
  }

  private remove({ track }: Ship): void {
    this.ships.delete(track.mmsi);
    this.water.end(track.mmsi);
    if (track.particulars !== NO_PARTICULARS) this.keepUnplaced(track.mmsi, track.particulars);
  }

  private describe(report: StaticReport, heardMs: number): void {
    const ship = this.ships.get(report.mmsi);
    if (ship) ship.track = { ...ship.track, particulars: merged(ship.track.particulars, report, heardMs) };
    else this.keepUnplaced(report.mmsi, merged(this.unplacedParticulars(report.mmsi), report, heardMs));
  }

  private unplacedParticulars(mmsi: number): Particulars {
    return this.unplaced.get(mmsi) ?? this.unplacedBefore.get(mmsi) ?? NO_PARTICULARS;
  }

  private keepUnplaced(mmsi: number, particulars: Particulars): void {
    if (this.unplaced.size >= this.maxShips) [this.unplacedBefore, this.unplaced] = [this.unplaced, new Map()];
    this.unplaced.set(mmsi, particulars);
  }
}

function hasPosition(report: PositionReport): report is PositionReport & LatLon {
  return report.lat !== null && report.lon !== null;
}

/** Class B sends its particulars in two halves, so a report replaces only what it holds. */
function merged(known: Particulars, report: StaticReport, heardMs: number): Particulars {
  const { destination = known.destination, eta = known.eta } = report;
  return {
    name: report.name ?? known.name,
    imo: report.imo ?? known.imo,
    callSign: report.callSign ?? known.callSign,
    shipType: report.shipType ?? known.shipType,
    lengthM: report.lengthM ?? known.lengthM,
    beamM: report.beamM ?? known.beamM,
    toSternM: report.toSternM ?? known.toSternM,
    toPortM: report.toPortM ?? known.toPortM,
    destination,
    eta,
    voyageMs: report.destination === undefined && report.eta === undefined ? known.voyageMs : heardMs,
  };
}
