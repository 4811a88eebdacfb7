import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD, type Vector } from "../../foundation/geo/vector.js";
import { type Box, LAND_CREDIT, type Ring, townsIn } from "../../io/land/atlas-files.js";
import { boxAround, KM_PER_DEGREE, Land } from "../../io/land/land.js";
import { roundStep } from "../reports/bar-chart.js";
import { safe } from "../reports/paper-page.js";
import type { Passages } from "./passages.js";

export interface MapSite extends LatLon {
  label: string;
  isChosen: boolean;
}

const SIZE_PX = { x: 820, y: 620 };
const LEGEND_PX = 30;
const CELL_PX = 4;
const ASIDE_PX = 24;
const MOST_TOWNS = 16;
const DENSITY_COLOURS = ["#b5cfe8", "#7fa9d6", "#4a7fbf", "#27559a", "#102a5c"];
const [SEA, LAND, SHORE, ACCENT, INK] = ["#e8f1f8", "#e9e1c8", "#8d8468", "#b3261e", "#39434d"];

/** Degrees to pixels, true to scale along the middle of the sheet. */
class Sheet {
  readonly box: Box;
  readonly pxPerKm: number;
  private readonly pxPerDegree: Vector;
  private readonly middle: LatLon;

  constructor(places: readonly LatLon[], marginKm: number) {
    const { west, south, east, north } = boxAround(places, marginKm);
    this.middle = { lat: (south + north) / 2, lon: (west + east) / 2 };
    const across = Math.cos(this.middle.lat * DEGREE_RAD);
    const y = Math.min(SIZE_PX.y / Math.max(0.01, north - south), SIZE_PX.x / ((east - west) * across));
    this.pxPerDegree = { x: y * across, y };
    this.pxPerKm = y / KM_PER_DEGREE;
    const [halfX, halfY] = [SIZE_PX.x / 2 / (y * across), SIZE_PX.y / 2 / y];
    const { lat, lon } = this.middle;
    this.box = { west: lon - halfX, south: lat - halfY, east: lon + halfX, north: lat + halfY };
  }

  at({ lat, lon }: LatLon): Vector {
    const { middle, pxPerDegree } = this;
    return {
      x: SIZE_PX.x / 2 + wrapDeg(lon - middle.lon) * pxPerDegree.x,
      y: SIZE_PX.y / 2 - (lat - middle.lat) * pxPerDegree.y,
    };
  }

  path(rings: readonly Ring[]): string {
    const corner = ([lon, lat]: Ring[number]): string => {
      const { x, y } = this.at({ lat, lon });
      return `${x.toFixed(1)} ${y.toFixed(1)}`;
    };
    return rings.map((ring) => `M${ring.map(corner).join(" ")}`).join("");
  }
}

/** How many different ships sailed through each small square. */
function shipsByCell(sheet: Sheet, passages: Passages): Map<number, number> {
  const [columns, rows] = [SIZE_PX.x / CELL_PX, SIZE_PX.y / CELL_PX];
  const counts = new Map<number, number>();
  const lastShip = new Int32Array(columns * rows).fill(-1);
  for (const mark of passages.wanted.toSorted((a, b) => passages.ship[a] - passages.ship[b])) {
    const from = sheet.at(passages.placeOf(mark));
    const to = passages.next[mark] > 0 ? sheet.at(passages.placeOf(passages.next[mark])) : from;
    const steps = Math.min(100, Math.ceil((2 * Math.hypot(to.x - from.x, to.y - from.y)) / CELL_PX) || 1);
    for (let step = 0; step < steps; step++) {
      const column = Math.floor((from.x + ((to.x - from.x) * step) / steps) / CELL_PX);
      const row = Math.floor((from.y + ((to.y - from.y) * step) / steps) / CELL_PX);
      const cell = row * columns + column;
      if (column < 0 || column >= columns || row < 0 || row >= rows || lastShip[cell] === passages.ship[mark]) continue;
      lastShip[cell] = passages.ship[mark];
      counts.set(cell, (counts.get(cell) ?? 0) + 1);
    }
  }
  return counts;
}

function density(sheet: Sheet, passages: Passages): { cells: string; legend: string } {
  const counts = shipsByCell(sheet, passages);
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 1);
  const floors = [...new Set(DENSITY_COLOURS.map((_, at) => Math.max(at + 1, Math.round(most ** (at / 5)))))].filter(
    (each) => each <= most,
  );
  const paths = floors.map(() => "");
  const columns = SIZE_PX.x / CELL_PX;
  for (const [cell, count] of counts) {
    const corner = `M${(cell % columns) * CELL_PX} ${Math.floor(cell / columns) * CELL_PX}`;
    paths[floors.findLastIndex((floor) => count >= floor)] += `${corner}h${CELL_PX}v${CELL_PX}h-${CELL_PX}z`;
  }
  const keys = floors.map((floor, at) => {
    const upTo = (floors[at + 1] ?? most + 1) - 1;
    const x = 132 + 70 * at;
    return `<rect x="${x}" y="10" width="13" height="13" fill="${DENSITY_COLOURS[at]}"/><text x="${x + 17}" y="21">${upTo > floor ? `${floor}–${upTo}` : floor}</text>`;
  });
  return {
    cells: paths.map((path, at) => `<path d="${path}" fill="${DENSITY_COLOURS[at]}"/>`).join(""),
    legend: `<text y="21" class="axis">Ships that passed</text>${keys.join("")}`,
  };
}

/** The largest towns that there is room to name. */
function townLabels(sheet: Sheet, sites: readonly Vector[]): string {
  const taken = sites.map(({ x, y }) => ({ left: x - 16, right: x + 16, y, halfPx: 18 }));
  const labels: string[] = [];
  let hasAside = false;
  for (const town of townsIn(sheet.box)) {
    const { x, y } = sheet.at(town);
    const widthPx = 7 * town.name.length + 8;
    // Sites crowd round the port, whose name matters most, so that may stand aside on a line.
    const isCovered = sites.some((site) => Math.hypot(site.x - x, site.y - y) < ASIDE_PX);
    const gapsPx = isCovered && !hasAside ? [0, 1, 2, 3].map((steps) => steps * ASIDE_PX) : [0];
    const left = gapsPx
      .flatMap((gapPx) => [x + gapPx, x - gapPx - widthPx])
      .find(
        (each) =>
          each > 4 &&
          each + widthPx < SIZE_PX.x - 4 &&
          y > 14 &&
          y < SIZE_PX.y - 14 &&
          taken.every(
            (other) => each > other.right || each + widthPx < other.left || Math.abs(y - other.y) > other.halfPx,
          ),
      );
    if (left === undefined) continue;
    taken.push({ left: left - 25, right: left + widthPx + 25, y, halfPx: 34 });
    hasAside ||= isCovered;
    const [nearX, side] = left >= x ? [left, 1] : [left + widthPx, -1];
    const anchor = `x="${(nearX + 6 * side).toFixed(0)}"${side < 0 ? ' text-anchor="end"' : ""}`;
    const line = `<path d="M${x.toFixed(0)} ${y.toFixed(0)}H${(nearX + 2 * side).toFixed(0)}" stroke="${INK}"/>`;
    labels.push(
      `${line}<circle cx="${x.toFixed(0)}" cy="${y.toFixed(0)}" r="2.2" fill="${INK}"/><text ${anchor} y="${(y + 4).toFixed(0)}" class="halo">${safe(town.name)}</text>`,
    );
    if (labels.length >= MOST_TOWNS) break;
  }
  return labels.join("");
}

/** A chart of the land, the traffic, and the sites with their reach. North is up. */
export function siteMap(sites: readonly MapSite[], reachKm: number, passages: Passages, caption: string): string {
  const sheet = new Sheet(sites, 1.06 * reachKm);
  const land = new Land(sheet.box).thinned(() => 0.7 / sheet.pxPerKm);
  const { cells, legend } = density(sheet, passages);
  const placed = sites.map((site) => ({ ...site, ...sheet.at(site) })).reverse();
  const circle = ({ x, y }: Vector, radiusPx: number, look: string): string =>
    `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radiusPx.toFixed(1)}" ${look}/>`;
  const reaches = placed.map((site) =>
    circle(
      site,
      reachKm * sheet.pxPerKm,
      `fill="none" ${site.isChosen ? `stroke="${ACCENT}" stroke-width="2"` : `stroke="${INK}" stroke-opacity=".5" stroke-dasharray="3 5"`}`,
    ),
  );
  const pins = placed.map(
    (site) =>
      `${circle(site, site.isChosen ? 11 : 9, `fill="${site.isChosen ? ACCENT : INK}" stroke="#fff" stroke-width="1.5"`)}<text x="${site.x.toFixed(1)}" y="${(site.y + 4.5).toFixed(1)}" text-anchor="middle" font-weight="700" class="light">${safe(site.label)}</text>`,
  );
  const scaleKm = roundStep((0.6 * SIZE_PX.x) / sheet.pxPerKm);
  const scalePx = Math.round(scaleKm * sheet.pxPerKm);
  return `<figure><svg viewBox="0 0 ${SIZE_PX.x} ${SIZE_PX.y + LEGEND_PX}" role="img" aria-label="${safe(caption)}">
<clipPath id="sheet"><rect width="${SIZE_PX.x}" height="${SIZE_PX.y}"/></clipPath>
<g clip-path="url(#sheet)"><rect width="${SIZE_PX.x}" height="${SIZE_PX.y}" fill="${SEA}"/>
<path class="land" d="${sheet.path(land.rings)}" fill="${LAND}" fill-rule="evenodd"/>
${cells}
<path d="${sheet.path(land.shores)}" fill="none" stroke="${SHORE}" stroke-width=".8" stroke-linejoin="round"/>
${reaches.join("")}${townLabels(sheet, placed)}${pins.join("")}
<rect width="${SIZE_PX.x}" height="${SIZE_PX.y}" fill="none" stroke="#aab2ba" stroke-width="2"/></g>
<g transform="translate(0 ${SIZE_PX.y})">${legend}
<path d="M${SIZE_PX.x - 1} 11v8h-${scalePx}v-8" fill="none" stroke="${INK}" stroke-width="1.5"/>
<text x="${SIZE_PX.x - scalePx - 8}" y="21" text-anchor="end">${scaleKm} km</text></g>
</svg><figcaption>${safe(caption)} North is up. ${safe(LAND_CREDIT)}</figcaption></figure>`;
}
