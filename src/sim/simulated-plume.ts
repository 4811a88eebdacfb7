import { Random } from "../foundation/common/random.js";
import type { Point3 } from "../foundation/geo/ship-volume.js";
import { magnitude, subtract, type Vector } from "../foundation/geo/vector.js";
import { PERCENT_PER_PPB_PER_PPM } from "../foundation/protocol/evidence.js";

// A model with plausible figures, none of them measured. It shares no formula with the drone's own idea of a plume.

const OLDEST_S = 150;
/** Older gas is more spread out, so it is summed in longer slices. */
const SLICE = { firstS: 0.1, growth: 0.08 };
const PPM_PER_KG_M3 = 537_000;
/** The periods of the eddies that swing a plume about. */
const EDDIES_S = [7, 17, 41, 97];
const HIGH_SULPHUR_SHARE = 0.08;

/** Above background. */
export interface Gases {
  co2Ppm: number;
  so2Ppb: number;
  noPpb: number;
  no2Ppb: number;
}

export const CLEAN_AIR: Readonly<Gases> = { co2Ppm: 0, so2Ppb: 0, noPpb: 0, no2Ppb: 0 };

export interface Engine {
  funnelHeightM: number;
  co2KgS: number;
  sulphurPercent: number;
}

/** A ship burns the same fuel on every visit. High sulphur is made common, so that a demonstration soon finds some. */
export function fuelOf(mmsi: number): number {
  const ship = new Random(mmsi);
  return ship.chance(HIGH_SULPHUR_SHARE) ? ship.between(0.7, 2.5) : ship.between(0.03, 0.095);
}

/** One ship's exhaust: each moment's gas drifts off on the gust of that moment, rises, and spreads. */
export class SimulatedPlume {
  readonly noxPpbPerPpm: number;
  private readonly no2Share: number;
  private readonly turbulence: number;
  private readonly buoyancy: number;
  private readonly phasesRad: number[][];

  constructor(
    private readonly engine: Engine,
    random: Random,
  ) {
    this.noxPpbPerPpm = random.between(9, 21);
    this.no2Share = random.between(0.03, 0.15);
    this.turbulence = random.between(0.7, 1.4);
    this.buoyancy = random.between(15, 40) * engine.co2KgS;
    this.phasesRad = [0, 1, 2].map(() => EDDIES_S.map(() => random.between(0, 2 * Math.PI)));
  }

  /** `funnelAt` is where the funnel was at any earlier time, and `wind` the velocity of the air. */
  gasesAt(point: Point3, timeS: number, funnelAt: (timeS: number) => Vector, wind: Vector): Gases {
    const { engine, turbulence } = this;
    const apparentMps = magnitude(subtract(wind, subtract(funnelAt(timeS), funnelAt(timeS - 1))));
    const gustMps = turbulence * (0.15 + 0.06 * magnitude(wind));
    const spreadMps = turbulence * (0.35 + 0.06 * apparentMps);
    // In a strong wind the exhaust is drawn down into the funnel's own wake.
    const startM = engine.funnelHeightM - 0.3 * Math.max(0, apparentMps - 8);
    let co2Ppm = 0;
    for (let ageS = 0, spanS = 0; ageS < OLDEST_S; ageS += spanS) {
      spanS = SLICE.firstS + SLICE.growth * ageS;
      const bornS = timeS - ageS;
      const from = funnelAt(bornS);
      const wideM = 2 + spreadMps * ageS;
      const [eastM, northM] = [point.x - from.x - wind.x * ageS, point.y - from.y - wind.y * ageS];
      if (Math.abs(eastM) + Math.abs(northM) > 6 * wideM + 3 * gustMps * ageS) continue;
      const riseM = 1.6 * Math.cbrt((this.buoyancy * ageS ** 2) / Math.hypot(apparentMps, 1.5));
      const tallM = Math.hypot(0.75 * wideM, 0.3 * riseM);
      const [x, y, up] = this.phasesRad.map((phases) => gustMps * ageS * gust(phases, bornS));
      const level = ((eastM - x) ** 2 + (northM - y) ** 2) / wideM ** 2;
      const upright = (point.heightM - startM - riseM - up / 2) ** 2 / tallM ** 2;
      const volumeM3 = (2 * Math.PI) ** 1.5 * wideM ** 2 * tallM;
      co2Ppm += (PPM_PER_KG_M3 * engine.co2KgS * spanS * Math.exp(-(level + upright) / 2)) / volumeM3;
    }
    const noxPpb = co2Ppm * this.noxPpbPerPpm;
    const so2Ppb = (co2Ppm * engine.sulphurPercent) / PERCENT_PER_PPB_PER_PPM;
    return { co2Ppm, so2Ppb, noPpb: noxPpb * (1 - this.no2Share), no2Ppb: noxPpb * this.no2Share };
  }
}

/** With a standard deviation of 1. */
function gust(phasesRad: readonly number[], timeS: number): number {
  const sum = EDDIES_S.reduce(
    (all, periodS, index) => all + Math.sin((2 * Math.PI * timeS) / periodS + phasesRad[index]),
    0,
  );
  return sum * Math.sqrt(2 / EDDIES_S.length);
}

export function mixed(a: Gases, b: Gases): Gases {
  return {
    co2Ppm: a.co2Ppm + b.co2Ppm,
    so2Ppb: a.so2Ppb + b.so2Ppb,
    noPpb: a.noPpb + b.noPpb,
    no2Ppb: a.no2Ppb + b.no2Ppb,
  };
}
