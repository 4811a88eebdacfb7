export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** The form that every time takes outside the process. */
export function isoTime(epochMs: number): string {
  return new Date(Math.round(epochMs)).toISOString();
}

/** HH:MM:SS in UTC. */
export function timeOfDay(time: string | number): string {
  return new Date(time).toISOString().slice(11, 19);
}

/** For a person, to the nearest unit that matters at that length. */
export function formatDuration(seconds: number): string {
  if (seconds < 89.5) return `${Math.max(0, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 120) return `${minutes} min`;
  return minutes < 4320 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min` : `${Math.round(minutes / 1440)} days`;
}

/** A span of time in the largest unit that still says enough, such as "90 s", "12 min" or "3 h". */
export function spokenAge(ageMs: number): string {
  if (ageMs < 2 * MINUTE_MS) return `${Math.round(ageMs / 1000)} s`;
  return ageMs < 2 * HOUR_MS ? `${Math.floor(ageMs / MINUTE_MS)} min` : `${Math.floor(ageMs / HOUR_MS)} h`;
}
