import type { JSX } from "preact";
import { counted } from "../../foundation/common/text.js";
import { type Inspection, identityOf } from "../../station/contract/records.js";
import { mmsiText, shipName, when } from "../format.js";
import { Outline, ShipSymbol, STATE_NAMES } from "../symbols.js";

const MAX_ROWS = 200;

function readingOf({ outcome, doubt, sulphurPercent, limitPercent, uncertaintyPercent }: Inspection): string {
  if (doubt) return `Not believed. ${doubt}`;
  if (outcome === "missed") return "No sample taken";
  if (sulphurPercent === null) return "No usable reading";
  return `Sulphur ${sulphurPercent.toFixed(2)} ± ${uncertaintyPercent.toFixed(2)} %, limit ${limitPercent.toFixed(2)} %`;
}

function ResultRow({ result, now }: { result: Inspection; now: string }): JSX.Element {
  const state = result.verdict === "inconclusive" ? "inspected" : result.verdict;
  return (
    <li class="row">
      {state ? <ShipSymbol state={state} /> : <Outline path="M-4-4 4 4M4-4-4 4" kind="ignored" />}
      <span class="row-title">
        <b>{result.name ? shipName(result) : "No name"}</b> <span class="quiet">{mmsiText(result.mmsi)}</span>
      </span>
      <span class={`state ${state ?? "ignored"}`}>{state ? STATE_NAMES[state] : "Missed"}</span>
      <span class="row-note">
        {when(result.time, now)} · {result.drone} · {readingOf(result)}{" "}
        {result.simulated && <span class="tag">simulated</span>}
      </span>
    </li>
  );
}

export function ResultList({ results, now }: { results: Inspection[]; now: string }): JSX.Element {
  if (results.length === 0) return <p class="empty">No ship has been sampled yet.</p>;
  const newestFirst = results.toReversed();
  const alerts = newestFirst.filter(({ verdict }) => verdict === "suspect");
  const others = newestFirst.filter(({ verdict }) => verdict !== "suspect");
  const list = (some: Inspection[]): JSX.Element => (
    <>
      <ul class="rows">
        {some.slice(0, MAX_ROWS).map((result) => (
          <ResultRow key={identityOf(result)} result={result} now={now} />
        ))}
      </ul>
      {some.length > MAX_ROWS && <p class="empty">And {counted(some.length - MAX_ROWS, "earlier result")}.</p>}
    </>
  );
  return (
    <>
      {alerts.length > 0 && (
        <h3 class="group">
          Alerts <span class="quiet">A reading is a tip-off. Proof takes a fuel sample.</span>
        </h3>
      )}
      {list(alerts)}
      {alerts.length > 0 && others.length > 0 && <h3 class="group">Other results</h3>}
      {list(others)}
    </>
  );
}
