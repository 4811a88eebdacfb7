import { Airspace, type AirspaceShape } from "../../foundation/geo/airspace.js";
import { LocalPlane } from "../../foundation/geo/plane.js";
import { KNOT_MPS, type Vector } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import type { Conditions } from "../planning/request.js";

/** The settings' geography, on the plane round the first base. */
export class Site {
  readonly plane: LocalPlane;
  readonly shape: AirspaceShape;
  readonly airspace: Airspace;
  readonly radioRangeM: number;

  constructor(readonly settings: Settings) {
    const { bases, area, safety } = settings;
    const plane = new LocalPlane({ lat: bases[0].lat, lon: bases[0].lon });
    const project = (ring: { lat: number; lon: number }[]): Vector[] => ring.map((corner) => plane.toPlane(corner));
    this.plane = plane;
    this.shape = {
      circles: Array.isArray(area) ? [] : project(bases).map((centre) => ({ centre, radiusM: area.radiusKm * 1000 })),
      polygons: Array.isArray(area)
        ? area.map(({ outline, holes }) => ({ outline: project(outline), holes: holes.map(project) }))
        : [],
      // A hole in a zone can't be reached without crossing the zone.
      keepOut: safety.keepOut.map(({ outline }) => project(outline)),
      clearanceM: safety.clearanceM,
    };
    this.airspace = Airspace.of(this.shape);
    this.radioRangeM = (safety.radioRangeKm ?? Number.POSITIVE_INFINITY) * 1000;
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

  /** In the order of `settings.drones`. A drone with no height of its own takes the lowest free layer. */
  cruiseHeightsM(): number[] {
    const { lowestCruiseHeightM, heightSeparationM } = this.settings.safety;
    const takenM = this.settings.drones.flatMap(({ cruiseHeightM }) => cruiseHeightM ?? []);
    return this.settings.drones.map(({ cruiseHeightM }) => {
      if (cruiseHeightM !== undefined) return cruiseHeightM;
      let heightM = lowestCruiseHeightM;
      while (takenM.some((otherM) => Math.abs(otherM - heightM) < heightSeparationM - 1e-6))
        heightM += heightSeparationM;
      takenM.push(heightM);
      return heightM;
    });
  }
}
