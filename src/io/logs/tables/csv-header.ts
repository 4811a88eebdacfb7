import { identifierIn, isMissing, numberIn } from "./cell-values.js";
import { type ColumnChoices, placeNamed } from "./column-choices.js";
import { cellsOf, DELIMITERS } from "./csv-cells.js";
import { lacking, layOut } from "./table-layout.js";

export interface CsvHeader {
  delimiter: string;
  names: string[];
  /** The line was the first row of a table that has no header, and whose columns are known. */
  isImplied?: boolean;
}

const MAX_COLUMNS = 1000;
const MENTIONS_PLACE = /mmsi|lat|lon|breite|bre[de]d|geom|wkt|\b[xy]\b/i;
/** The Danish Maritime Authority's older files have no header. The last four columns came later. */
const DANISH = (
  "Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name," +
  "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D"
).split(",");

/** Whether a line may be the header of a table of ships. It is quick, and may say so of other lines. */
export function mayBeHeader(line: string, choices: ColumnChoices): boolean {
  const lower = line.toLowerCase();
  return (
    MENTIONS_PLACE.test(lower) || Object.values(choices).some(({ name }) => name && lower.includes(name.toLowerCase()))
  );
}

/** The header, if the line is one or stands for one. Otherwise what it lacks, in words, if it comes close. */
export function headerIn(line: string, choices: ColumnChoices): CsvHeader | string | undefined {
  let clue: string | undefined;
  for (const delimiter of DELIMITERS) {
    const names = cellsOf(line, delimiter) ?? [];
    if (names.length < 3 || names.length > MAX_COLUMNS) continue;
    if (isDanishRow(names)) return { delimiter, names: DANISH.slice(0, names.length), isImplied: true };
    const numbers = names.filter((name) => !Number.isNaN(numberIn(name)));
    if (numbers.length >= 3 && numbers.some((cell) => identifierIn(cell) > 2e8 && identifierIn(cell) < 8e8)) {
      clue ??= "looks like a row of a table, but the header is missing. Add a first line that names the columns";
    }
    if (numbers.length > 1 || !mayBeHeader(line, choices)) continue;
    // A title has words between its spaces too.
    if (delimiter === " " && /[,;\t|]/.test(line)) continue;
    // A choice of a column that is not there is refused later, with the names that are.
    const present = Object.entries(choices).filter(([, { name }]) => placeNamed(names, name) >= 0);
    const layout = layOut(names, [], Object.fromEntries(present));
    const lacks = lacking(layout);
    // The MMSI may yet be found by its values.
    const hasPlace = !lacks.includes("LAT") && !lacks.includes("LON");
    if (hasPlace && (delimiter !== " " || lacks.length === 0)) return { delimiter, names };
    if (lacks.length < 3 && delimiter !== " ") clue ??= lackWords(lacks, names);
  }
  return clue;
}

/** Follows the name of a line. */
export function lackWords(lacks: readonly string[], names: readonly string[]): string {
  const columns = names
    .filter((name) => !isMissing(name))
    .join(", ")
    .slice(0, 300);
  const cure = `If one of them is it, give --column ${lacks[0].toLowerCase()}=NAME`;
  return `has no ${lacks.join(" or ")} column. Its columns are ${columns}. ${cure}`;
}

function isDanishRow(cells: readonly string[]): boolean {
  const hasWidth = cells.length === DANISH.length || cells.length === DANISH.length - 4;
  return hasWidth && /^(Class [AB]|Base Station|AtoN)$/.test(cells[1]) && /^\d\d\/\d\d\/\d{4} /.test(cells[0]);
}
