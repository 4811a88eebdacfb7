import { roundTo } from "../../foundation/common/numbers.js";
import { ExpectedPlume } from "../../foundation/geo/expected-plume.js";
import { alongPlane, alongShip, volumeOf } from "../../foundation/geo/ship-volume.js";
import { subtract, windOf } from "../../foundation/geo/vector.js";
import type { OrderShip, Visit } from "../../foundation/protocol/messages.js";
import { vesselOf } from "../../foundation/protocol/vessel.js";
import type { Aim } from "../planning/request.js";
import type { SeaWind } from "../site/sea-wind.js";
import type { Site } from "../site/site.js";
import type { Track } from "../traffic/track.js";
import type { TrafficReader } from "../traffic/traffic.js";
import { shapeOf } from "./ship-shape.js";

/** For a ship that has been heard only once. */
const USUAL_REPORT_S = 10;

/** What a drone is told of a ship, and where it is sent to look for the plume. */
export class Aiming {
  constructor(
    private readonly site: Site,
    private readonly traffic: Pick<TrafficReader, "rhythmMs">,
    private readonly seaWind: Pick<SeaWind, "at">,
  ) {}

  /** False for a station of ideal aircraft, to which a ship is a point. */
  get hasVolumes(): boolean {
    return this.site.settings.safety.shipClearanceM > 0;
  }

  describe(track: Track): Omit<OrderShip, "time"> {
    const { plane, settings } = this.site;
    const { sogKn, cogDeg } = plane.toCourse(track, track.velocity);
    const motion = { sogKn: Math.min(102.2, roundTo(sogKn, 2)), cogDeg: roundTo(cogDeg, 1) % 360 };
    return {
      mmsi: track.mmsi,
      lat: roundTo(track.lat, 6),
      lon: roundTo(track.lon, 6),
      ...motion,
      ...shapeOf(track, motion),
      clearanceM: settings.safety.shipClearanceM,
      reportEveryS: Math.round(this.traffic.rhythmMs(track) / 1000) || USUAL_REPORT_S,
    };
  }

  /** `co2Ppm` is what the plume is expected to add there. */
  aim(nowMs: number, track: Track): Aim & { co2Ppm: number } {
    const { hull, pose, exhaust, antenna } = vesselOf(this.describe(track), this.site.plane, track.fixMs);
    const { inspection } = this.site.settings;
    const { velocity } = this.seaWind.at(nowMs, track.position);
    const plume = new ExpectedPlume(exhaust, alongShip(pose.ahead, subtract(velocity, pose.velocity)));
    const limits = {
      ceilingM: this.site.ceilingM,
      standOffM: inspection.standOffM,
      heightM: inspection.sampleHeightM,
    };
    const point = plume.aim(this.hasVolumes ? volumeOf(hull, pose.velocity) : null, limits);
    const offset = alongPlane(pose.ahead, subtract(point, antenna));
    return { offset, velocity: track.velocity, heightM: Math.ceil(point.heightM), co2Ppm: plume.co2PpmAt(point) };
  }

  /** What a controller needs to work out that aim for itself, and to search from it. */
  search(nowMs: number, track: Track): NonNullable<Visit["plume"]> {
    const { standOffM, sampleHeightM } = this.site.settings.inspection;
    const { velocity, doubtMps } = this.seaWind.at(nowMs, track.position);
    return {
      wind: windOf(velocity),
      windDoubtMps: roundTo(doubtMps, 1),
      ...(standOffM !== undefined && { standOffM }),
      ...(sampleHeightM !== undefined && { heightM: sampleHeightM }),
    };
  }
}
