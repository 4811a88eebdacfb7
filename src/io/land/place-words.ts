import { type LatLon, LocalPlane } from "../../foundation/geo/plane.js";
import { bearingDeg } from "../../foundation/geo/vector.js";
import { townsIn } from "./atlas-files.js";
import { boxAround, kmBetween } from "./land.js";

const POINTS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

/** Such as "3 km south of San Pedro". A larger town is named from a little further away. */
export function nearWords(place: LatLon): string | null {
  const remoteness = (town: LatLon & { population: number }): number =>
    (0.5 + kmBetween(place, town)) / Math.max(1000, town.population) ** 0.15;
  const [town] = townsIn(boxAround([place], 40)).sort((a, b) => remoteness(a) - remoteness(b));
  if (!town) return null;
  const km = Math.round(kmBetween(place, town));
  const point = POINTS[Math.round(bearingDeg(new LocalPlane(town).toPlane(place)) / 45) % 8];
  return km < 2 ? `at ${town.name}` : `${km} km ${point} of ${town.name}`;
}
