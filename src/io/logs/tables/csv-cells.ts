import { parse } from "csv-parse/sync";

/** A space stands for any run of them. */
export const DELIMITERS = [",", ";", "\t", "|", " "];

/** Undefined if the quotes do not pair up. Starting the full parser for a line is slow, so it gets only the hard ones. */
export function cellsOf(line: string, delimiter: string): string[] | undefined {
  const cells = delimiter === " " ? line.trim().split(/ +/) : line.split(delimiter);
  const hasQuotes = line.includes('"');
  let count = 0;
  for (let at = 0; at < cells.length; at++) {
    let cell = cells[at];
    if (hasQuotes && cell.includes('"')) {
      // A quoted cell may hold the delimiter.
      let isOpen = /^\s*"/.test(cell) && hasOddQuotes(cell);
      while (isOpen && at + 1 < cells.length) {
        cell += delimiter + cells[++at];
        isOpen = !hasOddQuotes(cells[at]);
      }
      const quoted = /^\s*"([^"\n]*(?:""[^"\n]*)*)"\s*$/.exec(cell);
      if (!quoted) return parsed(line, delimiter);
      cell = quoted[1].replaceAll('""', '"');
    }
    cells[count++] = cell.trim();
  }
  cells.length = count;
  return cells;
}

function hasOddQuotes(text: string): boolean {
  return text.split('"').length % 2 === 0;
}

function parsed(line: string, delimiter: string): string[] | undefined {
  try {
    // Two rows with a stray quote each must not pass for one row with a line break in a cell.
    const cells: string[] = parse(line, { delimiter, relax_quotes: !line.includes("\n"), trim: true })[0];
    return cells.map((cell) => cell.replaceAll("\n", " ").trim());
  } catch {
    return undefined;
  }
}
