import { h, type JSX } from "preact";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import { PLOT_KEY, type Plot, plotsOf } from "../../foundation/protocol/evidence-plots.js";
import type { Inspection } from "../../station/contract/records.js";
import { keyQuery, useAnswer } from "../history/use-answer.js";

export function PlotFigure({ plot: { title, viewBox, marks } }: { plot: Plot }): JSX.Element {
  return (
    <figure>
      <figcaption>{title}</figcaption>
      <svg viewBox={viewBox} role="img" aria-label={title}>
        {marks.map(({ tag, attributes, text }) => h(tag, attributes, text))}
      </svg>
    </figure>
  );
}

/** The raw readings behind a result. They are asked for only when they are shown. */
export function TracePlots({ result }: { result: Inspection }): JSX.Element {
  const { value, error } = useAnswer<Evidence>(`api/v1/evidence?${keyQuery(result)}`);
  if (!value) return <p class="trace quiet">{error ?? "Fetching the trace…"}</p>;
  const plots = plotsOf(value);
  return (
    <div class="trace">
      {plots.map((plot) => (
        <PlotFigure key={plot.title} plot={plot} />
      ))}
      <p class="quiet">{plots.length > 0 ? PLOT_KEY : "The sensor gave no readings."}</p>
    </div>
  );
}
