import { Airspace, type AirspaceShape } from "../../foundation/geo/airspace.js";
import type { Geozone } from "../../foundation/geo/geozones.js";
import { LocalPlane } from "../../foundation/geo/plane.js";
import { KNOT_MPS, type Vector } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import type { Conditions } from "../planning/request.js";
import { ceilingM } from "./layers.js";
import { restrictingZones } from "./zone-list.js";

/** The settings' geography, on the plane round the first base. */
export class Site {
  readonly plane: LocalPlane;
  /** Those that keep drones out at some time. */
  readonly zones: readonly Geozone[];
  readonly ceilingM: number;
  readonly radioRangeM: number;

  private closed: { zones: readonly Geozone[]; shape: AirspaceShape };

  constructor(readonly settings: Settings) {
    const { bases, area, safety } = settings;
    const plane = new LocalPlane({ lat: bases[0].lat, lon: bases[0].lon });
    const project = (ring: { lat: number; lon: number }[]): Vector[] => ring.map((corner) => plane.toPlane(corner));
    this.plane = plane;
    const shape = {
      circles: Array.isArray(area) ? [] : project(bases).map((centre) => ({ centre, radiusM: area.radiusKm * 1000 })),
      polygons: Array.isArray(area)
        ? area.map(({ outline, holes }) => ({ outline: project(outline), holes: holes.map(project) }))
        : [],
      keepOut: [],
      clearanceM: safety.clearanceM,
    };
    this.closed = { zones: [], shape };
    this.zones = restrictingZones(settings);
    this.closeZones(this.zones);
    this.ceilingM = ceilingM(settings);
    this.radioRangeM = (safety.radioRangeKm ?? Number.POSITIVE_INFINITY) * 1000;
  }

  /** All of `zones`, until their times are looked at. */
  get closedZones(): readonly Geozone[] {
    return this.closed.zones;
  }

  /** A new object whenever the closed zones change, so don't keep it. */
  get shape(): AirspaceShape {
    return this.closed.shape;
  }

  get airspace(): Airspace {
    return Airspace.of(this.shape);
  }

  /** Only the zone watch calls this. */
  closeZones(zones: readonly Geozone[]): void {
    const keepOut = zones.map(({ outline }) => outline.map((corner) => this.plane.toPlane(corner)));
    this.closed = { zones, shape: { ...this.shape, keepOut } };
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
}
