import { MINUTE_MS } from "../../foundation/common/time.js";

export const NO_CLOCK =
  "has no clock: no stamps, no GPS time (RMC or ZDA) and no base station (type 4). Give --start with the time " +
  "at which it begins, such as --start 2024-05-01T12:00:00Z, and the reports' own seconds will time the rest.";

export function clockName(source: string | number): string {
  if (typeof source === "number") return `base station ${String(source).padStart(9, "0")}`;
  return { stamps: "the lines' stamps", seconds: "--start and the reports' own seconds" }[source] ?? `GPS (${source})`;
}

export function zoneWarning(aheadMs: number, hasLocalStamps: boolean, timezone: string | undefined): string {
  const minutes = Math.round(Math.abs(aheadMs) / MINUTE_MS);
  const zoneMinutes = 15 * Math.round(minutes / 15);
  const isZone = hasLocalStamps && zoneMinutes > 0 && Math.abs(minutes - zoneMinutes) <= 3;
  const shown = isZone ? zoneMinutes : minutes;
  const amount = shown % 60 === 0 ? `${shown / 60} h` : `${shown} min`;
  const fact = `The stamps are ${amount} ${aheadMs > 0 ? "ahead of" : "behind"} the log's own UTC (GPS or base stations).`;
  if (!isZone) return `${fact} The stamps are used.`;
  if (timezone !== undefined) return `${fact} Check --timezone ${timezone}.`;
  const offset = [Math.floor(shown / 60), shown % 60].map((part) => String(part).padStart(2, "0")).join(":");
  return `${fact} If they are local time, give --timezone with the zone's name, or --timezone=${aheadMs > 0 ? "+" : "-"}${offset}.`;
}
