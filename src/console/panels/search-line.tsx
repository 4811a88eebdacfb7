import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { DroneView } from "../../station/contract/view-types.js";

const SHOWN_S = 60;
/** The line's full height stands for at least this, so that the noise of clean air stays flat. */
const LEAST_TOP_PPM = 50;

/** The CO₂ that a searching drone has met in the last minute. */
export function SearchLine({
  search,
  heardAt,
}: {
  search: NonNullable<DroneView["search"]>;
  heardAt: string;
}): JSX.Element {
  const seen = useRef<{ timeS: number; co2Ppm: number }[]>([]);
  const nowS = Date.parse(heardAt) / 1000;
  const earlier = seen.current.filter(({ timeS }) => timeS < nowS && timeS >= nowS - SHOWN_S);
  seen.current = [...earlier, { timeS: nowS, co2Ppm: Math.max(0, search.co2Ppm) }];
  const topPpm = Math.max(LEAST_TOP_PPM, ...seen.current.map(({ co2Ppm }) => co2Ppm));
  const points = seen.current.map(({ timeS, co2Ppm }) => `${SHOWN_S + timeS - nowS},${15 - (14 * co2Ppm) / topPpm}`);
  return (
    <svg
      class="search"
      viewBox={`0 0 ${SHOWN_S} 16`}
      preserveAspectRatio="none"
      role="img"
      aria-label="CO₂ in the last minute"
    >
      <polygon points={`${SHOWN_S + seen.current[0].timeS - nowS},16 ${points.join(" ")} ${SHOWN_S},16`} />
    </svg>
  );
}
