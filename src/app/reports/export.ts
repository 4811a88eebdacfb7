import { createWriteStream, statSync } from "node:fs";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { cannotWrite } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";
import { formatTable, printable } from "../../foundation/common/text.js";
import { spansOf } from "../../foundation/geo/airspace-times.js";
import type { Queries, TimeRange } from "../../io/store/queries.js";
import type { ExportFormat } from "../../station/contract/history-types.js";
import type { Inspection } from "../../station/contract/records.js";
import { restrictingZones } from "../../station/site/zone-list.js";
import { loadConfig } from "../config/load.js";
import { piecesOf } from "./formats.js";
import { inspectionPage } from "./inspection-page.js";
import { storedSheet } from "./inspection-sheet.js";
import { qgcPlan } from "./qgc-plan.js";
import { databasePathOf, rangeOf, type SourceOptions, withQueries } from "./stored-data.js";

export interface ExportOptions extends SourceOptions {
  format?: ExportFormat;
  json?: boolean;
  mmsi?: number;
  verdict?: string;
  drone?: string;
  inspection?: string;
  plan?: string | true;
  output?: string;
}

const FILTERS = ["mmsi", "verdict", "drone"] as const;
/** How far back `--plan` looks for the latest sortie of one drone. */
const RECENT_SORTIES = 1000;

/** `plumewatch export`. */
export async function runExport(options: ExportOptions): Promise<void> {
  const range = rangeOf(options);
  const path = databasePathOf(options);
  await withQueries(path, (queries) => {
    const pieces = documentOf(queries, range, options);
    if (options.output === undefined || options.output === "-") return pipeline(pieces, process.stdout, { end: false });
    return save(pieces, options.output, [path, `${path}-wal`, `${path}-shm`, options.config]);
  });
}

function documentOf(queries: Queries, range: TimeRange, options: ExportOptions): Iterable<string> {
  if (options.plan !== undefined) return [flightPlan(queries, options)];
  if (options.inspection !== undefined) return [page(queries, options.inspection, range, options)];
  const extension = extname(options.output ?? "")
    .slice(1)
    .toLowerCase();
  const implied = extension === "json" || extension === "geojson" ? extension : "csv";
  return piecesOf(options.format ?? (options.json ? "json" : implied), selected(queries.inspections(range), options));
}

function matches(inspection: Inspection, options: ExportOptions): boolean {
  return FILTERS.every((field) => options[field] === undefined || options[field] === inspection[field]);
}

function* selected(inspections: Iterable<Inspection>, options: ExportOptions): Generator<Inspection> {
  let [count, simulated] = [0, 0];
  for (const inspection of inspections) {
    if (!matches(inspection, options)) continue;
    count++;
    if (inspection.simulated) simulated++;
    yield inspection;
  }
  if (count === 0) console.error("No stored inspection matches.");
  if (simulated > 0) console.error(`Simulated, and marked so: ${simulated} of ${count}.`);
}

/** Throws `InputError` unless exactly one fits. */
export function findInspection(
  queries: Queries,
  resultId: string,
  range: TimeRange,
  options: ExportOptions,
): Inspection {
  const found = queries.inspectionsById(resultId, range).filter((each) => matches(each, options));
  if (found.length === 0) {
    throw new InputError(`no inspection has the resultId "${printable(resultId)}". \`plumewatch export\` lists them.`);
  }
  if (found.length > 1) {
    const visits = formatTable(found.map(({ drone, mmsi, time }) => [drone, mmsi, time]));
    throw new InputError(`these visits share that resultId. Add --drone, --mmsi, --from or --to.\n${visits}`);
  }
  return found[0];
}

function page(queries: Queries, resultId: string, range: TimeRange, options: ExportOptions): string {
  const inspection = findInspection(queries, resultId, range, options);
  const station = options.database === undefined ? loadConfig(options.config).station.id : undefined;
  return inspectionPage(storedSheet(queries, inspection, station));
}

function flightPlan(queries: Queries, options: ExportOptions): string {
  const candidates = options.plan === true ? queries.sorties({}, RECENT_SORTIES) : [queries.sortie(`${options.plan}`)];
  const sortie = candidates.findLast((each) => options.drone === undefined || each?.drone === options.drone);
  if (!sortie) throw new InputError("there is no such sortie. `plumewatch plans --sorties` lists them.");
  const revisions = queries
    .orders(sortie.orderId)
    .map(({ order }) => order)
    .filter(({ visits }) => visits.length > 0);
  // A revision made in flight starts from where the drone then was: from the base, its first leg may cross a zone.
  const order = revisions.findLast(
    ({ issuedAt, launchAt }) => issuedAt <= launchAt && issuedAt <= (sortie.launchedAt ?? issuedAt),
  );
  if (!order) throw new InputError(`sortie ${sortie.orderId} has no order that starts at its base and visits a ship.`);

  const config = loadConfig(options.config);
  const drone = config.drones.find(({ id }) => id === sortie.drone);
  if (!drone)
    throw new InputError(`sortie ${sortie.orderId} is for drone ${sortie.drone}, which is not in the config.`);
  const cruiseHeightM = order.cruiseHeightM ?? config.safety.lowestCruiseHeightM;
  const timetable = [
    ["Launch", order.launchAt],
    ...order.visits.map(({ mmsi, eta }) => [`Ship ${mmsi}`, eta]),
    ["Home", order.home.eta],
  ];
  console.error(
    `Sortie ${sortie.orderId}. Ships move: the plan meets them only at these times.\n${formatTable(timetable)}`,
  );
  const flown = { fromMs: Date.parse(order.launchAt), toMs: Date.parse(order.home.eta) };
  const keepOut = restrictingZones(config).filter(
    ({ periods, outline }) => spansOf(periods, outline[0], flown).length > 0,
  );
  const plan = qgcPlan(order, { ...drone, cruiseHeightM, keepOut });
  return `${JSON.stringify(plan, null, 2)}\n`;
}

async function save(pieces: Iterable<string>, path: string, inputs: string[]): Promise<void> {
  const identity = (file: string): string | undefined => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  };
  if (identity(path) && inputs.some((input) => identity(input) === identity(path))) {
    throw new InputError(`--output ${path} is the station's own database or config.`);
  }
  try {
    await pipeline(pieces, createWriteStream(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall !== "open") throw error;
    throw cannotWrite(path, error);
  }
}
