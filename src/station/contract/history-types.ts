import type { Plot } from "../../foundation/protocol/evidence-plots.js";
import type { Verdict } from "../../foundation/protocol/messages.js";
import type { Inspection, InspectionKey } from "./records.js";

// What is asked of the stored inspections, and the answers.

/** From `fromMs` up to but not including `toMs`. An end that is left out is open. */
export interface TimeRange {
  fromMs?: number;
  toMs?: number;
}

export interface InspectionFilter extends TimeRange {
  mmsi?: number;
  /** Part of a name, a call sign, an MMSI or an IMO number. It finds every inspection of a ship that ever had it. */
  ship?: string;
  verdict?: Verdict | "missed";
}

/** A place in the order of inspections. */
export type Cursor = [time: string, id: number];

export interface InspectionPage {
  inspections: Inspection[];
  /** Where the next page starts, if there is one. */
  next: Cursor | null;
}

export type ExportFormat = "csv" | "json" | "geojson";

export interface Tally {
  /** Those that were sampled, each counted once. A result that is not believed doesn't count. */
  ships: number;
  suspectShips: number;
  simulatedShips: number;
  sorties: number;
  flightS: number;
}

export interface HistoryFigures {
  /** UTC days on which anything was sampled or flown, oldest first. */
  days: ({ day: string } & Tally)[];
  /** The sum of the days. */
  total: Tally;
}

/** One inspection in words and plots, as the console and the printed page both set it out. All of it is plain text. */
export interface Sheet {
  title: string;
  /** Set if nothing was really measured. */
  caution: string | null;
  finding: { heading: string; reason: string; isSuspect: boolean };
  sections: { heading: string; rows: [label: string, value: string][] }[];
  map: Plot | null;
  /** Null if no trace is stored. */
  trace: { key: string; plots: Plot[] } | null;
  earlier: { note: string; header: string[]; rows: { key: InspectionKey; cells: string[] }[] };
  footer: string;
}

/** Reads the stored history without holding up the station. */
export interface HistorySource {
  /** Newest first. */
  search(filter: InspectionFilter, after: Cursor | null): Promise<InspectionPage & { total: number }>;
  /** The next piece of a file of all that match, oldest first. */
  exportPiece(
    filter: InspectionFilter,
    format: ExportFormat,
    after: Cursor | null,
  ): Promise<{ bytes: Uint8Array; next: Cursor | null }>;
  figures(range: TimeRange): Promise<HistoryFigures>;
  sheet(key: InspectionKey): Promise<Sheet | null>;
  /** The sheet as a file that needs nothing else. */
  sheetHtml(key: InspectionKey): Promise<string | null>;
}
