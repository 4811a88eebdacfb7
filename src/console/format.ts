import { printable } from "../foundation/common/text.js";
import { formatDuration } from "../foundation/common/time.js";
import type { Scene } from "../io/http/scene-frames.js";

type Time = string | number;

/** Every time on the page is UTC, as at sea. */
export function clock(time: Time): string {
  return new Date(time).toISOString().slice(11, 16);
}

export function day(time: Time): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** The time of day, with the date if that isn't today's. */
export function when(time: Time, now: Time): string {
  return day(time) === day(now) ? clock(time) : `${day(time)} ${clock(time)}`;
}

export function ago(time: Time, now: Time): string {
  return `${formatDuration((new Date(now).getTime() - new Date(time).getTime()) / 1000)} ago`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function bearing(degrees: number): string {
  return `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;
}

export function mmsiText(mmsi: number): string {
  return String(mmsi).padStart(9, "0");
}

/** A name comes off the air: it may not reorder the text around it, or run on. */
export function shipName(ship: { mmsi: number; name: string | null }): string {
  return ship.name ? printable(ship.name).slice(0, 40) : mmsiText(ship.mmsi);
}

export function nameOf(scene: Scene, mmsi: number): string {
  const same = (each: { mmsi: number }): boolean => each.mmsi === mmsi;
  return shipName(scene.ships.find(same) ?? scene.results.find(same) ?? { mmsi, name: null });
}
