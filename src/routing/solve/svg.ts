import { escapeMarkup, printable } from "../../foundation/common/text.js";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

export function colour(index: number): string {
  return COLOURS[index % COLOURS.length];
}

type Attributes = Record<string, string | number>;

/** `content` is markup. Outside text goes through `label` or `tooltip`. */
export function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? +value.toFixed(1) : escapeMarkup(value)}"`,
  );
  return `<${name}${written.join("")}>${content}</${name}>`;
}

/** XML has no way to write a lone surrogate or a non-character. */
function safe(text: string): string {
  return escapeMarkup(printable(text).replace(/[\p{Cs}\p{Noncharacter_Code_Point}]/gu, "?"));
}

export function label(x: number, y: number, text: string, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, safe(text));
}

export function tooltip(text: string): string {
  return element("title", {}, safe(text));
}

export function polyline(points: readonly { x: number; y: number }[], attributes: Attributes): string {
  const written = points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  return element("polyline", { points: written, fill: "none", ...attributes });
}

export function svgDocument(width: number, height: number, title: string, parts: string[]): string {
  const root = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const content = [
    tooltip(title),
    element("rect", { width, height, fill: "#fff" }),
    label(width / 2, 24, title, { "text-anchor": "middle", "font-size": 15 }),
    ...parts,
  ];
  return `${element("svg", { ...root, "font-family": "sans-serif", "font-size": 12 }, `\n${content.join("\n")}\n`)}\n`;
}

/** A stretch of values laid along pixels. */
export class Axis {
  constructor(
    readonly low: number,
    readonly high: number,
    readonly fromPx: number,
    readonly toPx: number,
    readonly title: string,
  ) {}

  px(value: number): number {
    return this.fromPx + ((value - this.low) / (this.high - this.low)) * (this.toPx - this.fromPx);
  }

  /** Round values, about 70 pixels apart or more. */
  ticks(): number[] {
    const least = ((this.high - this.low) * 70) / Math.abs(this.toPx - this.fromPx);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
    const first = Math.ceil(this.low / step);
    const count = Math.floor(this.high / step) - first + 1;
    return Array.from({ length: count }, (_, index) => +((first + index) * step).toPrecision(12));
  }
}

export function grid(x: Axis, y: Axis): string[] {
  const stroke = "#e4e4e4";
  const middle = { "text-anchor": "middle" };
  return [
    ...x
      .ticks()
      .flatMap((tick) => [
        element("line", { x1: x.px(tick), x2: x.px(tick), y1: y.fromPx, y2: y.toPx, stroke }),
        label(x.px(tick), y.fromPx + 16, String(tick), middle),
      ]),
    ...y
      .ticks()
      .flatMap((tick) => [
        element("line", { x1: x.fromPx, x2: x.toPx, y1: y.px(tick), y2: y.px(tick), stroke }),
        label(x.fromPx - 6, y.px(tick) + 4, String(tick), { "text-anchor": "end" }),
      ]),
    label((x.fromPx + x.toPx) / 2, y.fromPx + 36, x.title, middle),
    label(-(y.fromPx + y.toPx) / 2, 18, y.title, { ...middle, transform: "rotate(-90)" }),
  ];
}
