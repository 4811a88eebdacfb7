import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { formatDuration } from "../../foundation/common/time.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Settings } from "../../station/contract/settings.js";
import { settingsProblems } from "../../station/site/settings-problems.js";
import { type Config, parseConfig } from "../config/load.js";
import { Passages } from "../sites/passages.js";
import { GROUND_WORDS, SiteFinder } from "../sites/site-finder.js";
import { withFleetSize } from "./fleets.js";
import type { TimedLog } from "./timed-log.js";

const DEFAULT_DRONES = 2;

/** The config of a replay or a study that was given none. Its base is yet to be put somewhere. */
export function assumedConfig(): Config {
  const drones = Array.from({ length: DEFAULT_DRONES }, (_, index) => ({ id: `d${index + 1}`, base: "b1" }));
  return parseConfig({ station: { id: "replay" }, bases: [{ id: "b1", lat: 0, lon: 0 }], drones }, process.cwd());
}

export function assumedWords({ drones: [{ speedMps, enduranceS }], area }: Settings): string {
  const range = "radiusKm" in area ? ` within ${area.radiusKm} km` : "";
  return `No config: assuming drones of ${speedMps} m/s and ${formatDuration(enduranceS)}, and commercial ships${range}.`;
}

/** The same station at other bases, with its drones dealt out among them in turn. */
export function withBases<Given extends Settings>(settings: Given, places: readonly LatLon[], drones: number): Given {
  const bases = places.map(({ lat, lon }, index) => ({ id: `b${index + 1}`, lat, lon }));
  const fleet = withFleetSize(settings, drones).drones;
  return {
    ...settings,
    bases,
    drones: fleet.map((drone, index) => ({ ...drone, base: bases[index % bases.length].id })),
  };
}

/** Why the station cannot have its bases there, if it cannot. */
export function objectionTo(settings: Settings, places: readonly LatLon[]): string | undefined {
  return settingsProblems(withBases(settings, places, places.length))[0]?.message;
}

export function checkBases(settings: Settings, places: readonly LatLon[]): void {
  const objection = places.length > 16 ? "a station has at most 16 bases" : objectionTo(settings, places);
  const flags = places.map(({ lat, lon }) => `--base ${lat},${lon}`).join(" ");
  if (objection) throw new InputError(printable(`${flags}: ${objection}.`));
}

/** The place on the shore that looks best for this log. `note` is told of it. */
export function pickBase(log: TimedLog, settings: Settings, note: (text: string) => void): LatLon {
  // A log of yachts or of ships at anchor still has a place.
  for (const more of [{}, { shipTypes: "any", minSpeedKn: 0 } as const]) {
    const passages = new Passages(log.batches(), { ...settings.inspection, ...more });
    const [site] = new SiteFinder(passages, settings).best(1, [settings.drones.length]);
    if (!site) continue;
    const cure = "Give --base LAT,LON for another, or let `plumewatch study` compare sites.";
    note(`Picked a base at ${site.lat},${site.lon}, ${GROUND_WORDS[site.ground]}. ${cure}`);
    return { lat: site.lat, lon: site.lon };
  }
  throw new InputError("No ship in the log gives a position, so there is no water to put a base by.");
}
