import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { HOUR_MS } from "../../foundation/common/time.js";
import { Airspace } from "../../foundation/geo/airspace.js";
import { spansOf } from "../../foundation/geo/airspace-times.js";
import type { Geozone } from "../../foundation/geo/geozones.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import { stationTopic } from "../../foundation/protocol/topics.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Site } from "../site/site.js";
import { zoneLeadMs } from "../site/zone-list.js";

const MAX_NAMED = 5;

/** Decides which zones are closed now, and tells the site and the drones. */
export class ZoneWatch {
  /** The wall times between which the present choice holds. */
  private holds = { fromMs: 0, toMs: Number.NEGATIVE_INFINITY };
  private chosenFrom: readonly Geozone[] = [];
  private isPublishOwed = false;
  private shutBases = new Map<string, string>();

  constructor(
    private readonly site: Site,
    private readonly journal: JournalWriter,
    private readonly clock: ClockReader,
    nowMs: number,
    /** The homes of the sorties under way. */
    private readonly homes: () => Vector[] = () => [],
  ) {
    this.close(this.choose(nowMs));
  }

  /** Why no drone may fly from this base. */
  baseHold(base: string): string | null {
    return this.shutBases.get(base) ?? null;
  }

  /** Whether the closed zones have changed, so that every route is in doubt. */
  update(nowMs: number): boolean {
    if (this.isPublishOwed) this.publish();
    const wallMs = this.clock.toWall(nowMs);
    const isSameList = this.site.zones === this.chosenFrom;
    if (isSameList && wallMs >= this.holds.fromMs && wallMs < this.holds.toMs) return false;
    const [before, after] = [this.site.closedZones, this.choose(nowMs)];
    const closing = after.filter((zone) => !before.includes(zone));
    const opening = before.filter((zone) => !after.includes(zone));
    if (closing.length + opening.length === 0) return false;
    this.close(after);
    if (closing.length > 0) this.journal.notify(nowMs, "info", `Drones now keep out of ${namesOf(closing)}`);
    if (opening.length > 0) this.journal.notify(nowMs, "info", `No longer in force: ${namesOf(opening)}`);
    this.publish();
    return true;
  }

  /** After the settings have changed. The same zones may now have another clearance, or cover another base. */
  reconfigure(nowMs: number): void {
    if (this.update(nowMs)) return;
    this.close(this.site.closedZones);
    this.publish();
  }

  publish(): void {
    const { closedZones, settings, plane } = this.site;
    // Only the zones near the configured bases were loaded. A drone that left from elsewhere must keep those that it has.
    const isAtABase = (home: Vector): boolean =>
      settings.bases.some((base) => distanceM(plane.toPlane(base), home) <= settings.safety.maxLaunchDistanceM);
    this.isPublishOwed = !this.homes().every(isAtABase);
    if (this.isPublishOwed) return;
    const keepOut = closedZones.map(({ name, outline }) => ({ name, outline }));
    const payload = { keepOut, clearanceM: settings.safety.clearanceM };
    this.journal.send({
      name: "airspace",
      topic: stationTopic(settings.station.id, "airspace"),
      retain: true,
      // A new zone is a stop. Were only those urgent, one could overtake an older list.
      urgent: true,
      payload,
    });
  }

  private choose(nowMs: number): Geozone[] {
    const { zones, settings } = this.site;
    const leadMs = zoneLeadMs(settings);
    const fromMs = this.clock.toWall(nowMs);
    const holds = { fromMs, toMs: fromMs + HOUR_MS };
    this.holds = holds;
    this.chosenFrom = zones;
    return zones.filter(({ periods, outline }) => {
      const [next] = spansOf(periods, outline[0], { fromMs, toMs: fromMs + HOUR_MS + leadMs });
      if (!next) return false;
      const isClosed = next.fromMs - leadMs <= fromMs;
      holds.toMs = Math.min(holds.toMs, isClosed ? next.toMs : next.fromMs - leadMs);
      return isClosed;
    });
  }

  private close(zones: readonly Geozone[]): void {
    const { site, journal } = this;
    site.closeZones(zones);
    for (const id of this.shutBases.keys()) journal.problems.set(`zone over ${id}`, null);
    this.shutBases = new Map();
    for (const base of site.settings.bases) {
      const at = site.plane.toPlane(base);
      const covers = (_: Geozone, index: number): boolean =>
        !new Airspace({ ...site.shape, keepOut: [site.shape.keepOut[index]] }).isClear(at);
      const over = site.airspace.isClear(at) ? "" : namesOf(zones.filter(covers));
      if (!over) continue;
      this.shutBases.set(base.id, `Its base is in or beside ${over}`);
      journal.problems.set(`zone over ${base.id}`, `No drone may fly from ${base.id}: it is in or beside ${over}.`);
    }
  }
}

function namesOf(zones: readonly Geozone[]): string {
  const names = [...new Set(zones.map(({ name }) => name || "with no name"))];
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return `the zone${names.length > 1 ? "s" : ""} ${names.slice(0, MAX_NAMED).join(", ")}${more}`;
}
