import type { LatLon } from "../../foundation/geo/plane.js";
import { distanceM, type Vector } from "../../foundation/geo/vector.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { Scene } from "../../io/http/scene-frames.js";
import { TRAIL_UNIT_DEG, type Trails } from "../../io/http/trails.js";
import type { DroneView, LaunchView, ShipView } from "../../station/contract/view-types.js";
import { colourOf } from "../drone-colours.js";
import { clock, shipName } from "../format.js";
import type { Picture } from "../live-feed.js";
import * as symbols from "../symbols.js";
import type { Pen } from "./pen.js";

// What moves: ships, their trails, drones and their routes.

const MOVING_KN = 0.5;
/** With more ships than this in sight, only those that matter get a trail; with more than `FEW`, a name. */
const CROWD = 400;
const FEW = 25;

const CELL_PX = 40;
const CROWDED_SCALE = 0.65;

/** What the operator has picked out. */
export interface Selection {
  mmsi: number | null;
  /** Only this drone's route is drawn. */
  drone: string | null;
}

export interface PlacedShip {
  ship: ShipView;
  at: Vector;
}

const matters = ({ state }: ShipView): boolean => state === "suspect" || state === "assigned";

function trailOf(pen: Pen, trails: Trails, { ship, at }: PlacedShip): Vector[] {
  const places = trails.of(ship.mmsi);
  const line: Vector[] = [];
  for (let index = 0; index < places.length; index += 2) {
    line.push(pen.toPixel({ lat: places[index] * TRAIL_UNIT_DEG, lon: places[index + 1] * TRAIL_UNIT_DEG }));
  }
  return [...line, at];
}

/** Tells how large to draw a ship: smaller where several share a patch of the screen, as in a harbour. */
function scaleAmong(ships: PlacedShip[]): (placed: PlacedShip) => number {
  const cellOf = ({ at }: PlacedShip): number => Math.floor(at.x / CELL_PX) * 1000 + Math.floor(at.y / CELL_PX);
  const counts = new Map<number, number>();
  for (const each of ships) counts.set(cellOf(each), (counts.get(cellOf(each)) ?? 0) + 1);
  return (placed) => (placed.ship.state !== "suspect" && (counts.get(cellOf(placed)) ?? 0) > 2 ? CROWDED_SCALE : 1);
}

function drawShip(pen: Pen, { ship, at }: PlacedShip, scale: number): void {
  const { state } = ship;
  const turnDeg = (ship.sogKn ?? 0) >= MOVING_KN ? (ship.headingDeg ?? ship.cogDeg ?? undefined) : undefined;
  const still = turnDeg === undefined;
  if (state === "ignored") {
    pen.symbol(still ? symbols.SMALL_STILL_HULL : symbols.SMALL_HULL, at, { fill: "ignored-ship", turnDeg });
    return;
  }
  const fill = state === "waiting" ? "sea" : state;
  pen.symbol(still ? symbols.STILL_HULL : symbols.HULL, at, { fill, stroke: state, turnDeg, scale });
  if (state === "assigned") pen.symbol(symbols.RING, at, { stroke: state, scale });
  const mark = symbols.MARKS[state];
  if (mark) {
    const corner = { x: at.x + 8 * scale, y: at.y - 9 * scale };
    pen.symbol(symbols.BADGE, corner, { fill: state, stroke: "sea", widthPx: 1, scale });
    pen.symbol(mark, corner, { stroke: "panel", widthPx: 1.8, scale });
  }
}

function nameShip(pen: Pen, { ship, at }: PlacedShip): void {
  const colour = matters(ship) ? ship.state : "quiet";
  pen.label(shipName(ship), at, { colour, gapPx: ship.state === "ignored" ? 8 : 16 });
}

interface Meeting {
  at: Vector;
  text: string;
  colour: string;
  isNext: boolean;
}

/** Draws what is left of a drone's order, or the launch that it asks for, and gives its meeting points. */
function drawRoute(pen: Pen, scene: Scene, drone: DroneView, ships: PlacedShip[], isAlone: boolean): Meeting[] {
  const { order, position, id } = drone;
  const route: Omit<LaunchView, "drone"> | undefined = order ?? scene.launches.find((each) => each.drone === id);
  if (!route || !position) return [];
  const colour = colourOf(scene, id);
  // The ship that is being sampled has been met already.
  const visits = route.visits.slice(drone.status === "sampling" ? 1 : 0);
  const pixels = (places: LatLon[]): Vector[][] => [places.map((place) => pen.toPixel(place))];
  const outward = [position, ...visits.flatMap((visit) => [...(visit.via ?? []), visit])];
  const homeward = [outward[outward.length - 1], ...(route.home.via ?? []), route.home];
  if (order) {
    // The leg being flown is firm, while the later ones may still change.
    pen.lines(pixels(outward), { colour, widthPx: 1.2, opacity: 0.8 });
    pen.lines(pixels(outward.slice(0, 2 + (visits[0]?.via?.length ?? 0))), { colour, widthPx: 3 });
  } else {
    pen.lines(pixels(outward), { colour, widthPx: 9, opacity: 0.18 });
    pen.lines(pixels(outward), { colour, widthPx: 3, dash: [0.5, 6] });
  }
  pen.lines(pixels(homeward), { colour, widthPx: 1.5, dash: [6, 6], opacity: visits.length > 0 ? 0.55 : 1 });
  return visits.map((visit, index) => {
    const at = pen.toPixel(visit);
    const ship = ships.find((each) => each.ship.mmsi === visit.mmsi);
    // For every visit of a whole fleet, these lines would hide the routes.
    if (ship && (index === 0 || !order || isAlone))
      pen.lines([[ship.at, at]], { colour: "assigned", widthPx: 1.2, dash: [1, 4], opacity: 0.8 });
    pen.symbol(symbols.MEETING, at, { fill: "sea", stroke: colour, widthPx: 2, scale: 0.8 });
    pen.reserve(at, 4);
    return {
      at,
      colour,
      text: order || index > 0 ? clock(visit.eta) : `${clock(visit.eta)} if ${id} goes`,
      isNext: index === 0,
    };
  });
}

/** Draws the bases, and the drones that are away from them. */
function drawFleet(pen: Pen, scene: Scene): void {
  const bases = scene.bases.map((base) => ({ id: base.id, at: pen.toPixel(base) }));
  const drones = scene.drones.flatMap((drone) => {
    const at = drone.position && pen.toPixel(drone.position);
    const parked = at && !isAirborne(drone) && bases.some((base) => distanceM(base.at, at) < 8);
    return at && !parked ? [{ drone, at, troubled: drone.status === "silent" || drone.status === "fault" }] : [];
  });
  for (const { at } of bases) pen.symbol(symbols.BASE, at, { fill: "panel", stroke: "ink", widthPx: 2 });
  for (const { drone, at, troubled } of drones) {
    pen.symbol(symbols.DRONE, at, { stroke: "sea", widthPx: 5 });
    pen.symbol(symbols.DRONE, at, { stroke: troubled ? "suspect" : colourOf(scene, drone.id), widthPx: 2 });
  }
  for (const { at } of [...bases, ...drones]) pen.reserve(at, 10);
  for (const { drone, at, troubled } of drones) {
    const text = troubled ? `${drone.id} ${drone.status}` : drone.id;
    pen.label(text, at, { colour: troubled ? "suspect" : colourOf(scene, drone.id), bold: true, rank: "vital" });
  }
  for (const { id, at } of bases) pen.label(`Base ${id}`, at, { colour: "ink", bold: true });
}

function drawAircraft(pen: Pen, { aircraft }: Scene): void {
  for (const each of aircraft) {
    const { name, id, altitudeM, cogDeg, low } = each;
    const [at, colour] = [pen.toPixel(each), low ? "suspect" : "quiet"];
    pen.symbol(symbols.AIRCRAFT, at, {
      fill: colour,
      stroke: "sea",
      widthPx: 1,
      turnDeg: cogDeg,
      scale: low ? 1.1 : 0.7,
    });
    if (!low) continue;
    pen.reserve(at, 11);
    pen.label(`${name ?? id}${altitudeM === null ? "" : ` ${altitudeM} m`}`, at, { colour, bold: true, rank: "high" });
  }
}

/** Gives the ships that are in sight, for finding the one under a click. */
export function drawTraffic(pen: Pen, { scene, trails }: Picture, selection: Selection): PlacedShip[] {
  const all = scene.ships.map((ship) => ({ ship, at: pen.toPixel(ship) }));
  const visible = all.filter(({ at }) => pen.isVisible(at));
  const byState = symbols.STATES.map((state) => ({ state, ships: visible.filter(({ ship }) => ship.state === state) }));
  for (const { state, ships } of byState) {
    const trailed = ships.filter(
      ({ ship }) => visible.length <= CROWD || matters(ship) || ship.mmsi === selection.mmsi,
    );
    const colour = state === "ignored" ? "ignored-ship" : state;
    pen.lines(
      trailed.map((each) => trailOf(pen, trails, each)),
      { colour, widthPx: 1.5, opacity: 0.4 },
    );
  }
  const ranked = byState.flatMap(({ ships }) => ships);
  const targets = ranked.filter(({ ship }) => ship.state !== "ignored");
  const scaleOf = scaleAmong(targets);
  for (const each of ranked.toReversed()) drawShip(pen, each, scaleOf(each));
  for (const each of targets.slice(0, CROWD)) pen.reserve(each.at, 9 * scaleOf(each));
  const routed = scene.drones.filter(({ id }) => id === (selection.drone ?? id));
  const meetings = routed.flatMap((drone) => drawRoute(pen, scene, drone, all, routed.length === 1));
  drawFleet(pen, scene);
  drawAircraft(pen, scene);

  const picked = visible.find(({ ship }) => ship.mmsi === selection.mmsi);
  if (picked) {
    pen.symbol(symbols.BRACKETS, picked.at, { stroke: "ink", widthPx: 2 });
    pen.reserve(picked.at, 17);
    pen.label(shipName(picked.ship), picked.at, { colour: "ink", gapPx: 20, bold: true, rank: "vital" });
  }
  const named = ranked.filter(
    ({ ship }) => matters(ship) || (ship.state === "ignored" ? visible : targets).length <= FEW,
  );
  const unpicked = named.filter((each) => each !== picked);
  // Labels take the free places in this order.
  const timeLook = { gapPx: 8, bold: true };
  for (const { text, at, isNext, colour } of meetings)
    if (isNext) pen.label(text, at, { ...timeLook, colour, rank: "high" });
  for (const each of unpicked) if (each.ship.state === "suspect") nameShip(pen, each);
  for (const { text, at, isNext, colour } of meetings) if (!isNext) pen.label(text, at, { ...timeLook, colour });
  for (const each of unpicked) if (each.ship.state !== "suspect") nameShip(pen, each);
  return ranked;
}
