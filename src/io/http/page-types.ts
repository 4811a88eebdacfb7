import type { Person } from "../../station/contract/person.js";
import type { Inspection } from "../../station/contract/records.js";
import type { SortieView } from "../../station/contract/view-types.js";
import type { Frame } from "./scene-frames.js";
import type { Trail } from "./trails.js";

// What passes between the page and its server. They ship together, so none of this is a public format.

/** What the page learns before anything else. */
export interface PageSetup {
  mode: "live" | "replay";
  access: "public" | "view" | "command";
  /** Null with the station's own token, and with none. */
  person: Person | null;
  tiles: { url: string; attribution: string } | null;
}

export type FigureRow = [label: string, value: string];

/** The ships that a replay did not inspect for one reason. */
export interface LeftGroup {
  reason: string;
  ships: string[];
}

/** What the product's own land has besides its shapes. */
export interface LandNotes {
  towns: { name: string; lat: number; lon: number }[];
  credit: string;
}

/** A replay, as far as it has been run. */
export interface RecordingIndex {
  title: string;
  /** The time between frames. */
  stepS: number;
  chunks: { id: number; startMs: number; frames: number }[];
  endMs: number;
  /** When the most drones were at work, which is where a report opens. */
  busiestMs: number;
  sorties: SortieView[];
  results: Inspection[];
  /** Null until the run has ended. */
  figures: FigureRow[] | null;
  left: LeftGroup[];
}

/** A stretch of a replay. The first frame is whole, and the trails are as they were then. */
export interface RecordingChunk {
  trails: Trail[];
  frames: Frame[];
}

export interface ReportData {
  index: RecordingIndex;
  /** By id: the chunk's JSON, gzipped, in base64. */
  chunks: Record<number, string>;
  coastline: object | null;
}
