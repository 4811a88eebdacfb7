import { covers, HOLDING_ROOM_M, laneOf, type Point3, type Volume, widened } from "./ship-volume.js";
import { advance, magnitude, type Vector, ZERO } from "./vector.js";

// A steady Gaussian plume with Briggs's rise, in the ship's frame. It only says where to look: no reading rests on it.

/** Buoyancy flux in m⁴/s³ for each kg/s of CO₂, for exhaust that is 4.5 % CO₂ and 230 K warmer than the air. */
const BUOYANCY_PER_KG_S = 30;
/** CO₂ weighs 1.86 kg/m³ at 15 °C. */
const PPM_PER_KG_M3 = 1e6 / 1.86;
/** In less apparent wind than this, the plume's own rise carries it off. */
const LEAST_WIND_MPS = 1.5;
const SOURCE_SPREAD_M = 2.5;
/** For neutral air, with a little for the plume's wandering. */
const SPREAD_PER_M = 0.1;
/** Strong enough for a reading in seconds, and far from any cell's full scale. */
const WANTED_PPM = 150;
/** The Norwegian Maritime Authority's drones come no nearer to a funnel than the first of these. */
const STAND_OFF_M = { least: 50, most: 120, step: 10 };
/** No drone samples nearer to the waves than this by its own choice. */
export const LOWEST_M = 15;
/** Where the ship is in the way, places further down the plume are tried, each this much further than the last. */
const FURTHER = 1.15;
const FURTHEST_M = 500;

export interface Exhaust {
  /** The funnel's top, in the ship's frame. */
  funnel: Point3;
  co2KgS: number;
}

/** Where a drone may sample. What is left out is chosen to suit the plume. */
export interface AimLimits {
  ceilingM: number;
  standOffM?: number;
  heightM?: number;
}

export class ExpectedPlume {
  /** The unit vector along which it trails. */
  private readonly trail: Vector;
  private readonly apparentMps: number;
  private readonly riseFactor: number;
  /** The concentration on the axis, times the variance of the spread. */
  private readonly flux: number;

  /** `apparent` is the velocity of the air past the ship, in the ship's frame. */
  constructor(
    private readonly exhaust: Exhaust,
    apparent: Vector,
    riseShare = 1,
  ) {
    this.apparentMps = magnitude(apparent);
    this.trail = this.apparentMps > 0 ? advance(ZERO, apparent, 1 / this.apparentMps) : { x: 0, y: -1 };
    const windMps = Math.max(LEAST_WIND_MPS, this.apparentMps);
    this.riseFactor = (riseShare * 1.6 * Math.cbrt(BUOYANCY_PER_KG_S * exhaust.co2KgS)) / windMps;
    this.flux = (PPM_PER_KG_M3 * exhaust.co2KgS) / (2 * Math.PI * windMps);
  }

  /** CO₂ above background. */
  co2PpmAt({ x, y, heightM }: Point3): number {
    const { trail } = this;
    const { funnel } = this.exhaust;
    const downM = (x - funnel.x) * trail.x + (y - funnel.y) * trail.y;
    if (downM <= 0) return 0;
    const asideM = (x - funnel.x) * trail.y - (y - funnel.y) * trail.x;
    const riseM = this.riseM(downM);
    return this.offAxisPpm(downM, riseM, asideM ** 2 + (heightM - funnel.heightM - riseM) ** 2);
  }

  /** The most that it could be there, whatever its height, if the wind were wrong by up to `windDoubtMps`. */
  mostCo2PpmAt({ x, y }: Vector, windDoubtMps: number): number {
    const { trail, apparentMps } = this;
    const [rightM, aheadM] = [x - this.exhaust.funnel.x, y - this.exhaust.funnel.y];
    const rangeM = Math.hypot(rightM, aheadM);
    const offRad = Math.abs(Math.atan2(rightM * trail.y - aheadM * trail.x, rightM * trail.x + aheadM * trail.y));
    const doubtRad = windDoubtMps < apparentMps ? Math.asin(windDoubtMps / apparentMps) : Math.PI;
    return this.offAxisPpm(rangeM, this.riseM(rangeM), (rangeM * Math.max(0, offRad - doubtRad)) ** 2);
  }

  /** The thickest place that keeps the stand-off and is out of the ship's lane: beside or behind it, or over it. */
  aim(volume: Volume | null, limits: AimLimits): Point3 {
    const nearM = limits.standOffM ?? this.standOffM(limits);
    const nearest = this.centreAt(nearM, limits);
    const lane = volume && widened(laneOf(volume), HOLDING_ROOM_M);
    if (!lane || !covers(lane, nearest)) return nearest;

    const overM = lane.topM + HOLDING_ROOM_M / 2;
    const mayPassOver = overM <= (limits.heightM ?? limits.ceilingM);
    const places: Point3[] = [];
    for (let downM = nearM; downM < FURTHEST_M; downM *= FURTHER) {
      const centre = this.centreAt(downM, limits);
      places.push({ ...centre, x: centre.x < 0 ? -lane.sideM : lane.sideM }, { ...centre, y: -lane.aftM });
      if (mayPassOver) places.push({ ...centre, heightM: Math.max(centre.heightM, overM) });
      if (!covers(lane, centre)) {
        places.push(centre);
        break;
      }
    }
    const { funnel } = this.exhaust;
    const worth = (place: Point3): number =>
      Math.hypot(place.x - funnel.x, place.y - funnel.y) < nearM - 0.01 ? -1 : this.co2PpmAt(place);
    const worths = places.map(worth);
    return places[worths.indexOf(Math.max(...worths))];
  }

  /** The furthest at which it is still thick enough. */
  private standOffM(limits: AimLimits): number {
    const { least, most, step } = STAND_OFF_M;
    let downM = most;
    while (downM > least && this.co2PpmAt(this.centreAt(downM, limits)) < WANTED_PPM) downM -= step;
    return downM;
  }

  private centreAt(downM: number, { heightM, ceilingM }: AimLimits): Point3 {
    const { funnel } = this.exhaust;
    const axisM = Math.max(LOWEST_M, funnel.heightM + this.riseM(downM));
    const { x, y } = advance(funnel, this.trail, downM);
    return { x, y, heightM: Math.min(ceilingM, heightM ?? axisM) };
  }

  private riseM(downM: number): number {
    return this.riseFactor * Math.cbrt(downM * downM);
  }

  private offAxisPpm(downM: number, riseM: number, offM2: number): number {
    const variance = SOURCE_SPREAD_M ** 2 + (SPREAD_PER_M * downM) ** 2 + (riseM / 3) ** 2;
    return (this.flux / variance) * Math.exp(-offM2 / (2 * variance));
  }
}
