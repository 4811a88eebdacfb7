import { safe } from "./paper-page.js";

export interface Bar {
  value: number;
  /** Single results behind the value, drawn as dots. */
  spread?: readonly number[];
  isChosen?: boolean;
}

export interface BarChart {
  /** What the height and the groups stand for. */
  yTitle: string;
  xTitle: string;
  /** Each group has a bar for each series. */
  groups: { label: string; bars: Bar[] }[];
  series?: string[];
  showsValues?: boolean;
  heightPx?: number;
}

const WIDTH_PX = 820;
const MARGIN_PX = { left: 44, right: 6, top: 34, bottom: 42 };
/** Of different lightness, so that they can be told apart in grey. */
const COLOURS = ["#9dbfdf", "#1f5f9e", "#e0a458", "#4d4d4d", "#8fbf8f"];
const CHOSEN = "#d9776f";

/** A round step that gives about four lines. */
export function roundStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(span / 4));
  return power * ([1, 2, 5].find((each) => span / (each * power) <= 5) ?? 10);
}

export function barChart({ yTitle, xTitle, groups, series = [], showsValues, heightPx = 250 }: BarChart): string {
  const values = groups.flatMap(({ bars }) => bars.flatMap(({ value, spread = [] }) => [value, ...spread]));
  const step = roundStep(Math.max(1, ...values));
  const top = step * Math.ceil(Math.max(1, ...values) / step);
  const floorPx = heightPx - MARGIN_PX.bottom;
  const yOf = (value: number): number => Math.round(floorPx - (value / top) * (floorPx - MARGIN_PX.top));
  const groupPx = (WIDTH_PX - MARGIN_PX.left - MARGIN_PX.right) / groups.length;
  const parts = [`<text y="13" class="axis">${safe(yTitle)}</text>`];
  for (let line = 0; line <= Math.round(top / step); line++) {
    const y = yOf(line * step);
    parts.push(`<path d="M${MARGIN_PX.left} ${y}H${WIDTH_PX}" stroke="#e2e6ea"/>`);
    parts.push(
      `<text x="${MARGIN_PX.left - 7}" y="${y + 4}" text-anchor="end" class="axis">${Number((line * step).toPrecision(6))}</text>`,
    );
  }
  for (const [index, { label, bars }] of groups.entries()) {
    const middle = MARGIN_PX.left + (index + 0.5) * groupPx;
    const barPx = Math.min(90, (0.76 * groupPx) / bars.length);
    for (const [at, { value, spread = [], isChosen }] of bars.entries()) {
      const x = Math.round(middle + (at + 0.5 - bars.length / 2) * barPx);
      const fill = isChosen ? CHOSEN : COLOURS[at % COLOURS.length];
      parts.push(
        `<rect x="${(x - barPx / 2).toFixed(1)}" y="${yOf(value)}" width="${barPx.toFixed(1)}" height="${floorPx - yOf(value)}" fill="${fill}"/>`,
      );
      for (const [dot, each] of spread.entries()) {
        const asidePx = ((dot + 0.5) / spread.length - 0.5) * Math.min(0.8 * barPx, 10 * spread.length);
        parts.push(`<circle cx="${(x + asidePx).toFixed(1)}" cy="${yOf(each)}" r="3" fill="#1c2530" stroke="#fff"/>`);
      }
      const y = yOf(Math.max(value, ...spread)) - 8;
      if (showsValues)
        parts.push(
          `<text x="${x}" y="${y}" text-anchor="middle" font-weight="650" class="halo">${Math.round(value)}</text>`,
        );
    }
    parts.push(`<text x="${middle.toFixed(1)}" y="${floorPx + 17}" text-anchor="middle">${safe(label)}</text>`);
  }
  parts.push(`<text x="${WIDTH_PX / 2}" y="${heightPx - 4}" text-anchor="middle" class="axis">${safe(xTitle)}</text>`);
  let left = WIDTH_PX;
  for (const [at, name] of [...series.entries()].reverse()) {
    left -= 30 + 7 * name.length;
    parts.push(
      `<rect x="${left}" y="2" width="12" height="12" fill="${COLOURS[at % COLOURS.length]}"/><text x="${left + 17}" y="13">${safe(name)}</text>`,
    );
  }
  return `<svg viewBox="0 0 ${WIDTH_PX} ${heightPx}" role="img" aria-label="${safe(`${yTitle}, by ${xTitle}`)}">${parts.join("")}</svg>`;
}
