import type { JSX } from "preact";
import type { Sheet } from "../../station/contract/history-types.js";
import { type InspectionKey, identityOf } from "../../station/contract/records.js";
import { LabelledRows } from "../panels/labelled-rows.js";
import { PlotFigure } from "../panels/trace-plots.js";
import { keyQuery, useAnswer, useDownload } from "./use-answer.js";

interface SheetViewProps {
  inspection: InspectionKey;
  version: string;
  onOpen(key: InspectionKey): void;
  onBack(): void;
}

function EarlierReadings({
  earlier: { note, header, rows },
  onOpen,
}: Pick<Sheet, "earlier"> & Pick<SheetViewProps, "onOpen">): JSX.Element {
  return (
    <section>
      <h3>Earlier readings</h3>
      <p>{note}</p>
      {rows.length > 0 && (
        <table class="earlier">
          <thead>
            <tr>
              {header.map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ key, cells: [time, ...rest] }) => (
              <tr key={identityOf(key)}>
                <td>
                  <button type="button" class="link" onClick={() => onOpen(key)}>
                    {time}
                  </button>
                </td>
                {rest.map((cell, index) => (
                  <td key={header[index + 1]}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}

function Paper({ sheet, onOpen }: { sheet: Sheet } & Pick<SheetViewProps, "onOpen">): JSX.Element {
  const { title, caution, finding, sections, map, trace, earlier, footer } = sheet;
  return (
    <article class="sheet" aria-label="Inspection sheet">
      <h2>{title}</h2>
      {caution && <p class="caution">{caution}</p>}
      <p class={`finding ${finding.isSuspect ? "is-suspect" : ""}`}>
        <b>{finding.heading}</b> {finding.reason}
      </p>
      <div class="sheet-parts">
        {sections.map(({ heading, rows }) => (
          <section key={heading}>
            <h3>{heading}</h3>
            <table>
              <LabelledRows rows={rows} />
            </table>
          </section>
        ))}
        {map && (
          <section>
            <h3>Place</h3>
            <PlotFigure plot={map} />
          </section>
        )}
      </div>
      {trace && (
        <section>
          <h3>Raw readings</h3>
          <p>{trace.key}</p>
          <div class="sheet-plots">
            {trace.plots.map((plot) => (
              <PlotFigure key={plot.title} plot={plot} />
            ))}
          </div>
        </section>
      )}
      <EarlierReadings earlier={earlier} onOpen={onOpen} />
      <footer class="quiet">{footer}</footer>
    </article>
  );
}

/** One inspection. Printed, the page holds nothing else. */
export function SheetView({ inspection, version, onOpen, onBack }: SheetViewProps): JSX.Element {
  const query = keyQuery(inspection);
  const { value, error } = useAnswer<Sheet>(`page/sheet?${query}`, version);
  const { download, isBusy, error: downloadError } = useDownload();
  return (
    <>
      <div class="actions sheet-actions">
        <button type="button" onClick={onBack}>
          Back to the list
        </button>
        <button
          type="button"
          disabled={!value || isBusy}
          onClick={() => download(`api/v1/sheet?${query}`, `inspection-${inspection.mmsi}.html`)}
        >
          Download
        </button>
        <button type="button" class="primary" disabled={!value} onClick={() => print()}>
          Print
        </button>
      </div>
      {(error ?? downloadError) && <p class="empty bad">{error ?? downloadError}</p>}
      {value ? <Paper sheet={value} onOpen={onOpen} /> : !error && <p class="empty">Fetching the inspection…</p>}
    </>
  );
}
