import { advance, type Vector } from "../../foundation/geo/vector.js";
import type { Base, Instance, Ship } from "../model/instance.js";
import type { Route, Solution } from "../model/solution.js";
import { Axis, colour, element, grid, label, polyline, svgDocument, tooltip } from "./svg.js";

const MAP = { left: 64, top: 40, width: 760, height: 520 };
const LEGEND_WIDTH = 230;
const MOST_LABELLED_SHIPS = 50;
const MOST_LISTED_ROUTES = 22;
/** An unvisited ship's course is drawn for this long. */
const COURSE_S = 120;
const GREY = "#8a8a8a";

type Project = (place: Vector) => Vector;

/** An SVG map of a solution: where the ships start, where they are met, and each drone's route. */
export function plotSolution(instance: Instance, solution: Solution): string {
  const ships = new Map(instance.ships.map((ship) => [ship.id, ship]));
  const shipOf = (id: string): Ship => ships.get(id) as Ship;
  const flown = solution.routes.filter((route) => route.ships.length > 0);
  const paths = flown.map((route) => pathOf(instance, route, shipOf));
  const [x, y] = axesFor([...instance.bases, ...instance.ships, ...paths.flat()]);
  const project: Project = (place) => ({ x: x.px(place.x / 1000), y: y.px(place.y / 1000) });
  const isLabelled = ships.size <= MOST_LABELLED_SHIPS;

  const parts = grid(x, y);
  for (const ship of solution.unvisited.map(shipOf)) parts.push(...shipMarks(ship, COURSE_S, GREY, project));
  for (const [index, route] of flown.entries()) {
    const fill = colour(index);
    parts.push(polyline(paths[index].map(project), { stroke: fill, "stroke-width": 2, "stroke-linejoin": "round" }));
    for (const [visit, meeting] of route.meetings.entries()) {
      const id = route.ships[visit];
      const at = project(meeting);
      const about = tooltip(`${route.drone} meets ${id} at ${meeting.time.toFixed(0)} s`);
      parts.push(...shipMarks(shipOf(id), meeting.time, fill, project));
      parts.push(element("circle", { cx: at.x, cy: at.y, r: 3.5, fill }, about));
      if (isLabelled) parts.push(label(at.x + 5, at.y - 5, `${visit + 1}: ${id.slice(0, 20)}`, { "font-size": 10 }));
    }
  }
  for (const base of instance.bases) {
    const at = project(base);
    parts.push(
      element("rect", { x: at.x - 5, y: at.y - 5, width: 10, height: 10 }),
      label(at.x + 8, at.y + 14, base.id),
    );
  }
  const totals = `value ${+solution.value.toPrecision(10)}, flight time ${solution.flightTime.toFixed(0)} s`;
  const title = `${instance.name ? `${instance.name.slice(0, 60)}, ` : ""}${solution.solver}: ${totals}`;
  return svgDocument(MAP.left + MAP.width + LEGEND_WIDTH, MAP.top + MAP.height + 50, title, [
    ...parts,
    ...legend(flown),
  ]);
}

function positionAt(ship: Ship, timeS: number): Vector {
  return advance(ship, { x: ship.vx, y: ship.vy }, timeS);
}

/** From the base, along with each ship for the dwell, and back. */
function pathOf(instance: Instance, route: Route, shipOf: (id: string) => Ship): Vector[] {
  const drone = instance.drones.find(({ id }) => id === route.drone);
  const base = instance.bases.find(({ id }) => id === drone?.base) as Base;
  const visits = route.meetings.flatMap((meeting, visit) => [
    meeting,
    positionAt(shipOf(route.ships[visit]), meeting.time + (instance.dwell ?? 0)),
  ]);
  return [base, ...visits, base];
}

/** Axes in kilometres, on one scale, that hold all the places. */
function axesFor(places: Vector[]): [Axis, Axis] {
  const [east, north] = (["x", "y"] as const).map((key) => {
    const valuesKm = places.length > 0 ? places.map((place) => place[key] / 1000) : [0];
    const [low, high] = [Math.min(...valuesKm), Math.max(...valuesKm)];
    return { middle: (low + high) / 2, span: Math.max(high - low, 0.1) };
  });
  const halfKmPerPx = 0.55 * Math.max(east.span / MAP.width, north.span / MAP.height);
  const [wide, high] = [halfKmPerPx * MAP.width, halfKmPerPx * MAP.height];
  return [
    new Axis(east.middle - wide, east.middle + wide, MAP.left, MAP.left + MAP.width, "x (km)"),
    new Axis(north.middle - high, north.middle + high, MAP.top + MAP.height, MAP.top, "y (km)"),
  ];
}

function shipMarks(ship: Ship, untilS: number, stroke: string, project: Project): string[] {
  const from = project(ship);
  return [
    polyline([from, project(positionAt(ship, untilS))], { stroke, "stroke-dasharray": "2 3", opacity: 0.5 }),
    element("circle", { cx: from.x, cy: from.y, r: 3, fill: "#fff", stroke }, tooltip(ship.id)),
  ];
}

function legend(flown: Route[]): string[] {
  const lines = [
    { text: "■ base", fill: "#000" },
    { text: "○ ship at the start, and its course", fill: "#000" },
    { text: "● meeting point", fill: "#000" },
    { text: "○ ship that isn't visited", fill: GREY },
    ...flown.slice(0, MOST_LISTED_ROUTES).map((route, index) => ({
      text: `— ${route.drone.slice(0, 12)}: ${route.ships.length} visited, ${route.flightTime.toFixed(0)} s`,
      fill: colour(index),
    })),
  ];
  if (flown.length > MOST_LISTED_ROUTES)
    lines.push({ text: `and ${flown.length - MOST_LISTED_ROUTES} more`, fill: GREY });
  return lines.map(({ text, fill }, row) => label(MAP.left + MAP.width + 14, MAP.top + 12 + 19 * row, text, { fill }));
}
