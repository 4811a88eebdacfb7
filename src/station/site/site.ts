import { Airspace, type AirspaceShape } from "../../foundation/geo/airspace.js";
import type { Geozone } from "../../foundation/geo/geozones.js";
import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { KNOT_MPS, type Vector } from "../../foundation/geo/vector.js";
import type { DrawnZone } from "../contract/drawn-zone.js";
import type { Settings } from "../contract/settings.js";
import type { Conditions } from "../planning/request.js";
import { geozonesOf } from "./drawn-shapes.js";
import { ceilingM } from "./layers.js";
import { reachOf, restrictingZones } from "./zone-list.js";

/** The settings and their geography, on the plane round where the first base was at the start. */
export class Site {
  /** It and its `safety` stay the same objects through a reload, so a part may keep them, but no value from them. */
  readonly settings: Settings;
  readonly plane: LocalPlane;
  /** Those that keep drones out at some time. A new list whenever they change. */
  zones: readonly Geozone[] = [];
  /** As the operator gave them. Some may have ended. */
  drawn: readonly DrawnZone[] = [];
  ceilingM = 0;
  radioRangeM = 0;

  private configured: readonly Geozone[] = [];
  /** Settings that may have reached further or higher, with their zones, for the sorties that began under them. */
  private former: { settings: Settings; zones: readonly Geozone[] }[] = [];
  private closed: { zones: readonly Geozone[]; shape: AirspaceShape };

  constructor(settings: Settings) {
    const [{ lat, lon }] = settings.bases;
    this.settings = { ...settings, safety: { ...settings.safety } };
    this.plane = new LocalPlane({ lat, lon });
    this.closed = { zones: [], shape: this.openShape() };
    this.survey();
    this.closeZones(this.zones);
  }

  /** All of `zones`, until their times are looked at. */
  get closedZones(): readonly Geozone[] {
    return this.closed.zones;
  }

  /** A new object whenever the closed zones or the settings change, so don't keep it. */
  get shape(): AirspaceShape {
    return this.closed.shape;
  }

  get airspace(): Airspace {
    return Airspace.of(this.shape);
  }

  /** Only the zone watch calls this. */
  closeZones(zones: readonly Geozone[]): void {
    this.closed = { zones, shape: { ...this.shape, keepOut: zones.map(({ outline }) => this.project(outline)) } };
  }

  draw(drawn: readonly DrawnZone[]): void {
    this.drawn = drawn;
    this.listZones();
  }

  reconfigure(settings: Settings): void {
    const extentOf = (each: Settings): string => JSON.stringify([reachOf(each).reachM, each.bases, ceilingM(each)]);
    const { safety } = this.settings;
    if (extentOf(settings) !== extentOf(this.settings))
      this.former.push({ settings: { ...this.settings, safety: { ...safety } }, zones: this.configured });
    for (const key of Object.keys(safety)) Reflect.deleteProperty(safety, key);
    Object.assign(this.settings, settings, { safety: Object.assign(safety, settings.safety) });
    this.closed = { ...this.closed, shape: { ...this.openShape(), keepOut: this.shape.keepOut } };
    this.survey();
  }

  /** Once no sortie from before a reload is left. */
  forgetFormerZones(): void {
    if (this.former.length === 0) return;
    this.former = [];
    this.listZones();
  }

  conditions(wind: Vector): Conditions {
    const { dwellS, minSpeedKn } = this.settings.inspection;
    return {
      airspace: this.shape,
      wind,
      dwellS,
      minSpeedMps: minSpeedKn * KNOT_MPS,
      radioRangeM: this.radioRangeM,
    };
  }

  private project(ring: readonly LatLon[]): Vector[] {
    return ring.map((corner) => this.plane.toPlane(corner));
  }

  private openShape(): AirspaceShape {
    const { bases, area, safety } = this.settings;
    return {
      circles: Array.isArray(area)
        ? []
        : this.project(bases).map((centre) => ({ centre, radiusM: area.radiusKm * 1000 })),
      polygons: Array.isArray(area)
        ? area.map(({ outline, holes }) => ({
            outline: this.project(outline),
            holes: holes.map((hole) => this.project(hole)),
          }))
        : [],
      keepOut: [],
      clearanceM: safety.clearanceM,
    };
  }

  private survey(): void {
    this.ceilingM = ceilingM(this.settings);
    this.radioRangeM = (this.settings.safety.radioRangeKm ?? Number.POSITIVE_INFINITY) * 1000;
    this.configured = restrictingZones(this.settings);
    this.listZones();
  }

  /** A zone that hasn't changed stays the same object, so that nobody is told that it has. */
  private listZones(): void {
    const byText = (zones: readonly Geozone[]): Map<string, Geozone> =>
      new Map(zones.map((zone) => [JSON.stringify(zone), zone]));
    const all = [{ settings: this.settings, zones: this.configured }, ...this.former].flatMap(({ settings, zones }) => [
      ...zones,
      ...this.drawn.flatMap((zone) => geozonesOf(zone, settings)),
    ]);
    const known = byText(this.zones);
    this.zones = [...byText(all)].map(([text, zone]) => known.get(text) ?? zone);
  }
}
