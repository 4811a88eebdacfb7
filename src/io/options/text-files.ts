import { closeSync, openSync, readSync } from "node:fs";
import { cannotRead } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";
import { parseLargeJson } from "../../foundation/common/json.js";

/** For a config, a secret or a bundle of certificates. */
export const MAX_SMALL_FILE_BYTES = 2 ** 20;

/** A whole file. One that is too large, or has no end, is refused once that much has been read. */
export function readBytes(path: string, maxBytes: number): Buffer {
  const buffer = Buffer.allocUnsafe(maxBytes + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    // A pipe has no size to ask for, so the limit is on what is read.
    for (let count = 1; count > 0 && length <= maxBytes; length += count) {
      count = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    throw cannotRead(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length <= maxBytes) return buffer.subarray(0, length);
  const limit = maxBytes % 2 ** 20 ? `${maxBytes / 1e6} MB` : `${maxBytes / 2 ** 20} MiB`;
  throw cannotRead(path, new Error(`it is over the limit of ${limit}`));
}

/** A text file, in UTF-8 or in the UTF-16 that some Windows programs save. */
export function readText(path: string, maxBytes: number): string {
  const bytes = readBytes(path, maxBytes);
  const isLittle = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0);
  const isBig = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  return new TextDecoder(isLittle ? "utf-16le" : isBig ? "utf-16be" : "utf-8").decode(bytes);
}

/** Throws `InputError`, which quotes none of the file: it may be a secret that was named by mistake. */
export function readJsonFile(path: string, maxBytes: number): unknown {
  const text = readText(path, maxBytes);
  try {
    return parseLargeJson(text);
  } catch (error) {
    throw cannotRead(path, error instanceof InputError ? error : new Error(`it is not valid JSON${hint(text, error)}`));
  }
}

/** For a token that is out of place, Node gives no position, but quotes the ten characters on each side. */
function strayTokenAt(text: string, error: unknown): number | undefined {
  const [, cutBefore, excerpt] =
    /Unexpected token '.+?', (\.{3})?"(.*)"(?:\.{3})? is not valid/s.exec(String(error)) ?? [];
  const at = excerpt === undefined ? -1 : text.indexOf(excerpt);
  // A short text is quoted whole.
  if (at < 0 || (!cutBefore && excerpt.length === text.length && text.trim().includes("\n"))) return undefined;
  return cutBefore ? at + 10 : at;
}

function hint(text: string, error: unknown): string {
  if (text.startsWith("PK")) return "; it is a zip file, such as KMZ or a shapefile, so convert it to GeoJSON";
  if (/^\s*</.test(text)) return "; it is XML or a web page, so convert KML or GML to GeoJSON";
  const position = /at position (\d+)/.exec(String(error))?.[1] ?? strayTokenAt(text, error);
  if (/end of JSON/.test(String(error))) return "; it is empty or cut short";
  const guess = "; it may hold a comma too many, a comment, NaN, or text with no quotes";
  if (position === undefined) return guess;
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < Number(position); at = text.indexOf("\n", at + 1)) line++;
  return `, at line ${line}${/Unexpected token/.test(String(error)) ? guess : ""}`;
}
