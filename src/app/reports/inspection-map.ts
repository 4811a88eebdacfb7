import { roundTo } from "../../foundation/common/numbers.js";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD, type Vector } from "../../foundation/geo/vector.js";
import type { Trace } from "../../foundation/protocol/evidence.js";
import type { Mark, Plot } from "../../foundation/protocol/evidence-plots.js";
import { type Ring, townsIn } from "../../io/land/atlas-files.js";
import { boxAround, KM_PER_DEGREE, Land } from "../../io/land/land.js";
import type { Inspection } from "../../station/contract/records.js";

const SIZE = { x: 320, y: 150 };
/** The narrowest that names a town is used. */
const WIDTHS_KM = [32, 64, 128, 192];
const SCALE_PX = 50;
const MOST_TOWNS = 5;
const INK = { fill: "none", stroke: "currentColor" };

/** Where a ship was inspected, with the coast and the drone's track. Null if the place is not known. */
export function inspectionMap({ lat, lon }: Pick<Inspection, "lat" | "lon">, trace?: Trace): Plot | null {
  if (lat === null || lon === null) return null;
  const towns = townsIn(boxAround([{ lat, lon }], Math.max(...WIDTHS_KM) / 2));
  const views = WIDTHS_KM.map((widthKm) => {
    const pxPerDeg = (KM_PER_DEGREE * SIZE.x) / widthKm;
    const toPixel = (place: LatLon): Vector => ({
      x: SIZE.x / 2 + wrapDeg(place.lon - lon) * Math.cos(lat * DEGREE_RAD) * pxPerDeg,
      y: SIZE.y / 2 - (place.lat - lat) * pxPerDeg,
    });
    return { widthKm, toPixel, named: townMarks(towns.map((town) => ({ name: town.name, ...toPixel(town) }))) };
  });
  const { widthKm, toPixel, named } = views.find((view) => view.named.length > 0) ?? views[views.length - 1];
  const outline = (rings: Ring[]): string =>
    rings
      .map((ring) =>
        ring.map(([x, y]) => toPixel({ lat: y, lon: x })).map(({ x, y }) => `${roundTo(x, 1)} ${roundTo(y, 1)}`),
      )
      .map((points) => `M${points.join("L")}`)
      .join("");
  const box = boxAround([{ lat, lon }], widthKm / 2 + 1);
  const land = new Land(box).thinned(() => (0.7 * widthKm) / SIZE.x);
  const track: Ring = trace?.lat.map((each, index) => [trace.lon[index], each]) ?? [];
  const centre = { cx: SIZE.x / 2, cy: SIZE.y / 2 };
  const marks: Mark[] = [
    {
      tag: "path",
      attributes: { d: outline(land.rings), fill: "currentColor", "fill-rule": "evenodd", opacity: 0.14 },
    },
    { tag: "path", attributes: { d: outline(land.shores), ...INK, "stroke-width": 0.5, opacity: 0.6 } },
    ...named.flat(),
    { tag: "path", attributes: { d: track.length > 1 ? outline([track]) : "", ...INK, "stroke-width": 1.2 } },
    { tag: "circle", attributes: { ...centre, r: 7, ...INK, "stroke-width": 1.5 } },
    { tag: "circle", attributes: { ...centre, r: 2, fill: "currentColor" } },
    { tag: "path", attributes: { d: `M8 ${SIZE.y - 10}v4h${SCALE_PX}v-4`, ...INK } },
    label(`${(widthKm * SCALE_PX) / SIZE.x} km`, { x: 8 + SCALE_PX / 2, y: SIZE.y - 10 }),
    { tag: "rect", attributes: { x: 0.5, y: 0.5, width: SIZE.x - 1, height: SIZE.y - 1, ...INK, opacity: 0.4 } },
  ];
  return {
    title: "The ship is in the ring, and north is up.",
    viewBox: `0 0 ${SIZE.x} ${SIZE.y}`,
    marks,
  };
}

/** The largest, where their names keep clear of each other, the ship, the scale and the edge. */
function townMarks(towns: ({ name: string } & Vector)[]): Mark[][] {
  const taken = [
    { x: SIZE.x / 2, y: SIZE.y / 2, halfPx: 10 },
    { x: 33, y: SIZE.y - 8, halfPx: 28 },
  ];
  const marks: Mark[][] = [];
  for (const { name, x, y } of towns) {
    const halfPx = 2.7 * name.length;
    const fits = x > halfPx + 2 && x < SIZE.x - halfPx - 2 && y > 16 && y < SIZE.y - 4;
    if (!fits || taken.some((each) => Math.abs(each.x - x) < each.halfPx + halfPx + 6 && Math.abs(each.y - y) < 22))
      continue;
    taken.push({ x, y, halfPx });
    marks.push([
      { tag: "circle", attributes: { cx: roundTo(x, 1), cy: roundTo(y, 1), r: 1.3, fill: "currentColor" } },
      label(name, { x, y: y - 4 }),
    ]);
    if (marks.length === MOST_TOWNS) break;
  }
  return marks;
}

function label(text: string, { x, y }: Vector): Mark {
  const look = { "text-anchor": "middle", "font-size": 9, fill: "currentColor" };
  return { tag: "text", text, attributes: { x: roundTo(x, 1), y: roundTo(y, 1), ...look } };
}
