import { Random } from "../../../src/foundation/common/random.js";

const SHEET = { responseS: { co2: 4, so2: 28, no: 18, no2: 22 }, so2PerNo2: -0.9 };

/**
 * A plume that is breathed from 5 to 25 s, through cells that lag, drift and are noisy. `slower` is how much slower than
 * its data sheet the SO₂ cell is, and `plumes` are [from, to, CO₂, sulphur].
 */
export function traceOf({ sulphur = 0.05, co2Ppm = 120, seed = 1, slower = 1, noise = 1, fromS = -80, ...more } = {}) {
  const { plumes = [[5, 25, co2Ppm, sulphur]], ...changes } = more;
  const random = new Random(seed);
  const timeS = Array.from({ length: 71 - fromS }, (_, index) => fromS + index);
  const cell = (responseS, perPpm, level, perS, scatter) => {
    let inside = 0;
    return timeS.map((nowS) => {
      const plume = plumes.find(([startS, endS]) => nowS > startS && nowS <= endS);
      inside += ((plume ? plume[2] * perPpm(plume[3]) : 0) - inside) * (1 - 0.1 ** (1 / responseS));
      return Number((level + perS * nowS + inside + noise * scatter * random.normal()).toFixed(2));
    });
  };
  return {
    timeS,
    co2Ppm: cell(4, () => 1, 421, 0.01, 1),
    so2Ppb: cell(28 * slower, (percent) => percent / 0.232 - 0.9 * 1.5, 14, -0.05, 2.5),
    noPpb: cell(18, () => 14.5, 8, 0.02, 5),
    no2Ppb: cell(22, () => 1.5, 3, 0.03, 2),
    lat: timeS.map(() => 54.5),
    lon: timeS.map(() => 12.5),
    heightM: timeS.map((nowS) => (nowS > -10 && nowS < 35 ? 45 : 70)),
    leftS: 25,
    alongside: { lengthM: 180, beamM: 28, aheadM: [-140, -135, -130], starboardM: [70, 30, 2] },
    sensor: SHEET,
    neighbours: [],
    ...changes,
  };
}

/** The same trace with only the samples that pass. */
export function thinned(trace, isKept) {
  const columns = Object.entries(trace).filter(([, values]) => values.length === trace.timeS.length);
  const kept = columns.map(([name, values]) => [name, values.filter((_, index) => isKept(trace.timeS[index]))]);
  return { ...trace, ...Object.fromEntries(kept) };
}
