import { DEGREE_RAD, KNOT_MPS } from "../geo/vector.js";
import { fieldsOf, numberIn } from "./instruments.js";
import { numberOf } from "./json-fields.js";

// What wind instruments and compasses say, in one form. A number that they did not give is NaN.

export interface WindReading {
  /** The sentence or path that it came in. */
  origin: string;
  speedMps: number;
  /** Where the wind comes from, clockwise from each of the three things that an instrument may measure from. */
  trueDeg?: number;
  magneticDeg?: number;
  /** From the bow, or from the mark on a fixed sensor. */
  relativeDeg?: number;
  /** It includes the instrument's own motion. */
  isApparent: boolean;
}

/** How the instrument lies and moves. Variation is positive to the east. */
export type Platform = Partial<Record<"trueHeadingDeg" | "magneticHeadingDeg" | "variationDeg" | "speedMps", number>>;

export const WIND_SENTENCES = ["MWD", "MDA", "MWV", "VWR", "VWT", "XDR"];
export const PLATFORM_SENTENCES = ["HDT", "HDG", "HDM", "RMC"];

const MPS_PER_UNIT = new Map([
  ["N", KNOT_MPS],
  ["M", 1],
  ["K", 1 / 3.6],
  ["S", 0.44704],
]);

/** The reading, or why there is none. Undefined for a weather station that has no anemometer. */
export function readWindSentence(sentence: string): WindReading | string | undefined {
  const fields = fieldsOf(sentence).map((field) => field.trim().toUpperCase());
  const origin = fields[0].slice(3);
  if (origin === "MWV") return readMwv(fields);
  if (origin === "XDR") return readXdr(fields);
  if (origin === "VWR" || origin === "VWT") {
    const side = { L: -1, R: 1 }[fields[2]] ?? (/^(0+|180)(\.0*)?$/.test(fields[1]) ? 1 : Number.NaN);
    const relativeDeg = side * angleIn(fields[1]);
    return { origin, speedMps: speedIn(fields.slice(3), "NMK"), relativeDeg, isApparent: origin === "VWR" };
  }
  // MDA ends with the fields of MWD.
  const wind = fields.slice(origin === "MDA" ? 13 : 1);
  if (origin === "MDA" && ![0, 2, 4, 6].some((index) => wind[index])) return undefined;
  const [trueDeg, magneticDeg] = [angleIn(wind[0]), angleIn(wind[2])];
  return { origin, speedMps: speedIn(wind.slice(4), "NM"), trueDeg, magneticDeg, isApparent: false };
}

function readMwv([, angle, reference, speed, unit = "", status]: string[]): WindReading | string {
  if (status === "V") return "the sensor marks it as invalid";
  const mpsPerUnit = MPS_PER_UNIT.get(unit);
  if (speed && !mpsPerUnit) return "its unit is not N, M, K or S";
  const isApparent = reference !== "T";
  const speedMps = numberIn(speed) * (mpsPerUnit ?? Number.NaN);
  return { origin: `MWV ${isApparent ? "R" : "T"}`, speedMps, relativeDeg: angleIn(angle), isApparent };
}

/** Vaisala's form: the least, mean and greatest of the angle and of the speed. Other XDRs hold pitch, heat and the like. */
function readXdr(fields: string[]): WindReading | undefined {
  const [anglesDeg, speedsMps]: number[][] = [[], []];
  for (let at = 1; at + 3 < fields.length; at += 4) {
    const [type, value, unit, id] = fields.slice(at);
    const mpsPerUnit = MPS_PER_UNIT.get(unit);
    if (type === "A" && unit === "D" && /^\d+$/.test(id)) anglesDeg.push(angleIn(value));
    if (type === "S" && mpsPerUnit) speedsMps.push(numberIn(value) * mpsPerUnit);
  }
  if (speedsMps.length === 0) return undefined;
  const speedMps = speedsMps.filter(Number.isFinite).sort((a, b) => b - a)[0] ?? Number.NaN;
  return { origin: "XDR", speedMps, relativeDeg: anglesDeg[Math.floor(anglesDeg.length / 2)], isApparent: true };
}

/** The first speed among pairs of a value and its unit. `usualUnits` stand in for letters that are left out. */
function speedIn(pairs: string[], usualUnits: string): number {
  const speedsMps = [...usualUnits].map(
    (usual, index) => numberIn(pairs[2 * index]) * (MPS_PER_UNIT.get(pairs[2 * index + 1] || usual) ?? Number.NaN),
  );
  return speedsMps.find(Number.isFinite) ?? Number.NaN;
}

/** Some instruments write 999 for no direction, and some a negative angle for port. */
function angleIn(field: string | undefined): number {
  const angleDeg = numberIn(field);
  return angleDeg >= -180 && angleDeg <= 360 ? angleDeg : Number.NaN;
}

export function readPlatformSentence(sentence: string): Platform {
  const fields = fieldsOf(sentence);
  const eastDeg = (index: number): number => angleIn(fields[index]) * (fields[index + 1] === "W" ? -1 : 1);
  switch (fields[0].slice(3)) {
    case "HDT":
      return { trueHeadingDeg: angleIn(fields[1]) };
    case "HDM":
      return { magneticHeadingDeg: angleIn(fields[1]) };
    case "HDG":
      return { magneticHeadingDeg: angleIn(fields[1]) + (eastDeg(2) || 0), variationDeg: eastDeg(4) };
    default:
      return fields[2] === "A" ? { speedMps: numberIn(fields[7]) * KNOT_MPS, variationDeg: eastDeg(10) } : {};
  }
}

/** `values` are by Signal K path. Its speeds and angles may come in different deltas, so `latest` has them all. */
export function readSignalKWind(values: Map<string, unknown>, latest: (path: string) => number): WindReading[] {
  const degrees = (...names: string[]): number =>
    (names.map((name) => latest(`environment.wind.${name}`)).find(Number.isFinite) ?? Number.NaN) / DEGREE_RAD;
  return ["speedOverGround", "speedTrue", "speedApparent"].flatMap((name) => {
    const origin = `environment.wind.${name}`;
    if (!values.has(origin)) return [];
    const isApparent = name === "speedApparent";
    return {
      origin,
      speedMps: numberOf(values.get(origin)),
      trueDeg: degrees("directionTrue", "directionGround"),
      magneticDeg: degrees("directionMagnetic"),
      relativeDeg: isApparent ? degrees("angleApparent") : degrees("angleTrueGround", "angleTrueWater"),
      isApparent,
    };
  });
}

export function readSignalKPlatform(values: Map<string, unknown>): Platform {
  const value = (name: string): number => numberOf(values.get(`navigation.${name}`));
  return {
    trueHeadingDeg: value("headingTrue") / DEGREE_RAD,
    magneticHeadingDeg: value("headingMagnetic") / DEGREE_RAD,
    variationDeg: value("magneticVariation") / DEGREE_RAD,
    speedMps: value("speedOverGround"),
  };
}
