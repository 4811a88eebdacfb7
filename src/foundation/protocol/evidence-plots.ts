import { roundTo } from "../common/numbers.js";
import type { Evidence, Gas, Trace } from "./evidence.js";

// The console and the printed page draw the same plots, in the colour of their own text.

/** An SVG element with no children. */
export interface Mark {
  tag: "path" | "rect" | "text" | "circle";
  attributes: Record<string, string | number>;
  text?: string;
}

export interface Plot {
  title: string;
  viewBox: string;
  marks: Mark[];
}

export const PLOT_KEY =
  "These are raw, so NO₂ may pull the SO₂ down. The dashed line is the background, and the shaded window is what was integrated. Time runs from the start of the visit.";

const TITLES: Record<Gas, string> = { co2Ppm: "CO₂, ppm", so2Ppb: "SO₂, ppb", no2Ppb: "NO₂, ppb", noPpb: "NO, ppb" };
const BOX = { width: 320, height: 104, left: 40, right: 312, top: 8, bottom: 86 };
const VIEW_BOX = `0 0 ${BOX.width} ${BOX.height}`;
const INK = { fill: "none", stroke: "currentColor" };

type Scale = (value: number) => number;

/** None for a trace with no samples. */
export function plotsOf({ trace, marks }: Evidence): Plot[] {
  if (trace.timeS.length < 2) return [];
  const gases = (Object.keys(TITLES) as Gas[]).flatMap((gas) => {
    const values = trace[gas];
    const line = marks?.background[gas];
    const ends = line && [trace.timeS[0], trace.timeS[trace.timeS.length - 1]].map((s) => line.level + line.perS * s);
    return values ? [overTime(TITLES[gas], trace.timeS, values, marks?.windowsS, ends)] : [];
  });
  const height = overTime("Height, m", trace.timeS, trace.heightM, marks?.windowsS);
  return [...gases, height, ...(trace.alongside?.aheadM.length ? [fromAbove(trace.alongside)] : [])];
}

function overTime(
  title: string,
  timeS: number[],
  values: number[],
  windowsS: [number, number][] = [],
  backgroundEnds: number[] = [],
): Plot {
  const [firstS, lastS] = [timeS[0], timeS[timeS.length - 1]];
  const low = Math.floor(Math.min(...values, ...backgroundEnds));
  const high = Math.max(low + 1, Math.ceil(Math.max(...values, ...backgroundEnds)));
  const [x, y] = [scale(firstS, lastS, BOX.left, BOX.right), scale(low, high, BOX.bottom, BOX.top)];
  const shades = windowsS.map(([fromS, toS]): Mark => {
    const size = { width: Math.max(0, roundTo(x(toS) - x(fromS), 1)), height: BOX.bottom - BOX.top };
    return { tag: "rect", attributes: { x: x(fromS), y: BOX.top, ...size, fill: "currentColor", opacity: 0.13 } };
  });
  const stepS = 60 * Math.ceil((lastS - firstS) / 300);
  const ticksS = Array.from({ length: 6 }, (_, index) => (Math.ceil(firstS / stepS) + index) * stepS);
  const marks = [
    ...shades,
    path([BOX.left, BOX.left, BOX.right], [BOX.top, BOX.bottom, BOX.bottom], { opacity: 0.4 }),
    path(timeS.map(x), values.map(y), { "stroke-width": 1.2, "stroke-linejoin": "round" }),
    ...[low, high].map((value) => label(String(value), BOX.left - 4, y(value) + 4, "end")),
    ...ticksS.filter((each) => each <= lastS).map((each) => label(`${each} s`, x(each), BOX.height - 4, "middle")),
  ];
  if (backgroundEnds.length > 0)
    marks.push(path([BOX.left, BOX.right], backgroundEnds.map(y), { "stroke-dasharray": "5 3", opacity: 0.75 }));
  return { title, viewBox: VIEW_BOX, marks };
}

/** The ship sails to the right. */
function fromAbove({ lengthM, beamM, aheadM, starboardM }: NonNullable<Trace["alongside"]>): Plot {
  const [halfM, sideM] = [lengthM / 2, beamM / 2];
  // The long way in would shrink the part that matters.
  const near = aheadM.flatMap((y, index) =>
    Math.abs(starboardM[index]) < sideM + 130 ? [{ y, x: starboardM[index] }] : [],
  );
  const [alongs, acrosses] = [
    [-halfM, halfM, ...near.map(({ y }) => y)],
    [-sideM, sideM, ...near.map(({ x }) => x)],
  ];
  const spanM = (values: number[]): number => Math.max(1, Math.max(...values) - Math.min(...values));
  const perM = Math.min((BOX.width - 16) / spanM(alongs), (BOX.height - 16) / spanM(acrosses));
  const centred = (values: number[], size: number): Scale => {
    const middleM = (Math.max(...values) + Math.min(...values)) / 2;
    return (metres) => roundTo(size / 2 + perM * (metres - middleM), 1);
  };
  const [right, down] = [centred(alongs, BOX.width), centred(acrosses, BOX.height)];
  const shoulderM = Math.max(0, halfM - beamM);
  const hull = [
    [-halfM, shoulderM, halfM, shoulderM, -halfM],
    [-sideM, -sideM, 0, sideM, sideM],
  ];
  const marks = [
    path(hull[0].map(right), hull[1].map(down), { fill: "currentColor", stroke: "none", opacity: 0.3 }),
    path(
      near.map(({ y }) => right(y)),
      near.map(({ x }) => down(x)),
      { "stroke-width": 1.2 },
    ),
    ...near.slice(-1).map(
      ({ x, y }): Mark => ({
        tag: "circle",
        attributes: { cx: right(y), cy: down(x), r: 2.5, fill: "currentColor" },
      }),
    ),
  ];
  return { title: `Track to the end of the visit, by a hull of ${Math.round(lengthM)} m`, viewBox: VIEW_BOX, marks };
}

function scale(low: number, high: number, from: number, to: number): Scale {
  return (value) => roundTo(from + ((to - from) * (value - low)) / (high - low), 1);
}

function path(xs: number[], ys: number[], attributes: Mark["attributes"]): Mark {
  const d = xs.map((x, index) => `${index === 0 ? "M" : "L"}${x} ${ys[index]}`).join("");
  return { tag: "path", attributes: { d, ...INK, ...attributes } };
}

function label(text: string, x: number, y: number, anchor: string): Mark {
  return { tag: "text", text, attributes: { x, y, "text-anchor": anchor, "font-size": 11, fill: "currentColor" } };
}
