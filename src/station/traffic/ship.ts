import type { PositionReport } from "../../foundation/ais/report.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import type { LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { advance, KNOT_MPS, magnitude, type Vector, ZERO } from "../../foundation/geo/vector.js";
import { derivedVelocity, type Fix, fixTimeMs, isEcho, isReachable, speedMps } from "./fix.js";
import type { Forecast } from "./forecast.js";
import type { Particulars, Track } from "./track.js";
import { Restlessness } from "./uncertainty.js";
import { LOST_MS, type Water } from "./water.js";

const HISTORY_FIXES = 12;
/** Fixes are kept about this far apart, so that the history of a fast reporter still spans two minutes. */
const HISTORY_SPACING_MS = 9000;
const PRECISE_FRESH_MS = 6 * MINUTE_MS;
/** After this long without the old place, two reports confirm a new one. Sooner than that, it takes three. */
const ABANDONED_MS = 30_000;
const UNDER_WAY_MPS = 2 * KNOT_MPS;

/** Class A reports every 2 to 10 s under way and class B every 30 s; both every 3 minutes at rest. */
const PATIENCE_MS = {
  A: { silent: 3 * MINUTE_MS, expired: 20 * MINUTE_MS },
  B: { silent: 6 * MINUTE_MS, expired: 30 * MINUTE_MS },
};
const LONGEST_SILENCE_MS = 10 * MINUTE_MS;

/** All that is remembered of one ship. */
export class Ship {
  /** Replaced on every change, never altered, so that a caller may keep it. */
  track: Track;
  /** Oldest first, ending with the track's own fix. */
  history: Fix[];
  forecast: Forecast | null = null;
  private isLost = false;
  readonly restlessness = new Restlessness();
  /** The usual gap between its reports, which on a thinned feed or at the edge of range is long. */
  rhythmMs = 0;
  private elsewhere: { fix: Fix; reports: number } | null = null;

  private constructor(
    private readonly plane: LocalPlane,
    track: Track,
    fix: Fix,
  ) {
    this.track = track;
    this.history = [fix];
  }

  static firstHeard(plane: LocalPlane, report: PositionReport & LatLon, receivedMs: number, known: Particulars): Ship {
    const fix = fixOf(plane, report, receivedMs);
    return new Ship(plane, trackOf(report, fix, known), fix);
  }

  /** A ship that has been forgotten, from a track that a caller kept. */
  static recalled(plane: LocalPlane, track: Track): Ship {
    const { fixMs, position, velocity } = track;
    return new Ship(plane, track, { timeMs: fixMs, position, velocity, second: null, coarse: false });
  }

  get last(): Fix {
    return this.history[this.history.length - 1];
  }

  /** Takes a position, unless it is late, needlessly coarse or an unconfirmed jump. */
  accept(report: PositionReport & LatLon, receivedMs: number, water: Water): boolean {
    const { last } = this;
    const fix = fixOf(this.plane, report, receivedMs, last);
    const gapMs = fix.timeMs - last.timeMs;
    if (gapMs < 0 || isEcho(fix, this.history)) return false;
    if (fix.coarse && !last.coarse && gapMs < PRECISE_FRESH_MS) return false;
    if (!isReachable(last, fix)) {
      const before = this.confirmJump(fix);
      if (!before) return false;
      this.history = [before];
      water.end(report.mmsi);
    }
    this.elsewhere = null;
    fix.velocity ??= this.missingVelocity(report, fix);
    this.restlessness.observe(fix, this.history);
    water.sail(this.track, this.last, fix);
    this.isLost = false;
    this.remember(fix);
    this.rhythmMs += (gapMs > this.rhythmMs ? 0.5 : 0.1) * (Math.min(gapMs, LONGEST_SILENCE_MS) - this.rhythmMs);
    this.forecast = null;
    this.track = trackOf(report, fix, this.track.particulars, this.track);
    return true;
  }

  /** Tells the water, once, that the ship has dropped out of reception. */
  checkReception(nowMs: number, water: Water): void {
    if (this.isLost || nowMs - this.track.fixMs <= LOST_MS) return;
    this.isLost = true;
    water.lose(this.track, this.last);
  }

  isSilent(nowMs: number): boolean {
    const underWay = speedMps(this.last) >= UNDER_WAY_MPS;
    const limitMs = underWay ? Math.max(this.patienceMs.silent, 3 * this.rhythmMs) : LONGEST_SILENCE_MS;
    return nowMs - this.track.fixMs > Math.min(limitMs, LONGEST_SILENCE_MS);
  }

  isExpired(nowMs: number): boolean {
    return nowMs - this.track.fixMs > this.patienceMs.expired;
  }

  private get patienceMs(): { silent: number; expired: number } {
    return PATIENCE_MS[this.track.aisClass ?? "B"];
  }

  /** Fills in from the positions whichever of speed and course the report lacks. */
  private missingVelocity(report: PositionReport & LatLon, fix: Fix): Vector | null {
    const derived = derivedVelocity(fix, this.history);
    if (!derived) return null;
    const derivedMps = magnitude(derived);
    if (report.cogDeg !== null) return this.plane.toVelocity(report, derivedMps / KNOT_MPS, report.cogDeg);
    if (report.sogKn === null || derivedMps < 0.25) return derived;
    return advance(ZERO, derived, (report.sogKn * KNOT_MPS) / derivedMps);
  }

  /** Counts a report from somewhere unreachable. Once enough agree, gives the one before it. */
  private confirmJump(fix: Fix): Fix | null {
    const before = this.elsewhere;
    if (!before || !isReachable(before.fix, fix)) {
      this.elsewhere = { fix, reports: 1 };
      return null;
    }
    // One bad report that arrives twice confirms nothing.
    if (fix.timeMs - before.fix.timeMs < 500) return null;
    this.elsewhere = { fix, reports: before.reports + 1 };
    return before.reports >= 2 || fix.timeMs - this.last.timeMs >= ABANDONED_MS ? before.fix : null;
  }

  private remember(fix: Fix): void {
    const { history } = this;
    if (history.length > 1 && this.last.timeMs - history[history.length - 2].timeMs < HISTORY_SPACING_MS) history.pop();
    if (history.push(fix) > HISTORY_FIXES) history.shift();
  }
}

function fixOf(plane: LocalPlane, report: PositionReport & LatLon, receivedMs: number, last?: Fix): Fix {
  const { sogKn, cogDeg, second, coarse } = report;
  const position = plane.toPlane(report);
  let velocity: Vector | null = null;
  if (sogKn !== null && cogDeg !== null) velocity = plane.toVelocity(report, sogKn, cogDeg);
  // A receiver at rest has no course to give.
  else if (sogKn !== null && sogKn < 0.5) velocity = ZERO;
  return { timeMs: fixTimeMs(report, receivedMs, position, last), position, velocity, second, coarse };
}

function trackOf(report: PositionReport & LatLon, fix: Fix, particulars: Particulars, before?: Track): Track {
  return {
    mmsi: report.mmsi,
    lat: report.lat,
    lon: report.lon,
    fixMs: fix.timeMs,
    position: fix.position,
    velocity: fix.velocity ?? ZERO,
    motionKnown: fix.velocity !== null,
    headingDeg: report.headingDeg,
    navStatus: report.navStatus,
    aisClass: report.aisClass ?? before?.aisClass ?? null,
    particulars,
  };
}
