import { h, type JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../foundation/common/input-error.js";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import { PLOT_KEY, plotsOf } from "../../foundation/protocol/evidence-plots.js";
import type { Inspection } from "../../station/contract/records.js";
import { getJson } from "../api.js";

/** The raw readings behind a result. They are asked for only when they are shown. */
export function TracePlots({ result }: { result: Inspection }): JSX.Element {
  const { resultId, drone, orderId, mmsi } = result;
  const query = new URLSearchParams({ resultId, drone, orderId, mmsi: String(mmsi) }).toString();
  const [answer, setAnswer] = useState<Evidence | string>("Fetching the trace…");
  useEffect(() => {
    getJson<Evidence>(`api/v1/evidence?${query}`).then(setAnswer, (error) => setAnswer(messageOf(error)));
  }, [query]);
  if (typeof answer === "string") return <p class="trace quiet">{answer}</p>;
  const plots = plotsOf(answer);
  return (
    <div class="trace">
      {plots.map(({ title, viewBox, marks }) => (
        <figure key={title}>
          <figcaption>{title}</figcaption>
          <svg viewBox={viewBox} role="img" aria-label={title}>
            {marks.map(({ tag, attributes, text }) => h(tag, attributes, text))}
          </svg>
        </figure>
      ))}
      <p class="quiet">{plots.length > 0 ? PLOT_KEY : "The sensor gave no readings."}</p>
    </div>
  );
}
