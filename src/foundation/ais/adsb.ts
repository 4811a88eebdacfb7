import { printable } from "../common/text.js";
import { type AircraftReport, placeOf, within } from "../geo/aircraft-report.js";
import { FOOT_M } from "../geo/heights.js";
import type { LatLon } from "../geo/plane.js";

const ADDRESS = /^~?[0-9A-F]{6}$/;
const MAX_AIRCRAFT = 5000;
/** What an aircraft said longer ago than this is not joined to what it says now. */
const MEMORY_MS = 60_000;
const MAX_SPEED_KN = 2000;

function feetToM(feet: unknown, over: "pressure" | "ellipsoid"): AircraftReport["altitude"] {
  const sound = within(feet, -2000, 130_000);
  return sound === null ? null : { metres: sound * FOOT_M, over };
}

function climbOf(feetPerMinute: unknown): number | null {
  const sound = within(feetPerMinute, -40_000, 40_000);
  return sound === null ? null : (sound * FOOT_M) / 60;
}

function nameOf(text: unknown): string | null {
  return (typeof text === "string" && printable(text.slice(0, 16)).replaceAll("@", "").trim()) || null;
}

type Heard = Omit<AircraftReport, "id" | "ageS" | keyof LatLon> & { heardMs: number; fix?: LatLon & { atMs: number } };

/** Reads BaseStation lines, as on port 30003. Each holds a part of the truth, so the parts are kept and joined. */
export class SbsReader {
  private readonly heard = new Map<string, Heard>();

  /** Null for a sound line with no news of where an aircraft is. The line's own times have no zone, and are not used. */
  read(line: string, nowMs: number): AircraftReport | null | "unreadable" {
    const cells = line.split(",").map((cell) => cell.trim().replaceAll('"', ""));
    // A logger may have put a time in front.
    const start = cells.findIndex((cell) => /(^|\s)(MSG|MLAT)$/.test(cell));
    if (start < 0) return /^(SEL|ID|AIR|STA|CLK),/.test(line) ? null : "unreadable";
    const text = (field: number): string => cells[start + field - 1] ?? "";
    const number = (field: number): number => (text(field) === "" ? Number.NaN : Number(text(field).replace(/H$/, "")));
    const id = text(5).toUpperCase();
    if (!ADDRESS.test(id)) return "unreadable";

    const known = this.recall(id, nowMs);
    const [place, sogKn] = [placeOf(number(15), number(16)), within(number(13), 0, MAX_SPEED_KN)];
    const altitude = feetToM(number(12), text(12).endsWith("H") ? "ellipsoid" : "pressure");
    known.name = nameOf(text(11)) ?? known.name;
    known.altitude = altitude ?? known.altitude;
    known.sogKn = sogKn ?? known.sogKn;
    known.cogDeg = within(number(14), 0, 360) ?? known.cogDeg;
    known.climbMps = climbOf(number(17)) ?? known.climbMps;
    if (place) {
      known.fix = { ...place, atMs: nowMs };
      known.onGround = text(2) === "2" || text(22) === "-1" || text(22) === "1";
    }
    const { heardMs: _, fix, ...rest } = known;
    if (!fix || (!place && sogKn === null)) return null;
    return { id, lat: fix.lat, lon: fix.lon, ageS: (nowMs - fix.atMs) / 1000, ...rest };
  }

  private recall(id: string, nowMs: number): Heard {
    const last = this.heard.get(id);
    const blank = { name: null, altitude: null, onGround: false, sogKn: null, cogDeg: null, climbMps: null };
    const known = last && nowMs - last.heardMs < MEMORY_MS ? last : { ...blank, heardMs: nowMs };
    known.heardMs = nowMs;
    this.heard.delete(id);
    this.heard.set(id, known);
    const [oldest] = this.heard.keys();
    if (this.heard.size > MAX_AIRCRAFT) this.heard.delete(oldest);
    return known;
  }
}

/** The aircraft with a position in readsb's or dump1090's `aircraft.json`. Undefined if it is not such a file. */
export function readAircraftJson(document: unknown): { stamp: unknown; reports: AircraftReport[] } | undefined {
  const { now, aircraft, ac } = Object(document);
  const entries: unknown = aircraft ?? ac;
  if (!Array.isArray(entries)) return undefined;
  const reports = entries.flatMap((entry): AircraftReport[] => {
    const fields: Record<string, unknown> = Object(entry);
    const id = typeof fields.hex === "string" ? fields.hex.trim().toUpperCase() : "";
    const place = placeOf(fields.lat, fields.lon);
    if (!place || !ADDRESS.test(id)) return [];
    // The second name of each pair is that of older versions of dump1090.
    const pressureFt = fields.alt_baro ?? fields.altitude;
    return [
      {
        id,
        name: nameOf(fields.flight),
        ...place,
        ageS: within(fields.seen_pos, 0, Infinity) ?? within(fields.seen, 0, Infinity) ?? 0,
        altitude: feetToM(fields.alt_geom, "ellipsoid") ?? feetToM(pressureFt, "pressure"),
        onGround: pressureFt === "ground",
        sogKn: within(fields.gs ?? fields.speed, 0, MAX_SPEED_KN),
        cogDeg: within(fields.track, 0, 360),
        climbMps: climbOf(fields.geom_rate ?? fields.baro_rate ?? fields.vert_rate),
      },
    ];
  });
  return { stamp: now, reports };
}
