import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { counted, printable } from "../../foundation/common/text.js";
import { describeCause } from "../../foundation/protocol/evidence.js";
import { type Inspection, identityOf } from "../../station/contract/records.js";
import type { ShipState } from "../../station/contract/view-types.js";
import { mmsiText, shipName, when } from "../format.js";
import type { Place } from "../place.js";
import { Outline, ShipSymbol, STATE_NAMES } from "../symbols.js";
import { TracePlots } from "./trace-plots.js";

const MAX_ROWS = 200;

export function readingOf({
  outcome,
  doubt,
  cause,
  sulphurPercent,
  limitPercent,
  uncertaintyPercent,
}: Inspection): string {
  const why = cause ? `: ${printable(describeCause(cause))}` : "";
  if (doubt) return `Not believed. ${doubt}`;
  if (outcome === "missed") return `No sample taken${why}`;
  if (sulphurPercent === null) return `No usable reading${why}`;
  return `Sulphur ${sulphurPercent.toFixed(2)} ± ${uncertaintyPercent.toFixed(2)} %, limit ${limitPercent.toFixed(2)} %${why}`;
}

const stateOf = ({ verdict }: Inspection): ShipState | null => (verdict === "inconclusive" ? "inspected" : verdict);

export function VerdictSymbol({ result }: { result: Inspection }): JSX.Element {
  const state = stateOf(result);
  return state ? <ShipSymbol state={state} /> : <Outline path="M-4-4 4 4M4-4-4 4" kind="ignored" />;
}

export function VerdictName({ result }: { result: Inspection }): JSX.Element {
  const state = stateOf(result);
  return <span class={`state ${state ?? "ignored"}`}>{state ? STATE_NAMES[state] : "Missed"}</span>;
}

interface RowProps {
  result: Inspection;
  now: string;
  isOpen: boolean;
  /** Left out if there is no trace to show. */
  onToggle?(): void;
  onGo?(place: Place): void;
}

function ResultRow({ result, now, isOpen, onToggle, onGo }: RowProps): JSX.Element {
  return (
    <li class="row">
      <VerdictSymbol result={result} />
      <span class="row-title">
        <b>{result.name ? shipName(result) : "No name"}</b> <span class="quiet">{mmsiText(result.mmsi)}</span>
      </span>
      <VerdictName result={result} />
      <span class="row-note">
        {when(result.time, now)} · {result.drone} · {readingOf(result)}{" "}
        {result.simulated && <span class="tag">simulated</span>}
      </span>
      {onGo && (
        <div class="row-links">
          <button type="button" class="link" onClick={() => onGo({ view: "history", sheet: result })}>
            Open the sheet
          </button>
          {onToggle && (
            <button type="button" class="link" aria-expanded={isOpen} onClick={onToggle}>
              {isOpen ? "Hide the trace" : "Show the trace"}
            </button>
          )}
        </div>
      )}
      {onToggle && isOpen && <TracePlots result={result} />}
    </li>
  );
}

/** Traces are in the station's database, so only a live page has them. The latest is open until another is chosen. */
export function ResultList({
  results,
  now,
  onGo,
}: {
  results: Inspection[];
  now: string;
  onGo?(place: Place): void;
}): JSX.Element {
  const [chosen, setChosen] = useState<string>();
  const latest = results.findLast(({ hasEvidence }) => hasEvidence);
  const open = chosen ?? (latest && identityOf(latest));
  if (results.length === 0) return <p class="empty">No ship has been sampled yet.</p>;
  const newestFirst = results.toReversed();
  const alerts = newestFirst.filter(({ verdict }) => verdict === "suspect");
  const others = newestFirst.filter(({ verdict }) => verdict !== "suspect");
  const list = (some: Inspection[]): JSX.Element => (
    <>
      <ul class="rows">
        {some.slice(0, MAX_ROWS).map((result) => {
          const id = identityOf(result);
          const onToggle = onGo && result.hasEvidence ? () => setChosen(id === open ? "" : id) : undefined;
          return <ResultRow key={id} result={result} now={now} isOpen={id === open} onToggle={onToggle} onGo={onGo} />;
        })}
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
