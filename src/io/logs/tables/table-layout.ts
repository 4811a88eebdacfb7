import type { Form } from "../../../foundation/ais/tally.js";
import { InputError } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";
import { degreesIn, identifierIn, isMissing, mostly, numberIn, pointIn } from "./cell-values.js";
import { type ColumnChoices, placeNamed } from "./column-choices.js";
import { type Column, ROLES, type Role, readColumnName } from "./column-names.js";
import { senderIn, shipTypeIn } from "./ship-words.js";
import { findTime, type TimeSource } from "./table-time.js";

/** Which column is what. */
export interface Layout {
  form: Form;
  all: Column[];
  columns: Partial<Record<Role, Column>>;
  time: TimeSource | undefined;
}

/** The rank of a column whose name does not say what it is. */
const BY_VALUES = 6;
const isNumber = (cell: string): boolean => !Number.isNaN(numberIn(cell));
const isMessageType = (cell: string): boolean => /^([1-9]|1\d|2[0-7])(\.0)?$/.test(cell);
const isShipMmsi = (cell: string): boolean => identifierIn(cell) >= 201_000_000 && identifierIn(cell) < 776_000_000;
const isEmpty = ({ values }: Column): boolean => values.every(isMissing);

/** What a column must mostly hold to be taken for that. Other roles go by name, and a wrong cell spoils its row. */
const HOLDS: Partial<Record<Role, (cell: string) => boolean>> = {
  point: (cell) => pointIn(cell) !== undefined,
  message: isMessageType,
  sender: (cell) => senderIn(cell) !== null,
  toBow: isNumber,
  toStern: isNumber,
  toPort: isNumber,
  toStarboard: isNumber,
};

/** A column called "type" may hold the message's type or the sender's class, and one called "class" the ship's type. */
function rolesByValues(column: Column): void {
  const { plain, values, ranks } = column;
  if (plain === "class" && mostly(values, (cell) => !isNumber(cell) && shipTypeIn(cell) > 0)) ranks.shipType = 2;
  if (plain === "type") {
    const filled = values.filter((cell) => !isMissing(cell));
    const isShipType = mostly(values, (cell) => shipTypeIn(cell) >= 0) || filled.length === 0;
    if (filled.length > 0 && filled.every(isMessageType)) column.ranks = { message: 1 };
    else if (!isShipType) column.ranks = { sender: 2 };
  }
  if (/mmsi/.test(plain) && !/mother|station|receiver|dest/.test(plain)) column.ranks.mmsi ??= 5;
  const isId = /(id|identifier|vessel|ship|source|number)$/.test(plain);
  if (isId && mostly(values, isShipMmsi)) column.ranks.mmsi ??= BY_VALUES;
}

/** A last resort for the two columns that no table can do without: the only name that has the word in it. */
function soleMention(columns: readonly Column[], role: "lat" | "lon"): Column | undefined {
  const word = role === "lat" ? /latitude|^lat|lat$/ : /longitude|^lon|lon$|lng/;
  const isDegrees = (cell: string): boolean => !Number.isNaN(degreesIn(cell, role === "lat" ? "NS" : "EW"));
  const mentions = columns.filter(
    (column) => word.test(column.plain) && (isEmpty(column) || mostly(column.values, isDegrees)),
  );
  return mentions.length === 1 && !/station|receiver|dest|port/.test(mentions[0].plain) ? mentions[0] : undefined;
}

function rankedFor(role: Role, columns: readonly Column[]): Column | undefined {
  const holds = HOLDS[role];
  const fitting = columns.filter(
    (column) => column.ranks[role] !== undefined && (!holds || isEmpty(column) || mostly(column.values, holds)),
  );
  const rankOf = (column: Column): number => (column.ranks[role] ?? 0) + (isEmpty(column) ? 1.25 : 0);
  const [best] = fitting.sort((a, b) => rankOf(a) - rankOf(b));
  return best ?? (role === "lat" || role === "lon" ? soleMention(columns, role) : undefined);
}

/** Takes each column for what its name, unit and values say, unless the user has said otherwise. */
export function layOut(header: readonly string[], sample: readonly string[][], choices: ColumnChoices): Layout {
  const all = header.map((name, at) => ({
    ...readColumnName(name),
    at,
    header: printable(name.slice(0, 60)),
    values: sample.map((cells) => cells[at] ?? ""),
  }));
  for (const column of all) rolesByValues(column);
  const columns: Layout["columns"] = {};
  for (const role of ROLES) {
    const choice = choices[role];
    const column = choice && all[placeNamed(header, choice.name)];
    if (column) columns[role] = { ...column, unit: choice.unit ?? column.unit };
  }
  const free = (): Column[] => all.filter(({ at }) => !Object.values(columns).some((taken) => taken.at === at));
  for (const role of ROLES) {
    const column = role === "time" || role === "date" || choices[role] ? undefined : rankedFor(role, free());
    if (column) columns[role] = column;
  }
  if (columns.lat && columns.lon) delete columns.point;
  const time = choices.time?.name === "" ? undefined : findTime(free(), columns);
  const has = (plain: string): boolean => all.some((column) => column.plain === plain);
  const form = has("typemobile") ? "Danish CSV" : has("basedatetime") ? "MarineCadastre CSV" : "CSV";
  return { form, all, columns, time };
}

/** Those of the columns that no table can do without. */
export function lacking({ columns }: Layout): string[] {
  const { mmsi, lat, lon, point } = columns;
  return [mmsi ? [] : ["MMSI"], (lat ?? point) ? [] : ["LAT"], (lon ?? point) ? [] : ["LON"]].flat();
}

/** The columns that were taken for something by their values alone. */
export function guessesIn({ columns: { mmsi }, time }: Layout): { role: Role; header: string }[] {
  const stamp = time?.columns.length === 1 ? time.columns[0] : undefined;
  const isUnnamed = stamp && (stamp.ranks.time ?? stamp.ranks.date) === undefined;
  return [
    ...(mmsi?.ranks.mmsi === BY_VALUES ? [{ role: "mmsi" as const, header: mmsi.header }] : []),
    ...(isUnnamed ? [{ role: "time" as const, header: stamp.header }] : []),
  ];
}

export function checkChoices(place: string, header: readonly string[], choices: ColumnChoices): void {
  for (const [role, { name }] of Object.entries(choices)) {
    if (name === "" || placeNamed(header, name) >= 0) continue;
    const names = header.join(", ").slice(0, 600);
    throw new InputError(printable(`--column ${role}=${name}: ${place} has no such column. It has ${names}.`));
  }
}
