import { roundTo } from "../../foundation/common/numbers.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import type { PassageRecord } from "../contract/records.js";
import { type Piece, Water } from "../traffic/water.js";
import type { Site } from "./site.js";

/** About an hour's sailing. Ships further out would only push the useful ones out of memory. */
export const LEARNT_BEYOND_AREA_M = 30_000;

type Clock = Pick<ClockReader, "read" | "write">;

/** The site's water as it was stored. What it goes on to learn is given to `store`. */
export function waterOf(
  site: Site,
  clock: Clock,
  stored: readonly PassageRecord[],
  store: (passage: PassageRecord) => void,
): Water {
  const { plane, settings } = site;
  const water = new Water({
    lessons: settings.planning.learn,
    isLearnt: (position) => site.airspace.distanceToAreaM(position) <= LEARNT_BEYOND_AREA_M,
    keep: (piece) => store(recordOf(piece, plane, clock)),
  });
  water.recall(piecesOf(stored, plane, clock));
  return water;
}

/** In degrees, so that it holds when a base is moved. */
function recordOf({ mmsi, kind, startMs, samples, end }: Piece, plane: LocalPlane, clock: Clock): PassageRecord {
  const points = samples.map(({ position, velocity }): PassageRecord["points"][number] => {
    const at = plane.toLatLon(position);
    const { sogKn, cogDeg } = plane.toCourse(at, velocity);
    return [roundTo(at.lat, 5), roundTo(at.lon, 5), roundTo(sogKn, 1), roundTo(cogDeg, 1)];
  });
  return { mmsi, ...kind, time: clock.write(startMs), end, points };
}

function* piecesOf(records: readonly PassageRecord[], plane: LocalPlane, clock: Clock): Iterable<Piece> {
  for (const { mmsi, time, end, points, ...kind } of records) {
    const samples = points.map(([lat, lon, sogKn, cogDeg]) => ({
      position: plane.toPlane({ lat, lon }),
      velocity: plane.toVelocity({ lat, lon }, sogKn, cogDeg),
    }));
    yield { mmsi, kind, startMs: clock.read(time), samples, end };
  }
}
