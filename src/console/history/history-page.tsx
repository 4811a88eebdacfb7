import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { flagOf } from "../../foundation/ais/flags.js";
import { counted, printable } from "../../foundation/common/text.js";
import type { Scene } from "../../io/http/scene-frames.js";
import type { Cursor, ExportFormat, InspectionPage } from "../../station/contract/history-types.js";
import { type Inspection, type InspectionKey, identityOf } from "../../station/contract/records.js";
import { clock, day, mmsiText, shipName } from "../format.js";
import { readingOf, VerdictName, VerdictSymbol } from "../panels/results.js";
import type { Place } from "../place.js";
import { DayFigures } from "./day-figures.js";
import { SheetView } from "./sheet-view.js";
import { queryOf, useAnswer, useDownload } from "./use-answer.js";

const TYPING_MS = 250;
const VERDICTS = {
  "": "Any",
  suspect: "Suspect",
  compliant: "Compliant",
  inconclusive: "Inconclusive",
  missed: "Missed",
};
const FORMAT_NAMES: Record<ExportFormat, string> = { csv: "CSV", json: "JSON", geojson: "GeoJSON" };
const NO_SEARCH = { ship: "", verdict: "", from: "", to: "" };

type Search = typeof NO_SEARCH;

interface HistoryPageProps {
  scene: Scene;
  place: Place & { view: "history" };
  banners: ComponentChildren;
  onGo(place: Place): void;
}

function SearchForm({ search, onChange }: { search: Search; onChange(search: Search): void }): JSX.Element {
  const bound = (name: keyof Search): object => ({
    value: search[name],
    onInput: (event: { currentTarget: { value: string } }) =>
      onChange({ ...search, [name]: event.currentTarget.value }),
  });
  return (
    <search class="history-search">
      <label class="wide">
        Ship
        <input type="search" placeholder="Name, number or call sign" maxLength={64} {...bound("ship")} />
      </label>
      <label>
        Verdict
        <select {...bound("verdict")}>
          {Object.entries(VERDICTS).map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      </label>
      <label>
        From
        <input type="date" max="9999-12-31" {...bound("from")} />
      </label>
      <label>
        To
        <input type="date" max="9999-12-31" {...bound("to")} />
      </label>
      <button type="button" onClick={() => onChange(NO_SEARCH)}>
        Clear
      </button>
    </search>
  );
}

function HistoryRow({ inspection, onOpen }: { inspection: Inspection; onOpen(key: InspectionKey): void }): JSX.Element {
  const { time, mmsi, name, destination, simulated } = inspection;
  return (
    <li>
      <button type="button" class="row" onClick={() => onOpen(inspection)}>
        <VerdictSymbol result={inspection} />
        <span class="row-title">
          <b>{name ? shipName(inspection) : "No name"}</b>{" "}
          <span class="quiet">
            {[mmsiText(mmsi), flagOf(mmsi), destination && `for ${printable(destination)}`].filter(Boolean).join(" · ")}
          </span>
        </span>
        <VerdictName result={inspection} />
        <span class="row-note">
          {day(time)} {clock(time)} · {readingOf(inspection)} {simulated && <span class="tag">simulated</span>}
        </span>
      </button>
    </li>
  );
}

function Matches({
  query,
  version,
  onOpen,
}: {
  query: string;
  version: string;
  onOpen(key: InspectionKey): void;
}): JSX.Element {
  const [paging, setPaging] = useState<{ query: string; cursors: Cursor[] }>({ query, cursors: [] });
  const cursors = paging.query === query ? paging.cursors : [];
  const [afterTime, afterId] = cursors.at(-1) ?? [];
  const path = `page/history?${[query, queryOf({ afterTime, afterId })].filter(Boolean).join("&")}`;
  const { value, error, isCurrent } = useAnswer<InspectionPage & { total: number }>(path, version);
  const { download, isBusy, error: downloadError } = useDownload();
  if (!value) return <p class={`empty ${error ? "bad" : ""}`}>{error ?? "Searching…"}</p>;
  const { inspections, total, next } = value;
  const turnTo = (to: Cursor[]): void => setPaging({ query, cursors: to });
  return (
    <div aria-busy={!isCurrent}>
      <div class="actions match-count">
        <b role="status">{total === 0 ? "No stored inspection matches." : counted(total, "inspection")}</b>
        {total > 0 && <span class="quiet">{isBusy ? "Downloading…" : "Download as"}</span>}
        {total > 0 &&
          Object.entries(FORMAT_NAMES).map(([format, name]) => (
            <button
              key={format}
              type="button"
              disabled={isBusy}
              onClick={() => download(`api/v1/inspections?format=${format}&${query}`, `inspections.${format}`)}
            >
              {name}
            </button>
          ))}
      </div>
      {downloadError && <p class="empty bad">{downloadError}</p>}
      <ul class="rows">
        {inspections.map((each) => (
          <HistoryRow key={identityOf(each)} inspection={each} onOpen={onOpen} />
        ))}
      </ul>
      {(next || cursors.length > 0) && (
        <div class="actions pages">
          <button type="button" disabled={cursors.length === 0} onClick={() => turnTo(cursors.slice(0, -1))}>
            Newer
          </button>
          <span class="quiet">Page {cursors.length + 1}</span>
          <button type="button" disabled={!next} onClick={() => next && isCurrent && turnTo([...cursors, next])}>
            Older
          </button>
        </div>
      )}
    </div>
  );
}

/** Every stored inspection, and any one of them as a sheet. */
export function HistoryPage({ scene, place, banners, onGo }: HistoryPageProps): JSX.Element {
  const [typed, setTyped] = useState({ ...NO_SEARCH, ship: place.ship ?? "" });
  const [search, setSearch] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const open = ({ drone, resultId, orderId, mmsi }: InspectionKey): void =>
    onGo({ view: "history", sheet: { drone, resultId, orderId, mmsi } });
  const body = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => body.current?.scrollTo(0, 0), [place]);
  const latest = scene.results.at(-1);
  // A new result, a landing or an acknowledgement changes what is stored.
  const version = [
    latest && identityOf(latest),
    scene.sorties.findLast(({ phase }) => phase === "flown")?.orderId,
    scene.alarms.length,
    scene.storageError,
  ].join();
  return (
    <main class="history">
      {banners}
      <div class="history-body" ref={body}>
        {place.sheet && (
          <SheetView
            key={identityOf(place.sheet)}
            inspection={place.sheet}
            version={version}
            onOpen={open}
            onBack={() => onGo({ view: "history" })}
          />
        )}
        {/* Hidden and not removed, so that the search is as it was after a look at a sheet. */}
        <div class="history-lists" hidden={place.sheet !== undefined}>
          <section aria-label="Inspections">
            <SearchForm search={typed} onChange={setTyped} />
            <Matches query={queryOf(search)} version={version} onOpen={open} />
          </section>
          <DayFigures from={search.from} to={search.to} today={day(scene.time)} version={version} />
        </div>
      </div>
    </main>
  );
}
