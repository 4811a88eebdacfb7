import { distanceM, KNOT_MPS } from "../../foundation/geo/vector.js";
import type { Outlook, Voyage } from "../planning/request.js";
import type { Site } from "../site/site.js";
import { ARRIVAL_STEP_S, type Arrival } from "../traffic/arrivals.js";
import type { TrafficReader } from "../traffic/traffic.js";
import type { Targets } from "./targets.js";

const MOST_VOYAGES = 300;
/** Fewer say too little of the traffic to keep a drone from a ship that is there. */
const LEAST_VOYAGES = 3;
const LEAST_SPAN_S = 1800;
/** A ship is of no concern until this long before it can be sampled. */
const NOTICE_S = 1500;
const REFRESH_MS = 120_000;
/** No ship has this number, so it has no history. */
const STRANGER = 0;

type Way = Omit<Voyage, "mmsi" | "value">;

/** The ships that may yet come, going by those that came before. */
export class ExpectedTraffic {
  private readonly ways = new WeakMap<Arrival, { points: number; shape: object; way: Way | null }>();
  private last: { atMs: number; outlook: Outlook | undefined } | undefined;

  constructor(
    private readonly site: Site,
    private readonly traffic: Pick<TrafficReader, "arrivals">,
    private readonly targets: Pick<Targets, "worthIfHeard">,
  ) {}

  outlook(nowMs: number): Outlook | undefined {
    if (!this.last || nowMs - this.last.atMs >= REFRESH_MS) this.last = { atMs: nowMs, outlook: this.survey(nowMs) };
    return this.last.outlook;
  }

  /**
   * A ship's first passage stands for a stranger of its kind, since strangers will keep coming at that rate. Its later
   * ones stand for itself, and are worth nothing while it is not due.
   */
  private survey(nowMs: number): Outlook | undefined {
    const { arrivals } = this.traffic;
    const seen = new Set<number>();
    const wanted: { arrival: Arrival; voyage: Voyage }[] = [];
    for (const arrival of arrivals.latest) {
      const way = this.wayOf(arrival);
      if (!way) continue;
      const mmsi = seen.has(arrival.mmsi) ? arrival.mmsi : STRANGER;
      seen.add(arrival.mmsi);
      const value = arrival.wasThereAlready ? 0 : this.targets.worthIfHeard(nowMs, mmsi, arrival.kind);
      if (value > 0) wanted.push({ arrival, voyage: { ...way, mmsi, value } });
    }
    if (wanted.length < LEAST_VOYAGES) return undefined;
    const since = wanted.at(-MOST_VOYAGES)?.arrival ?? arrivals.latest[0];
    const voyages = wanted.slice(-MOST_VOYAGES).map(({ voyage }) => voyage);
    return { voyages, spanS: Math.max(LEAST_SPAN_S, arrivals.listenedSinceS(since, nowMs)) };
  }

  private wayOf(arrival: Arrival): Way | null {
    const known = this.ways.get(arrival);
    const { shape } = this.site;
    if (known?.points === arrival.points.length && known.shape === shape) return known.way;
    const way = this.trace(arrival);
    this.ways.set(arrival, { points: arrival.points.length, shape, way });
    return way;
  }

  /** Null if the ship could never have been sampled. */
  private trace({ points }: Arrival): Way | null {
    const { airspace, settings } = this.site;
    const lastStart = points.length - 1 - Math.max(1, Math.ceil(settings.inspection.dwellS / ARRIVAL_STEP_S));
    const edges: number[] = [];
    const speedsMps: number[] = [];
    for (let step = 0; step <= lastStart + 1; step++) {
      const speedMps = step <= lastStart ? distanceM(points[step], points[step + 1]) / ARRIVAL_STEP_S : -1;
      const isOpen =
        speedMps >= settings.inspection.minSpeedKn * KNOT_MPS &&
        airspace.inArea(points[step]) &&
        airspace.isClear(points[step]);
      if (isOpen) speedsMps.push(speedMps);
      if (isOpen !== (edges.length % 2 === 1)) edges.push(step);
    }
    if (edges.length === 0) return null;
    const first = Math.max(0, edges[0] - NOTICE_S / ARRIVAL_STEP_S);
    const shown = points.slice(first, edges[edges.length - 1] + points.length - lastStart);
    return {
      stepS: ARRIVAL_STEP_S,
      x: Float64Array.from(shown, ({ x }) => x),
      y: Float64Array.from(shown, ({ y }) => y),
      windows: edges.map((step) => (step - first) * ARRIVAL_STEP_S),
      speedMps: speedsMps.sort((a, b) => a - b)[speedsMps.length >> 1],
    };
  }
}
