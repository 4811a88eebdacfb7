const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING =
  /^(unknown( value)?|undefined|#?n[/.]?a\.?|<na>|nan|nat|\(?null\)?|none|nil|missing|no ?data|not available|\\n|[-–—?.]*)$/i;
const SEXAGESIMAL =
  /^([NSEW-])? ?(\d{1,3}(?:\.\d+)?)(?:(?:[°º:] ?| )(\d\d?(?:\.\d+)?)(?:(?:['′’:] ?| )(\d\d?(?:\.\d+)?))?)?[°º'′’"″”]* ?([NSEW])?$/i;
const POINT = /^(?:SRID=4326;)?POINT ?Z? ?\(\s*(\S+)\s+([^\s)]+)[^)]*\)$/i;

/** Whether a cell holds one of the usual marks for no value. */
export function isMissing(cell: string): boolean {
  return cell === "" || MISSING.test(cell);
}

/** NaN unless it is a number. No column that is read reaches the thousands, so one comma is a decimal one. */
export function numberIn(cell: string): number {
  if (cell === "") return Number.NaN;
  if (NUMBER.test(cell)) return Number(cell);
  const text = cell.replace(",", ".").replace("\u2212", "-");
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** A number, or such as 54.5N or 12°15.3'W. `sides` are the letters for plus and minus. */
export function degreesIn(cell: string, sides: "NS" | "EW"): number {
  const plain = numberIn(cell);
  if (!Number.isNaN(plain)) return plain;
  const [, before, degrees, minutes = "0", seconds = "0", after] = SEXAGESIMAL.exec(cell.replace(",", ".")) ?? [];
  const side = (before ?? after ?? sides[0]).toUpperCase().replace("-", sides[1]);
  if (!degrees || (before && after) || !sides.includes(side) || Math.max(+minutes, +seconds) >= 60) return Number.NaN;
  return (side === sides[0] ? 1 : -1) * (Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600);
}

/** The longitude and latitude of a point in well-known text. */
export function pointIn(cell: string): [lon: string, lat: string] | undefined {
  const match = POINT.exec(cell);
  return match ? [match[1], match[2]] : undefined;
}

/** How many digits a number with an exponent has kept. Undefined for any other text. */
export function digitsKept(cell: string): number | undefined {
  const match = /^\d[.,]?(\d*)e\+?\d+$/i.exec(cell);
  return match ? 1 + match[1].length : undefined;
}

/**
 * An MMSI or IMO number. Digits may be grouped. With an exponent there must be `leastDigits`, since a spreadsheet
 * rounds to 3.67E+08.
 */
export function identifierIn(cell: string, leastDigits = 9): number {
  if (/^\d+$/.test(cell)) return Number(cell);
  const kept = digitsKept(cell);
  if (kept !== undefined) return kept >= leastDigits ? numberIn(cell) : Number.NaN;
  const digits = cell.replace(/^('|=")|"$|[.,]0{1,2}$|(?<=\d{7})[.,]0+$|[\s.,'](?=\d{3})/g, "");
  return /^\d+$/.test(digits) ? Number(digits) : Number.NaN;
}

/** Whether at least half of the cells that hold anything pass the test, and at least one does. */
export function mostly(cells: readonly string[], test: (cell: string) => boolean): boolean {
  const filled = cells.filter((cell) => !isMissing(cell)).slice(0, 200);
  return filled.length > 0 && 2 * filled.filter(test).length >= filled.length;
}
