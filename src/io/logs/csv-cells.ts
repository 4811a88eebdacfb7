import { parse } from "csv-parse/sync";

/** Undefined if the quotes do not pair up. Starting the full parser for a line is slow, so it gets only the hard ones. */
export function cellsOf(line: string, delimiter: string): string[] | undefined {
  const plain = line.split(delimiter).map((cell) => cell.trim());
  if (!line.includes('"')) return plain;
  const unquoted = plain.map((cell) =>
    cell.length > 1 && cell[0] === '"' && cell.endsWith('"') ? cell.slice(1, -1).trim() : cell,
  );
  if (!unquoted.some((cell) => cell.includes('"'))) return unquoted;
  try {
    // Two rows with a stray quote each must not pass for one row with a line break in a cell.
    const cells: string[] = parse(line, { delimiter, relax_quotes: !line.includes("\n"), trim: true })[0];
    return cells.map((cell) => cell.replaceAll("\n", " ").trim());
  } catch {
    return undefined;
  }
}
