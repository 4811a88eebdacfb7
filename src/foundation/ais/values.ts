import type { NotTarget, PositionReport, StaticReport } from "./report.js";

// AIS spells "not available" as a value out of range (91, 181, 102.3, 360, 511), and so do the files made from it.
// Every format builds its reports here, so that all read them alike. NaN stands for a field that is absent.

export interface PositionFields {
  lat: number;
  lon: number;
  sogKn: number;
  cogDeg: number;
  headingDeg: number;
  turnDegPerMin: number;
  navStatus: number;
  second: number;
  aisClass: "A" | "B" | null;
  coarse: boolean;
}

export function positionReport(mmsi: number, fields: PositionFields): PositionReport {
  return {
    kind: "position",
    timeMs: null,
    mmsi,
    lat: Math.abs(fields.lat) <= 90 ? fields.lat : null,
    lon: Math.abs(fields.lon) <= 180 ? fields.lon : null,
    sogKn: below(fields.sogKn, 102.25),
    cogDeg: below(fields.cogDeg, 360),
    headingDeg: below(fields.headingDeg, 360),
    turnDegPerMin: Math.abs(fields.turnDegPerMin) <= 710 ? fields.turnDegPerMin : null,
    navStatus: below(fields.navStatus, 15),
    second: below(fields.second, 60),
    aisClass: fields.aisClass,
    coarse: fields.coarse,
  };
}

export interface Identity {
  name?: string;
  imo?: number;
  callSign?: string;
  shipType?: number;
}

export interface Hull {
  lengthM?: number;
  beamM?: number;
  toSternM?: number;
  toPortM?: number;
}

export function staticReport(mmsi: number, identity: Identity, hull: Hull = {}): StaticReport {
  return {
    kind: "static",
    timeMs: null,
    mmsi,
    name: cleanText(identity.name),
    imo: wholeUpTo(identity.imo, 2 ** 30),
    callSign: cleanText(identity.callSign),
    shipType: wholeUpTo(identity.shipType, 9999),
    lengthM: sizeOf(hull.lengthM),
    beamM: sizeOf(hull.beamM),
    toSternM: below(hull.toSternM ?? Number.NaN, MAX_SIZE_M),
    toPortM: below(hull.toPortM ?? Number.NaN, MAX_SIZE_M),
  };
}

/** Adds where the ship is bound, and when it expects to be there. */
export function withVoyage(report: StaticReport, destination: string, eta: string | null): StaticReport {
  report.destination = cleanText(destination);
  report.eta = eta;
  return report;
}

const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Month or day 0, hour 24 and minute 60 mean that it is not available. */
export function etaOf(month: number, day: number, hour: number, minute: number): string | null {
  if (![month, day].every(Number.isInteger) || !(day >= 1 && day <= DAYS_IN_MONTH[month - 1])) return null;
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  const date = `${two(month)}-${two(day)}`;
  return below(hour, 24) === null ? date : `${date}T${two(hour)}:${two(below(minute, 60) ?? 0)}`;
}

export function saysAnything(report: StaticReport): boolean {
  const { name, imo, callSign, shipType, lengthM, beamM, destination, eta } = report;
  return (name ?? imo ?? callSign ?? shipType ?? lengthM ?? beamM ?? destination ?? eta ?? null) !== null;
}

/** A hull from the antenna's distances to its four sides. Zero to bow and to port means that its place is unknown. */
export function hullAround(bowM: number, sternM: number, portM: number, starboardM: number): Hull {
  const located = bowM > 0 || portM > 0;
  return {
    lengthM: bowM + sternM,
    beamM: portM + starboardM,
    toSternM: located && bowM + sternM > 0 ? sternM : undefined,
    toPortM: located && portM + starboardM > 0 ? portM : undefined,
  };
}

/** A ship's tender. Its type 24 message holds the mother ship's MMSI where the dimensions would be. */
export function isAuxiliaryCraft(mmsi: number): boolean {
  return mmsi >= 980_000_000 && mmsi < 990_000_000;
}

export const TURN_SCALE = 4.733;

/** From the coded rate of turn. 127 either way gives only the side, and -128 nothing. */
export function turnFromCode(code: number): number {
  return Math.abs(code) < 127 ? (code * Math.abs(code)) / (TURN_SCALE * TURN_SCALE) : Number.NaN;
}

export function isMmsi(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < 2 ** 30;
}

/** By the number's form alone. Ships with a mistyped MMSI are common, so only the reserved ranges are ruled out. */
export function notTargetByMmsi(mmsi: number): NotTarget | undefined {
  if (mmsi >= 200_000_000 && mmsi < 970_000_000) return undefined;
  const prefix = Math.floor(mmsi / 1_000_000);
  if (prefix === 970 || prefix === 972 || prefix === 974) return "beacon";
  const isCoastStation = prefix >= 2 && prefix <= 7;
  const isAircraft = mmsi >= 111_200_000 && mmsi < 111_800_000;
  const isAidToNavigation = prefix >= 992 && prefix <= 997;
  return mmsi === 0 || prefix > 999 || isCoastStation || isAircraft || isAidToNavigation ? "mmsi" : undefined;
}

const MAX_SIZE_M = 1023;
const MAX_TEXT_LENGTH = 64;

function below(value: number, limit: number): number | null {
  return value >= 0 && value < limit ? value : null;
}

function sizeOf(valueM = 0): number | null {
  return valueM > 0 && valueM < MAX_SIZE_M ? valueM : null;
}

function wholeUpTo(value: number | undefined, limit: number): number | null {
  return value !== undefined && Number.isInteger(value) && value > 0 && value <= limit ? value : null;
}

/** AIS text ends at its first "@". Text from tables and frames may have controls and odd spaces, which become plain. */
function cleanText(text = ""): string | null {
  const end = text.indexOf("@");
  const plain = (end < 0 ? text : text.slice(0, end)).replace(/[\p{Cc}\u00a0]/gu, " ");
  return plain.normalize().trim().slice(0, MAX_TEXT_LENGTH) || null;
}

// V8 types a field by the values that it has seen there. If those are only null and fractions, optimised code that
// stores a whole number falls back to the interpreter, over and over, which halves the speed on some logs.
// One report of whole numbers and one of nulls settle every field as holding anything.
for (const value of [1, Number.NaN]) {
  const motion = { lat: value, lon: value, sogKn: value, cogDeg: value, headingDeg: value, turnDegPerMin: value };
  positionReport(1, { ...motion, navStatus: value, second: value, aisClass: null, coarse: false });
}
