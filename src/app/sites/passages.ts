import type { PositionReport } from "../../foundation/ais/report.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { kmBetween } from "../../io/land/land.js";
import type { TimedReport } from "../../io/logs/sorting/report-codec.js";
import { MAX_GAP_MS } from "../../sim/truth.js";
import type { Settings } from "../../station/contract/settings.js";
import { isWantedType } from "../../station/targets/priority.js";

/** 48 MB: a day of a country's coast, or months of one port. What comes later is not screened. */
const MAX_MARKS = 2_000_000;
const MAX_SHIPS = 200_000;
/** A faster jump is a wrong position. */
const MAX_KM_PER_MINUTE = 2;
/** A ship under way reports at least every 10 s, and one report in two may be lost. */
const FULL_RATE_MS = 25_000;

interface Ship {
  index: number;
  shipType: number | null;
  aisClass: PositionReport["aisClass"];
  fix?: LatLon & { timeMs: number; isUnderWay: boolean };
  /** Its latest mark and when it got under way, while it is heard without a break. */
  passage?: { mark: number; sinceMinute: number };
}

/**
 * Where each ship under way was at each whole minute: a mark. Marks are kept by number, in columns. It is
 * all that the search for a site needs of a log.
 */
export class Passages {
  count = 0;
  readonly lat = new Float32Array(MAX_MARKS);
  readonly lon = new Float32Array(MAX_MARKS);
  readonly ship = new Int32Array(MAX_MARKS);
  /** Since 1970. */
  readonly minute = new Int32Array(MAX_MARKS);
  /** When the ship was first heard under way on this passage, which is when a station could first know of it. */
  readonly sinceMinute = new Int32Array(MAX_MARKS);
  /** The same ship's mark of the next minute, or 0. */
  readonly next = new Int32Array(MAX_MARKS);
  /** The marks of ships that the config would inspect, in time order. */
  readonly wanted: Int32Array;
  /** Of the time that ships were under way, the share in which they went unheard for over ten minutes. */
  readonly unheardShare: number;
  /** Whether ships under way mostly report less often than a receiver close by would hear them. */
  readonly isThinned: boolean;
  /** Whether any ship's type is known. */
  readonly hasTypes: boolean;
  private readonly ships = new Map<number, Ship>();
  private readonly underWayMs = { heard: 0, unheard: 0, atFullRate: 0 };

  constructor(
    batches: Iterable<readonly TimedReport[]>,
    private readonly inspection: Settings["inspection"],
    private readonly isInArea: (place: LatLon) => boolean = () => true,
  ) {
    for (const batch of batches) {
      for (const report of batch) this.hear(report);
      if (this.isFull) break;
    }
    const ships = [...this.ships.values()];
    const isWanted = ships.map((ship) =>
      isWantedType({ particulars: ship, aisClass: ship.aisClass }, inspection.shipTypes),
    );
    this.wanted = Int32Array.from({ length: this.count }, (_, mark) => mark)
      .filter((mark) => isWanted[this.ship[mark]])
      .sort((a, b) => this.minute[a] - this.minute[b] || a - b);
    this.hasTypes = ships.some(({ shipType }) => shipType !== null);
    const { heard, unheard, atFullRate } = this.underWayMs;
    this.isThinned = atFullRate < heard / 2;
    this.unheardShare = unheard / (heard + unheard || 1);
  }

  get isFull(): boolean {
    return this.count >= MAX_MARKS;
  }

  get shipCount(): number {
    return this.ships.size;
  }

  placeOf(mark: number): LatLon {
    return { lat: this.lat[mark], lon: this.lon[mark] };
  }

  private hear(report: TimedReport): void {
    if (report.kind === "wind" || (this.ships.size >= MAX_SHIPS && !this.ships.has(report.mmsi))) return;
    let ship = this.ships.get(report.mmsi);
    if (!ship) {
      ship = { index: this.ships.size, shipType: null, aisClass: null };
      this.ships.set(report.mmsi, ship);
    }
    if (report.kind === "static") ship.shipType = report.shipType ?? ship.shipType;
    else this.move(ship, report);
  }

  private move(ship: Ship, { timeMs, lat, lon, sogKn, aisClass, coarse }: PositionReport & TimedReport): void {
    // Receivers with no fix report 0, 0.
    if (lat === null || lon === null || coarse || (lat === 0 && lon === 0)) return;
    const from = ship.fix;
    const to = { timeMs, lat, lon, isUnderWay: (sogKn ?? 0) >= this.inspection.minSpeedKn };
    ship.fix = to;
    ship.aisClass = aisClass ?? ship.aisClass;
    const gapMs = timeMs - (from?.timeMs ?? Number.NEGATIVE_INFINITY);
    const isSailing = from?.isUnderWay && to.isUnderWay;
    // After three hours it may as well have left and come back.
    if (isSailing && gapMs < 18 * MAX_GAP_MS) this.underWayMs[gapMs > MAX_GAP_MS ? "unheard" : "heard"] += gapMs;
    if (isSailing && gapMs <= FULL_RATE_MS) this.underWayMs.atFullRate += gapMs;
    if (!isSailing || gapMs > MAX_GAP_MS || kmBetween(from, to) > MAX_KM_PER_MINUTE * (1 + gapMs / MINUTE_MS)) {
      ship.passage = undefined;
      if (to.isUnderWay) this.mark(ship, Math.floor(timeMs / MINUTE_MS), to);
      return;
    }
    for (let minute = Math.floor(from.timeMs / MINUTE_MS) + 1; minute * MINUTE_MS <= timeMs; minute++) {
      const share = (minute * MINUTE_MS - from.timeMs) / gapMs;
      this.mark(ship, minute, {
        lat: from.lat + share * (lat - from.lat),
        lon: from.lon + share * wrapDeg(lon - from.lon),
      });
    }
  }

  private mark(ship: Ship, minute: number, place: LatLon): void {
    if (this.isFull || !this.isInArea(place)) return;
    const mark = this.count++;
    const { passage } = ship;
    if (passage && this.minute[passage.mark] === minute - 1) this.next[passage.mark] = mark;
    ship.passage = { mark, sinceMinute: passage?.sinceMinute ?? minute + 1 };
    this.lat[mark] = place.lat;
    this.lon[mark] = wrapDeg(place.lon);
    this.ship[mark] = ship.index;
    this.minute[mark] = minute;
    this.sinceMinute[mark] = ship.passage.sinceMinute;
  }
}
