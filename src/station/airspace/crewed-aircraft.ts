import { type Contact, contactAt, WELL_CLEAR } from "../../foundation/geo/air-contact.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import { GEOID_DOUBT_M } from "../../foundation/geo/heights.js";
import { distanceToSegmentM } from "../../foundation/geo/polygon.js";
import { advance, distanceM, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { AircraftView } from "../contract/view-types.js";
import type { Site } from "../site/site.js";
import { reachOf } from "../site/zone-list.js";

/** A low aircraft drops out of reception for a while. Until this, it is taken to fly straight on. */
const LOST_MS = 60_000;
const MAX_AIRCRAFT = 1000;
/** Beyond the drones' reach: two minutes of a fast aircraft. */
const WATCHED_M = 30_000;
const ALTITUDE_DOUBT_M = { pressure: 200, ellipsoid: GEOID_DOUBT_M };
/** A climb or a descent is taken to go on for this long. */
const TREND_S = 60;
/** A launch waits for an aircraft that will come this near the base within this time. */
const LAUNCH = { nearM: 2000, aheadS: 120 };
/** Two positions nearer in time than this give too rough a velocity. */
const LEAST_BASELINE_MS = 900;

interface Tracked {
  report: AircraftReport;
  contact: Contact;
  /** The position from which its velocity is next worked out, if it reports none. */
  mark: { at: Vector; seenMs: number };
}

/** The crewed aircraft that are heard near the site, and which of them are low enough to matter. */
export class CrewedAircraft {
  private readonly tracked = new Map<string, Tracked>();
  private bases: Vector[] = [];
  private watchedM = 0;
  private clearAboveM = 0;

  constructor(private readonly site: Site) {
    this.reconfigure();
  }

  /** After the settings have changed. */
  reconfigure(): void {
    const { site } = this;
    this.bases = site.settings.bases.map((base) => site.plane.toPlane(base));
    this.watchedM = reachOf(site.settings).reachM + WATCHED_M;
    this.clearAboveM = site.ceilingM + WELL_CLEAR.upM;
  }

  hear(nowMs: number, report: AircraftReport): void {
    const { id, sogKn, cogDeg } = report;
    const [at, seenMs] = [this.site.plane.toPlane(report), nowMs - report.ageS * 1000];
    const last = this.tracked.get(id);
    // Of two feeds, one may be behind the other.
    if (nowMs - seenMs >= LOST_MS || (last && seenMs < last.contact.seenMs - LEAST_BASELINE_MS)) return;
    this.tracked.delete(id);
    if (report.onGround || this.bases.every((base) => distanceM(base, at) > this.watchedM)) return;

    const sinceMs = seenMs - (last?.mark.seenMs ?? seenMs);
    const hasMoved = last !== undefined && sinceMs >= LEAST_BASELINE_MS;
    let velocity = hasMoved ? advance(ZERO, subtract(at, last.mark.at), 1000 / sinceMs) : last?.contact.velocity;
    if (sogKn !== null && cogDeg !== null) velocity = this.site.plane.toVelocity(report, sogKn, cogDeg);
    const contact: Contact = {
      id,
      kind: "aircraft",
      at,
      velocity: velocity ?? ZERO,
      seenMs,
      ...this.heightsOf(report),
    };
    this.tracked.set(id, { report, contact, mark: last && !hasMoved ? last.mark : { at, seenMs } });
    if (this.tracked.size > MAX_AIRCRAFT) this.dropOne();
  }

  expire(nowMs: number): void {
    for (const [id, { contact }] of this.tracked) if (nowMs - contact.seenMs >= LOST_MS) this.tracked.delete(id);
  }

  /** Those that a drone could fail to stay well clear of. */
  low(): Contact[] {
    return [...this.tracked.values()].map(({ contact }) => contact).filter((contact) => this.isLow(contact));
  }

  /** Why nothing may take off from there. */
  launchHold(nowMs: number, base: Vector): string | null {
    for (const { report, contact } of this.tracked.values()) {
      if (!this.isLow(contact)) continue;
      const [from, to] = [contactAt(contact, nowMs), contactAt(contact, nowMs + LAUNCH.aheadS * 1000)];
      if (distanceToSegmentM(from, to, base) < LAUNCH.nearM) return `The aircraft ${report.name ?? report.id} is near`;
    }
    return null;
  }

  view(nowMs: number): AircraftView[] {
    return [...this.tracked.values()].map(({ report, contact }) => ({
      id: report.id,
      name: report.name,
      ...this.site.plane.toLatLon(contactAt(contact, nowMs)),
      ...this.site.plane.toCourse(report, contact.velocity),
      altitudeM: report.altitude && Math.round(report.altitude.metres),
      low: this.isLow(contact),
    }));
  }

  private isLow({ lowM }: Contact): boolean {
    return lowM < this.clearAboveM;
  }

  /** One that gives no altitude may be at any height that a drone flies. */
  private heightsOf({ altitude, climbMps }: AircraftReport): Pick<Contact, "lowM" | "highM"> {
    if (!altitude) return { lowM: 0, highM: this.clearAboveM };
    const [doubtM, trendM] = [ALTITUDE_DOUBT_M[altitude.over], (climbMps ?? 0) * TREND_S];
    return {
      lowM: Math.max(0, altitude.metres - doubtM + Math.min(0, trendM)),
      highM: Math.max(0, altitude.metres) + doubtM + Math.max(0, trendM),
    };
  }

  /** The one heard longest ago, and a high one before a low one. */
  private dropOne(): void {
    const all = [...this.tracked.values()];
    this.tracked.delete((all.find(({ contact }) => !this.isLow(contact)) ?? all[0]).report.id);
  }
}
