import { DAY_MS } from "../common/time.js";
import { flagOf } from "./flags.js";

// What a ship says of itself, in the words of a boarding officer.

const TYPES_BY_TENS: Record<number, string> = {
  2: "Wing-in-ground craft",
  4: "High-speed craft",
  6: "Passenger ship",
  7: "Cargo ship",
  8: "Tanker",
  9: "Other type",
};
const TYPES: Record<number, string> = {
  30: "Fishing vessel",
  31: "Towing vessel",
  32: "Towing vessel, large tow",
  33: "Dredger",
  34: "Diving vessel",
  35: "Military vessel",
  36: "Sailing vessel",
  37: "Pleasure craft",
  50: "Pilot vessel",
  51: "Search and rescue vessel",
  52: "Tug",
  53: "Port tender",
  54: "Anti-pollution vessel",
  55: "Law enforcement vessel",
  58: "Medical transport",
  59: "Non-combatant ship",
};
const HAZARDS = " XYZ";
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export function typeInWords(shipType: number | null): string | null {
  if (!shipType) return null;
  const kind = TYPES_BY_TENS[Math.floor(shipType / 10)];
  if (!kind) return TYPES[shipType] ?? `Type ${shipType}`;
  const digit = shipType % 10;
  return digit >= 1 && digit <= 4 ? `${kind}, hazard category ${HAZARDS[digit] ?? "OS"}` : kind;
}

let countries: Intl.DisplayNames | undefined;

export function flagInWords(mmsi: number): string | null {
  const code = flagOf(mmsi);
  countries ??= new Intl.DisplayNames("en", { type: "region" });
  return code && `${countries.of(code)} (${code})`;
}

export function sizeInWords({ lengthM, beamM }: { lengthM: number | null; beamM: number | null }): string | null {
  if (!lengthM) return null;
  return beamM ? `${Math.round(lengthM)} × ${Math.round(beamM)} m` : `${Math.round(lengthM)} m long`;
}

/** An ETA as AIS has it, put in the year that is nearest to `nowMs`: an ISO 8601 time, or only a date. */
export function datedEta(eta: string, nowMs: number): string | null {
  const year = new Date(nowMs).getUTCFullYear();
  const awayMs = (dated: string): number => Math.abs(Date.parse(dated) - nowMs);
  const [nearest] = [year - 1, year, year + 1]
    .map((each) => `${each}-${eta}${eta.includes("T") ? ":00.000Z" : ""}`)
    // Not every year has 29 February.
    .filter((dated) => new Date(dated).getUTCDate() === Number(eta.slice(3, 5)))
    .sort((a, b) => awayMs(a) - awayMs(b));
  return nearest ?? null;
}

/** With no year, since the ship gave none. Crews often leave an old one standing, so that is pointed out. */
export function etaInWords(eta: string | null, asOf: string): string | null {
  if (!eta) return null;
  const [date, hasTime] = [new Date(eta), eta.includes("T")];
  const isPast = date.getTime() + (hasTime ? 0 : DAY_MS) < Date.parse(asOf);
  const time = hasTime ? ` ${eta.slice(11, 16)} UTC` : "";
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}${time}${isPast ? " (already past)" : ""}`;
}
