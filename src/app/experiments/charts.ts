import { Axis, colour, element, grid, label, polyline, svgDocument } from "../../routing/solve/svg.js";

const FRAME = { left: 76, top: 44, right: 640, bottom: 400, width: 880, height: 450 };
const MOST_MARKED_POINTS = 20;

interface Titles {
  title: string;
  xTitle: string;
  yTitle: string;
}

export interface Series {
  name: string;
  /** One for each x. */
  values: number[];
}

export function lineChart({ title, xTitle, yTitle }: Titles, xs: number[], series: Series[]): string {
  const values = series.flatMap((each) => each.values);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.05 * (high - low) || 1;
  const x = new Axis(xs[0], xs[xs.length - 1], FRAME.left, FRAME.right, xTitle);
  const y = new Axis(low - margin, high + margin, FRAME.bottom, FRAME.top, yTitle);
  const lines = series.flatMap((each, index) => {
    const fill = colour(index);
    const points = each.values.map((value, at) => ({ x: x.px(xs[at]), y: y.px(value) }));
    const marked = points.length <= MOST_MARKED_POINTS ? points : [];
    return [
      polyline(points, { stroke: fill, "stroke-width": 2 }),
      ...marked.map((point) => element("circle", { cx: point.x, cy: point.y, r: 3, fill })),
      label(FRAME.right + 16, FRAME.top + 12 + 20 * index, `● ${each.name}`, { fill }),
    ];
  });
  return svgDocument(FRAME.width, FRAME.height, title, [...grid(x, y), ...lines]);
}

/** `cells[row][column]` over the same evenly spaced steps on both axes. Darker is higher. */
export function heatMap({ title, xTitle, yTitle }: Titles, steps: number[], cells: number[][]): string {
  const half = (steps[1] - steps[0]) / 2;
  const [from, to] = [steps[0] - half, steps[steps.length - 1] + half];
  const x = new Axis(from, to, FRAME.left, FRAME.width - 40, xTitle);
  const y = new Axis(from, to, FRAME.bottom, FRAME.top, yTitle);
  const size = { width: (x.toPx - x.fromPx) / steps.length, height: (y.fromPx - y.toPx) / steps.length };
  const [low, high] = [Math.min(...cells.flat()), Math.max(...cells.flat())];
  const marks = cells.flatMap((values, row) =>
    values.flatMap((value, column) => {
      const share = (value - low) / (high - low || 1);
      const shade = [247 - 190 * share, 251 - 110 * share, 255 - 60 * share].map(Math.round);
      return [
        element("rect", { x: x.px(steps[column] - half), y: y.px(steps[row] + half), ...size, fill: `rgb(${shade})` }),
        label(x.px(steps[column]), y.px(steps[row]) + 4, value.toFixed(0), { "text-anchor": "middle" }),
      ];
    }),
  );
  return svgDocument(FRAME.width, FRAME.height, title, [...grid(x, y), ...marks]);
}
