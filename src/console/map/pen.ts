import type { Map as LeafletMap } from "leaflet";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD, type Vector } from "../../foundation/geo/vector.js";

const TILE_PX = 256;
const LABEL_HEIGHT_PX = 15;
/** Past this many, labels hide the map that they explain. */
const MAX_LABELS = 90;

const FURTHER_PX = { high: [0, 8, 16], vital: [0, 8, 16, 32, 48, 64, 80, 96, 112] };
/** A label that is further out than this is tied to its point by a line. */
const TIED_PX = 12;
const PADDING_PX = 2;

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

interface Stroke {
  colour: string;
  widthPx?: number;
  dash?: number[];
  opacity?: number;
}

interface LabelLook {
  colour: string;
  gapPx?: number;
  bold?: boolean;
  /** How far out it looks for a free place. With none, no label is written. */
  rank?: "high" | "vital";
}

const paths = new Map<string, Path2D>();

/** The places for a label round a point, best first. */
function boxesRound(at: Vector, width: number, gap: number): Box[] {
  const beside = [gap, -gap - width].map((x) => [x, -LABEL_HEIGHT_PX / 2]);
  const belowOrAbove = [-width / 2, 0, -width].flatMap((x) => [gap, -gap - LABEL_HEIGHT_PX].map((y) => [x, y]));
  return [...beside, ...belowOrAbove].map(([x, y]) => ({
    left: at.x + x,
    top: at.y + y,
    right: at.x + x + width,
    bottom: at.y + y + LABEL_HEIGHT_PX,
  }));
}

/** Draws one picture on the map's canvas. Colours are the names of the style sheet's variables. */
export class Pen {
  readonly context: CanvasRenderingContext2D;
  readonly size: Vector;
  private readonly worldPx: number;
  private readonly centre: LatLon;
  private readonly centreY: number;
  private readonly style: CSSStyleDeclaration;
  private readonly colours = new Map<string, string>();
  private readonly taken: Box[] = [];
  private labelCount = 0;

  constructor(canvas: HTMLCanvasElement, map: LeafletMap) {
    this.size = map.getSize();
    this.worldPx = TILE_PX * 2 ** map.getZoom();
    const { lat, lng } = map.getCenter();
    this.centre = { lat, lon: lng };
    this.centreY = this.mercatorY(lat);
    this.style = getComputedStyle(canvas);
    canvas.width = Math.round(this.size.x * devicePixelRatio);
    canvas.height = Math.round(this.size.y * devicePixelRatio);
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.lineJoin = this.context.lineCap = "round";
    this.context.textBaseline = "middle";
    const { x, y } = canvas.getBoundingClientRect();
    // The scale bar and the credit.
    for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
      const { left, top, right, bottom } = control.getBoundingClientRect();
      this.taken.push({ left: left - x, top: top - y, right: right - x, bottom: bottom - y });
    }
  }

  private mercatorY(lat: number): number {
    return (-this.worldPx * Math.atanh(Math.sin(Math.max(-89, Math.min(89, lat)) * DEGREE_RAD))) / (2 * Math.PI);
  }

  /** Leaflet's own projection, but unrounded and across the date line. */
  toPixel({ lat, lon }: LatLon): Vector {
    return {
      x: this.size.x / 2 + (wrapDeg(lon - this.centre.lon) / 360) * this.worldPx,
      y: this.size.y / 2 + this.mercatorY(lat) - this.centreY,
    };
  }

  isVisible({ x, y }: Vector, marginPx = 20): boolean {
    return x > -marginPx && y > -marginPx && x < this.size.x + marginPx && y < this.size.y + marginPx;
  }

  colour(name: string): string {
    if (!this.colours.has(name)) this.colours.set(name, this.style.getPropertyValue(`--${name}`));
    return this.colours.get(name) as string;
  }

  /** Strokes all of the lines at once, which is far quicker than one by one. */
  lines(lines: readonly (readonly Vector[])[], { colour, widthPx = 1, dash = [], opacity = 1 }: Stroke): void {
    const { context } = this;
    context.save();
    this.trace(lines);
    context.strokeStyle = this.colour(colour);
    context.lineWidth = widthPx;
    context.globalAlpha = opacity;
    context.setLineDash(dash);
    context.stroke();
    context.restore();
  }

  /** Makes the lines the context's path. */
  trace(lines: readonly (readonly Vector[])[]): void {
    this.context.beginPath();
    for (const line of lines) {
      for (const [index, { x, y }] of line.entries()) this.context[index === 0 ? "moveTo" : "lineTo"](x, y);
    }
  }

  symbol(
    outline: string,
    at: Vector,
    look: { fill?: string; stroke?: string; widthPx?: number; turnDeg?: number; scale?: number },
  ): void {
    const { context } = this;
    const path = paths.get(outline) ?? new Path2D(outline);
    paths.set(outline, path);
    context.save();
    context.translate(at.x, at.y);
    context.rotate((look.turnDeg ?? 0) * DEGREE_RAD);
    context.scale(look.scale ?? 1, look.scale ?? 1);
    if (look.fill) {
      context.fillStyle = this.colour(look.fill);
      context.fill(path);
    }
    if (look.stroke) {
      context.strokeStyle = this.colour(look.stroke);
      context.lineWidth = look.widthPx ?? 1.5;
      context.stroke(path);
    }
    context.restore();
  }

  /** Keeps labels off a symbol. */
  reserve({ x, y }: Vector, radiusPx: number): void {
    this.taken.push({ left: x - radiusPx, top: y - radiusPx, right: x + radiusPx, bottom: y + radiusPx });
  }

  /** Writes beside a point, in the first place that is free. */
  label(text: string, at: Vector, look: LabelLook): void {
    if (!this.isVisible(at, 0) || (!look.rank && this.labelCount >= MAX_LABELS)) return;
    const { context } = this;
    context.font = `${look.bold ? 650 : 400} 12px ${this.style.fontFamily}`;
    const { width } = context.measureText(text);
    const gapPx = look.gapPx ?? 13;
    const places = (look.rank ? FURTHER_PX[look.rank] : [0]).flatMap((furtherPx) =>
      boxesRound(at, width, gapPx + furtherPx).map((box) => ({ box, furtherPx })),
    );
    const { box, furtherPx = 0 } = places.find((each) => this.isFree(each.box)) ?? {};
    if (!box) return;
    if (furtherPx > TIED_PX) {
      const end = {
        x: Math.min(Math.max(at.x, box.left), box.right),
        y: Math.min(Math.max(at.y, box.top), box.bottom),
      };
      this.lines([[at, end]], { colour: look.colour, opacity: 0.6 });
    }
    this.taken.push({ ...box, left: box.left - PADDING_PX, right: box.right + PADDING_PX });
    this.labelCount += 1;
    context.lineWidth = 3;
    context.strokeStyle = this.colour("sea");
    context.fillStyle = this.colour(look.colour);
    context.strokeText(text, box.left, box.top + LABEL_HEIGHT_PX / 2);
    context.fillText(text, box.left, box.top + LABEL_HEIGHT_PX / 2);
  }

  private isFree({ left, top, right, bottom }: Box): boolean {
    if (left < 0 || top < 0 || right > this.size.x || bottom > this.size.y) return false;
    return !this.taken.some((box) => left < box.right && right > box.left && top < box.bottom && bottom > box.top);
  }
}
