import { Queries } from "../../io/store/queries.js";
import type { HistorySource, Sheet } from "../../station/contract/history-types.js";
import type { InspectionKey } from "../../station/contract/records.js";
import { LAYOUTS } from "./formats.js";
import { inspectionPage } from "./inspection-page.js";

const PAGE_ROWS = 50;
/** Most answers are whole in their first piece. */
const PIECE_ROWS = { first: 4000, later: 500 };

/** Answers from the database file, on the caller's thread. It holds the file only while it reads. */
export function storedHistory(path: string, station: string): HistorySource {
  const read = <Answer>(work: (queries: Queries) => Answer): Answer => {
    const queries = new Queries(path);
    try {
      return work(queries);
    } finally {
      queries.close();
    }
  };
  const sheet = async (key: InspectionKey): Promise<Sheet | null> => {
    // A first search shouldn't wait for the plots and the map to load.
    const { storedSheet } = await import("./inspection-sheet.js");
    return read((queries) => {
      const inspection = queries.history.inspection(key);
      return inspection ? storedSheet(queries, inspection, station) : null;
    });
  };
  return {
    search: async (filter, after) =>
      read(({ history }) => {
        const page = history.page(filter, "newest", after, PAGE_ROWS);
        return { ...page, total: after || page.next ? history.count(filter) : page.inspections.length };
      }),
    async exportPiece(filter, format, after) {
      const { inspections, next } = read(({ history }) =>
        history.page(filter, "oldest", after, PIECE_ROWS[after ? "later" : "first"]),
      );
      const { head, row, between, tail } = LAYOUTS[format];
      const text = (after ? between : head) + inspections.map(row).join(between) + (next ? "" : tail);
      return { bytes: new TextEncoder().encode(text), next };
    },
    figures: async (range) => read(({ history }) => history.figures(range)),
    sheet,
    sheetHtml: async (key) => sheet(key).then((found) => found && inspectionPage(found)),
  };
}
