import type { LatLngBounds } from "leaflet";
import { printable } from "../../foundation/common/text.js";
import type { Region } from "../../foundation/geo/geojson.js";
import { type LatLon, LocalPlane, wrapDeg } from "../../foundation/geo/plane.js";
import { distanceM, fromBearing, type Vector } from "../../foundation/geo/vector.js";
import type { Scene } from "../../io/http/scene-frames.js";
import type { Pen } from "./pen.js";

// What doesn't move: the grid, range rings, the area and the keep-out zones.

const GRID_STEPS_MIN = [0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800];
const RING_STEPS_KM = [0.2, 0.5, 1, 2, 5, 10, 20, 50, 100];
const RINGS = 12;
const MIN_RING_GAP_PX = 45;
const TOWNS = { most: 12, apartPx: 110 };
const HATCH_PX = 9;

function circleRound(centre: LatLon, radiusKm: number): LatLon[] {
  const plane = new LocalPlane(centre);
  return Array.from({ length: 120 }, (_, index) => plane.toLatLon(fromBearing(index * 3, radiusKm * 1000)));
}

export function areaOf({ area, bases }: Scene): Region[] {
  if (Array.isArray(area)) return area;
  return bases.map((base) => ({ name: "", outline: circleRound(base, area.radiusKm), holes: [] }));
}

function ringsOf(pen: Pen, { outline, holes }: Region): Vector[][] {
  return [outline, ...holes].map((ring) => [...ring, ring[0]].map((place) => pen.toPixel(place)));
}

function degreesText(minutes: number, sides: string): string {
  const size = Math.abs(minutes);
  return `${Math.floor(size / 60)}°${size % 60 < 10 ? "0" : ""}${size % 60}′${sides[minutes < 0 ? 1 : 0]}`;
}

/** Round numbers of minutes between two angles. */
function gridMinutes(fromDeg: number, toDeg: number, most: number): number[] {
  const step = GRID_STEPS_MIN.find((each) => ((toDeg - fromDeg) * 60) / each <= most) ?? 3600;
  const first = Math.ceil((fromDeg * 60) / step);
  return Array.from({ length: Math.floor((toDeg * 60) / step) - first + 1 }, (_, index) => (first + index) * step);
}

function drawGrid(pen: Pen, bounds: LatLngBounds): () => void {
  const { x: width, y: height } = pen.size;
  const parallels = gridMinutes(bounds.getSouth(), bounds.getNorth(), height / 110).map((minutes) => {
    const { y } = pen.toPixel({ lat: minutes / 60, lon: 0 });
    return {
      line: [
        { x: 0, y },
        { x: width, y },
      ],
      at: { x: 2, y },
      text: degreesText(minutes, "NS"),
    };
  });
  const meridians = gridMinutes(bounds.getWest(), bounds.getEast(), width / 130).map((minutes) => {
    const { x } = pen.toPixel({ lat: 0, lon: minutes / 60 });
    const text = degreesText(Math.round(wrapDeg(minutes / 60) * 120) / 2, "EW");
    return {
      line: [
        { x, y: 0 },
        { x, y: height },
      ],
      at: { x, y: 10 },
      text,
    };
  });
  const grid = [...parallels, ...meridians];
  pen.lines(
    grid.map(({ line }) => line),
    { colour: "grid" },
  );
  return () => {
    for (const { text, at } of grid) pen.label(text, at, { colour: "quiet", gapPx: 4 });
  };
}

function drawRangeRings(pen: Pen, base: LatLon): () => void {
  const pxPerKm = distanceM(pen.toPixel(base), pen.toPixel(circleRound(base, 1)[0]));
  const stepKm = RING_STEPS_KM.find((km) => km * pxPerKm >= MIN_RING_GAP_PX) ?? 200;
  const rings = Array.from({ length: RINGS }, (_, index) => {
    const km = Number(((index + 1) * stepKm).toFixed(1));
    return { km, line: ringsOf(pen, { name: "", outline: circleRound(base, km), holes: [] })[0] };
  });
  pen.lines(
    rings.map(({ line }) => line),
    { colour: "ring" },
  );
  return () => {
    for (const { km, line } of rings) pen.label(`${km} km`, line[40], { colour: "quiet", gapPx: 3 });
  };
}

function drawKeepOut(pen: Pen, zone: Region): () => void {
  const { context, size } = pen;
  const rings = ringsOf(pen, zone);
  const hatch = Array.from({ length: (size.x + size.y) / HATCH_PX }, (_, index) => [
    { x: index * HATCH_PX, y: 0 },
    { x: index * HATCH_PX - size.y, y: size.y },
  ]);
  context.save();
  pen.trace(rings);
  context.clip("evenodd");
  pen.lines(hatch, { colour: "keep-out", opacity: 0.35 });
  context.restore();
  pen.lines(rings, { colour: "keep-out", widthPx: 1.5 });
  const top = rings[0].reduce((highest, corner) => (corner.y < highest.y ? corner : highest));
  const text = zone.name ? `Keep out: ${printable(zone.name).slice(0, 40)}` : "Keep out";
  return () => pen.label(text, { x: top.x, y: top.y - 8 }, { colour: "keep-out", gapPx: 2 });
}

/** Gives a function that writes the labels, which come last so that they yield to those of the traffic. */
export function drawChart(pen: Pen, scene: Scene, bounds: LatLngBounds): () => void {
  const offCentrePx = (base: LatLon): number => distanceM(pen.toPixel(base), { x: pen.size.x / 2, y: pen.size.y / 2 });
  // Rings round several bases would cross each other, so only the one nearest the middle has them.
  const [middleBase] = scene.bases.toSorted((a, b) => offCentrePx(a) - offCentrePx(b));
  const labels = [drawGrid(pen, bounds), drawRangeRings(pen, middleBase)];
  for (const region of areaOf(scene)) {
    const rings = ringsOf(pen, region);
    pen.trace(rings);
    pen.context.fillStyle = pen.colour("area-fill");
    pen.context.fill("evenodd");
    pen.lines(rings, { colour: "area", widthPx: 1.5, dash: [8, 6] });
  }
  labels.push(...scene.keepOut.map((zone) => drawKeepOut(pen, zone)));
  return () => {
    for (const write of labels.toReversed()) write();
  };
}

/** Names the largest towns in view, sparsely, where nothing else is written. */
export function drawTowns(pen: Pen, towns: readonly ({ name: string } & LatLon)[]): void {
  const named: Vector[] = [];
  for (const town of towns) {
    const at = pen.toPixel(town);
    if (!pen.isVisible(at, 0) || named.some((other) => distanceM(other, at) < TOWNS.apartPx)) continue;
    pen.label(town.name, at, { colour: "quiet", gapPx: 0 });
    if (named.push(at) >= TOWNS.most) return;
  }
}
