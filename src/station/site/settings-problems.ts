import { boxRound, touches } from "../../foundation/geo/degree-box.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import { magnitude } from "../../foundation/geo/vector.js";
import type { Settings } from "../contract/settings.js";
import { Site } from "./site.js";
import { exemption, reachOf } from "./zone-list.js";

export interface SettingsProblem {
  path: (string | number)[];
  message: string;
}

/** The plane stays true to 0.2 % out to the far edge of an area round the furthest base. */
export const MAX_BASE_SPREAD_M = 200_000;
const FAR_M = 3 * MAX_BASE_SPREAD_M;
/** Finding the way round zones takes time that grows with the cube of their corners. */
const MAX_ZONE_CORNERS = 2000;
/** Before they are redrawn with fewer. */
const MAX_WRITTEN_ZONE_CORNERS = 200_000;
const MAX_AREA_CORNERS = 2000;

/** What is wrong between fields that are each valid alone. */
export function settingsProblems(settings: Settings): SettingsProblem[] {
  const problems = [
    ...repeatedIds(settings, "bases"),
    ...repeatedIds(settings, "drones"),
    ...droneProblems(settings),
    ...heightProblems(settings),
    ...sizeProblems(settings),
  ];
  if (settings.cooperation.neighbours.includes(settings.station.id)) {
    problems.push({ path: ["cooperation", "neighbours"], message: "a station is not its own neighbour" });
  }
  return problems.length > 0 ? problems : siteProblems(settings);
}

function repeatedIds(settings: Settings, list: "bases" | "drones"): SettingsProblem[] {
  const ids = settings[list].map(({ id }) => id);
  return ids.flatMap((id, index) =>
    ids.indexOf(id) < index ? [{ path: [list, index, "id"], message: `"${id}" is used twice` }] : [],
  );
}

function droneProblems({ drones, bases, safety }: Settings): SettingsProblem[] {
  const problems: SettingsProblem[] = [];
  for (const [index, drone] of drones.entries()) {
    const add = (key: string, message: string): number => problems.push({ path: ["drones", index, key], message });
    if (!bases.some(({ id }) => id === drone.base)) {
      add("base", `there is no base "${drone.base}"; the bases are ${bases.map(({ id }) => id).join(", ")}`);
    }
    if (drone.reserveS >= drone.enduranceS) {
      add("reserveS", `a reserve of ${drone.reserveS} s leaves nothing of an endurance of ${drone.enduranceS} s`);
    }
    const tooClose = drones
      .slice(0, index)
      .find(
        (other) =>
          Math.abs((other.cruiseHeightM ?? Number.NaN) - (drone.cruiseHeightM ?? Number.NaN)) <
          safety.heightSeparationM,
      );
    if (tooClose)
      add("cruiseHeightM", `it is less than ${safety.heightSeparationM} m from the height of "${tooClose.id}"`);
  }
  return problems;
}

function heightProblems({ drones, inspection, safety }: Settings): SettingsProblem[] {
  const heights = [
    {
      path: ["safety", "lowestCruiseHeightM"],
      heightM: drones.every((each) => each.cruiseHeightM) ? 0 : safety.lowestCruiseHeightM,
    },
    { path: ["inspection", "sampleHeightM"], heightM: inspection.sampleHeightM },
    ...drones.map(({ cruiseHeightM }, index) => ({ path: ["drones", index, "cruiseHeightM"], heightM: cruiseHeightM })),
  ];
  return heights
    .filter(({ heightM = 0 }) => heightM > (safety.ceilingM ?? Infinity))
    .map(({ path, heightM }) => ({ path, message: `${heightM} m is above safety.ceilingM, ${safety.ceilingM} m` }));
}

function cornersOf(regions: readonly { outline: LatLon[]; holes: LatLon[][] }[]): number {
  return regions.flatMap(({ outline, holes }) => [outline, ...holes]).reduce((sum, ring) => sum + ring.length, 0);
}

function tooManyCorners(count: number, most: number): SettingsProblem[] {
  const cure = "simplify them, or shorten the reach with safety.radioRangeKm";
  const message = `the zones within reach have ${count} corners, and the limit is ${most}; ${cure}`;
  return count > most ? [{ path: ["safety", "keepOut"], message }] : [];
}

function sizeProblems(settings: Settings): SettingsProblem[] {
  const { area, safety, bases } = settings;
  const box = boxRound(bases, reachOf(settings).reachM);
  const near = safety.keepOut.filter((zone) => !exemption(zone, settings) && touches(box, zone.outline));
  const problems = tooManyCorners(cornersOf(near), MAX_WRITTEN_ZONE_CORNERS);
  const corners = Array.isArray(area) ? cornersOf(area) : undefined;
  if (corners === 0) problems.push({ path: ["area"], message: "it holds no polygon" });
  if (corners && corners > MAX_AREA_CORNERS) {
    problems.push({ path: ["area"], message: `it has ${corners} corners; simplify it to at most ${MAX_AREA_CORNERS}` });
  }
  return problems;
}

function siteProblems(settings: Settings): SettingsProblem[] {
  const site = new Site(settings);
  const problems = tooManyCorners(cornersOf(site.zones), MAX_ZONE_CORNERS);
  // A published zone over a base is no mistake in the config. It holds that base's drones while it is in force.
  site.closeZones(site.zones.filter(({ restriction }) => restriction === null));
  const { plane, shape, airspace } = site;
  for (const [index, base] of settings.bases.entries()) {
    const at = plane.toPlane(base);
    const path = ["bases", index];
    if (magnitude(at) > MAX_BASE_SPREAD_M) {
      problems.push({
        path,
        message: `it is over ${MAX_BASE_SPREAD_M / 1000} km from the first base; give it a station of its own`,
      });
    } else if (!airspace.isClear(at)) {
      problems.push({ path, message: `it is inside a keep-out zone, or within ${shape.clearanceM} m of one` });
    }
  }
  const message = `a corner is over ${FAR_M / 1000} km from the first base; GeoJSON puts longitude before latitude`;
  if (shape.polygons.some(({ outline }) => outline.some((corner) => magnitude(corner) > FAR_M))) {
    problems.push({ path: ["area"], message });
  }
  return looksSwapped(settings) ? [...problems, { path: ["safety", "keepOut"], message }] : problems;
}

/** A zone with its coordinates swapped would silently protect nothing. A country's zones may well be far away. */
function looksSwapped({ bases, safety }: Settings): boolean {
  const box = boxRound([bases[0]], FAR_M);
  const plain = safety.keepOut.filter(({ restriction }) => restriction === null);
  const far = plain.filter(({ outline }) => !touches(box, outline));
  const swapped = (ring: LatLon[]): LatLon[] => ring.map(({ lat, lon }) => ({ lat: lon, lon: lat }));
  return far.some(({ outline }) => far.length === plain.length || touches(box, swapped(outline)));
}
