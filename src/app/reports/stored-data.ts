import { parseRange } from "../../io/options/time-range.js";
import { Queries, type TimeRange } from "../../io/store/queries.js";
import { loadConfig } from "../config/load.js";

export interface SourceOptions {
  config: string;
  database?: string;
  from?: string;
  to?: string;
}

export function databasePathOf(options: SourceOptions): string {
  return options.database ?? loadConfig(options.config).database.path;
}

export async function withQueries(path: string, read: (queries: Queries) => unknown): Promise<void> {
  const queries = new Queries(path);
  try {
    await read(queries);
  } finally {
    queries.close();
  }
}

export function rangeOf(options: SourceOptions): TimeRange {
  return parseRange(options, "--");
}
