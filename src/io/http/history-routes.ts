import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { messageOf } from "../../foundation/common/input-error.js";
import { mmsiSchema } from "../../foundation/protocol/messages.js";
import type {
  Cursor,
  ExportFormat,
  HistorySource,
  InspectionFilter,
  TimeRange,
} from "../../station/contract/history-types.js";
import { parseRange } from "../options/time-range.js";
import { type Call, newRoutes, Refusal, type Routes } from "./routes.js";

const TYPES: Record<ExportFormat, string> = {
  csv: "text/csv; charset=utf-8",
  json: "application/json",
  geojson: "application/geo+json",
};
const SHEET_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

const mmsi = z
  .string()
  .regex(/^\d{1,9}$/, "give up to nine digits")
  .transform(Number)
  .pipe(mmsiSchema);
const word = z.string().max(128);
const rangeSchema = z.strictObject({ from: word.optional(), to: word.optional() });
const filterSchema = rangeSchema.extend({
  mmsi: mmsi.optional(),
  ship: word.trim().optional(),
  verdict: z.enum(["compliant", "suspect", "inconclusive", "missed"]).optional(),
});
const listSchema = filterSchema.extend({ format: z.enum(["json", "csv", "geojson"]).default("json") });
const searchSchema = filterSchema.extend({ afterTime: word.optional(), afterId: z.coerce.number().int().default(0) });
const keySchema = z.strictObject({ resultId: word, drone: word, orderId: word, mmsi });

/** A misspelt or repeated name is refused, since ignoring it would give more than was asked for. An empty value is none. */
function readQuery<Query>(c: Call, schema: z.ZodType<Query>): Query {
  const given = Object.entries(c.req.queries());
  const repeated = given.find(([, values]) => values.length > 1);
  if (repeated) throw new Refusal(400, `Give ${repeated[0]} only once.`);
  const parsed = schema.safeParse(Object.fromEntries(given.map(([name, [value]]) => [name, value || undefined])));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new Refusal(400, `Not a search: ${[...path, message].join(": ")}`);
}

function rangeIn({ from, to }: z.infer<typeof rangeSchema>): TimeRange {
  // The plus of an offset that was not escaped arrives as a space.
  const mended = (time?: string): string | undefined => time?.replace(/(?<=:\d\d(\.\d+)?) (?=\d\d:?\d\d$)/, "+");
  try {
    return parseRange({ from: mended(from), to: mended(to) });
  } catch (error) {
    throw new Refusal(400, `Not a search: ${messageOf(error)}`);
  }
}

function filterIn(query: z.infer<typeof filterSchema>): InspectionFilter {
  return { mmsi: query.mmsi, ship: query.ship, verdict: query.verdict, ...rangeIn(query) };
}

function answered<Answer>(asking: Promise<Answer>): Promise<Answer> {
  return asking.catch((error) => {
    throw new Refusal(503, `The history cannot be read: ${messageOf(error)}.`);
  });
}

async function found<Answer>(asking: Promise<Answer | null>): Promise<Answer> {
  const answer = await answered(asking);
  if (answer === null) throw new Refusal(404, "No such inspection is stored.");
  return answer;
}

/** Every match, read a piece at a time as the client takes it. A failure part way breaks the connection. */
async function exportStream(
  history: HistorySource,
  filter: InspectionFilter,
  format: ExportFormat,
): Promise<ReadableStream> {
  const [before, after] = format === "json" ? ['{"inspections":', "}"] : [];
  let piece = await answered(history.exportPiece(filter, format, null));
  return new ReadableStream({
    start(stream): void {
      if (before) stream.enqueue(Buffer.from(before));
      stream.enqueue(piece.bytes);
    },
    async pull(stream): Promise<void> {
      if (piece.next) {
        const startMs = performance.now();
        piece = await history.exportPiece(filter, format, piece.next);
        // A long download leaves the processor to the station for half of the time.
        await sleep(performance.now() - startMs);
        stream.enqueue(piece.bytes);
        return;
      }
      if (after) stream.enqueue(Buffer.from(after));
      stream.close();
    },
  });
}

export function historyRoutes(history: HistorySource): Routes {
  return newRoutes()
    .get("/api/v1/inspections", async (c) => {
      const query = readQuery(c, listSchema);
      return c.body(await exportStream(history, filterIn(query), query.format), 200, {
        "content-type": TYPES[query.format],
      });
    })
    .get("/api/v1/sheet", async (c) =>
      c.html(await found(history.sheetHtml(readQuery(c, keySchema))), 200, { "content-security-policy": SHEET_POLICY }),
    )
    .get("/api/v1/figures", async (c) => c.json(await answered(history.figures(rangeIn(readQuery(c, rangeSchema))))))
    .get("/page/sheet", async (c) => c.json(await found(history.sheet(readQuery(c, keySchema)))))
    .get("/page/history", async (c) => {
      const query = readQuery(c, searchSchema);
      const after: Cursor | null = query.afterTime ? [query.afterTime, query.afterId] : null;
      return c.json(await answered(history.search(filterIn(query), after)));
    });
}
