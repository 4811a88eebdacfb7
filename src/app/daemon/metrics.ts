import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { FeedStatus } from "../../io/feeds/feeds.js";
import type { Health } from "../../io/http/console-source.js";
import type { StationSummary } from "../../station/contract/view-types.js";

export interface MetricInputs {
  summary: StationSummary;
  health: Health;
  feeds: FeedStatus[];
  messages: { accepted: number; refused: number };
  clockSteps: number;
}

/** A plain number, or one for each value of the metric's label. */
type Reading = number | boolean | [label: string, value: number | boolean][];
type Definition = [name: string, help: string, read: (inputs: MetricInputs) => Reading, label?: string];

function perFeed(read: (feed: FeedStatus) => number | boolean): Definition[2] {
  return ({ feeds }) => feeds.map((feed) => [feed.name, read(feed)]);
}

/** A name that ends in `_total` is a counter, since this start. */
const DEFINITIONS: Definition[] = [
  ["healthy", "1 while /healthz says ok", ({ health }) => health.ok],
  ["broker_connected", "1 while the broker connection is up", ({ health }) => health.broker.connected],
  ["planning_alive", "1 while the planning loop is turning", ({ health }) => health.planning.alive],
  ["paused", "1 while launches are paused", ({ summary }) => summary.paused],
  ["ships", "Ships being tracked", ({ summary }) => summary.shipCount],
  ["wind_mps", "The wind that plans assume", ({ summary }) => summary.wind.speedMps],
  ["database_bytes", "Bytes in use in the database", ({ health }) => health.storage.bytes],
  ["database_failing", "1 while commits fail", ({ health }) => health.storage.error !== null],
  [
    "drone_heard",
    "1 while the drone's states are fresh",
    ({ summary }) => summary.drones.map(({ id, status }) => [id, status !== "unheard" && status !== "silent"]),
    "drone",
  ],
  [
    "drone_endurance_seconds",
    "Flight time left, as last reported",
    ({ summary }) => summary.drones.flatMap(({ id, enduranceS }) => (enduranceS === null ? [] : [[id, enduranceS]])),
    "drone",
  ],
  ["plans_total", "Plans made", ({ summary }) => summary.counts.plans],
  ["solver_failures_total", "Solves that crashed or hung", ({ summary }) => summary.counts.solverFailures],
  ["orders_total", "Order revisions issued", ({ summary }) => summary.counts.orders],
  ["unsafe_orders_total", "Orders stopped by the safety check", ({ summary }) => summary.counts.unsafeOrders],
  [
    "results_total",
    "Results stored",
    ({ summary: { counts } }) => Object.entries({ sampled: counts.sampled, missed: counts.missed }),
    "outcome",
  ],
  ["suspects_total", "Readings with the verdict suspect", ({ summary }) => summary.counts.suspect],
  ["mqtt_messages_total", "MQTT messages received", ({ messages }) => Object.entries(messages), "outcome"],
  ["clock_steps_total", "Jumps of the wall clock", ({ clockSteps }) => clockSteps],
  ["feed_receiving", "1 while the feed delivers", perFeed(({ state }) => state === "receiving"), "feed"],
  ["feed_lines_total", "Lines received", perFeed(({ lines }) => lines), "feed"],
  ["feed_reports_total", "Reports decoded", perFeed(({ reports }) => reports), "feed"],
  ["feed_duplicates_total", "Reports already heard", perFeed(({ duplicates }) => duplicates), "feed"],
  ["feed_skipped_total", "Lines that could not be used", perFeed(({ skipped }) => skipped), "feed"],
  ["feed_reconnects_total", "Times that the feed was opened again", perFeed(({ reconnects }) => reconnects), "feed"],
];

/** The station's figures in the Prometheus text format. They are read when asked for, so they cost nothing between. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly solveSeconds = new Histogram({
    name: "plumewatch_solve_seconds",
    help: "Time from asking the solver to its answer",
    buckets: [0.01, 0.1, 0.25, 0.5, 1, 2.5, 10, 60],
    registers: [this.registry],
  });
  private readonly metrics = DEFINITIONS.map(([name, help, read, label]) => {
    const options = { name: `plumewatch_${name}`, help, labelNames: label ? [label] : [], registers: [this.registry] };
    return { read, metric: name.endsWith("_total") ? new Counter(options) : new Gauge(options) };
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  solved(tookS: number): void {
    this.solveSeconds.observe(tookS);
  }

  text(inputs: MetricInputs): Promise<string> {
    for (const { read, metric } of this.metrics) {
      const reading = read(inputs);
      metric.reset();
      if (!Array.isArray(reading)) metric.inc(Number(reading));
      else for (const [label, value] of reading) metric.labels(label).inc(Number(value));
    }
    return this.registry.metrics();
  }
}
