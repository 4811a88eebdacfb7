import type { JSX } from "preact";
import type { ShipState } from "../station/contract/view-types.js";

// Outlines round the origin, shared by the map's canvas, its legend and the lists. Each state has its own shape.

export const HULL = "M0-8 5 7 0 4-5 7Z";
export const SMALL_HULL = "M0-5 3 4 0 2.5-3 4Z";
const circle = (x: number, y: number, radius: number): string =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0Z`;
export const STILL_HULL = circle(0, 0, 4.5);
export const SMALL_STILL_HULL = circle(0, 0, 2.2);
export const RING = circle(0, 0, 11);
export const BADGE = circle(0, 0, 6.5);
export const DRONE = `M-4-4 4 4M4-4-4 4${[-6, 6].flatMap((x) => [circle(x, -6, 3), circle(x, 6, 3)]).join("")}`;
export const AIRCRAFT = "M0-10 2-3 10 2V4L2 2 1.5 7 4 9V10L0 9-4 10V9L-1.5 7-2 2-10 4V2L-2-3Z";
export const BASE = "M-7 7V-2L0-8 7-2V7Z";
export const MEETING = "M0-5 5 0 0 5-5 0Z";
export const BRACKETS = "M-16-8v-8h8M8-16h8v8M16 8v8h-8M-8 16h-8v-8";
export const MARKS: Partial<Record<ShipState, string>> = {
  compliant: "M-3 0-1 2.5 3-2.5",
  suspect: "M0-3.5V.5M0 3.3V3.4",
  inspected: "M-3 0H3",
};

/** In the order in which they matter to an operator. */
export const STATE_NAMES: Record<ShipState, string> = {
  suspect: "Suspect",
  assigned: "Assigned",
  waiting: "Waiting",
  compliant: "Compliant",
  inspected: "Inconclusive",
  ignored: "Ignored",
};
export const STATES = Object.keys(STATE_NAMES) as ShipState[];

export function Outline({ path, kind }: { path: string; kind: string }): JSX.Element {
  return (
    <svg class={`symbol ${kind}`} viewBox="-12 -12 24 24" aria-hidden="true">
      <path class="line" d={path} />
    </svg>
  );
}

export function ShipSymbol({ state }: { state: ShipState }): JSX.Element {
  const mark = MARKS[state];
  return (
    <svg class={`symbol ${state}`} viewBox="-12 -12 24 24" aria-hidden="true">
      {mark ? (
        <g transform="scale(1.25)">
          <path class="solid" d={BADGE} />
          <path class="mark" d={mark} />
        </g>
      ) : (
        <path class={state === "waiting" ? "line" : "solid"} d={state === "ignored" ? SMALL_HULL : HULL} />
      )}
      {state === "assigned" && <path class="line" d={RING} />}
    </svg>
  );
}
