import { closeSync, openSync, readSync } from "node:fs";
import { isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import { cannotRead } from "../../foundation/common/file-errors.js";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import type { Path } from "../../io/options/problems.js";

const MAX_CONFIG_BYTES = 2 ** 20;
export const MAX_GEOJSON_BYTES = 8 * 2 ** 20;

const ALIAS_HINT = "Text that starts with *, such as a schedule, needs quotes.";

/** A small text file, in UTF-8 or in the UTF-16 that some Windows programs save. */
export function readText(path: string, maxBytes: number): string {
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
  if (length > maxBytes) throw new InputError(`cannot read ${path}: it is over the limit of ${maxBytes / 2 ** 20} MiB`);
  const bytes = buffer.subarray(0, length);
  const isLittle = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0);
  const isBig = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  return new TextDecoder(isLittle ? "utf-16le" : isBig ? "utf-16be" : "utf-8").decode(bytes);
}

export interface YamlFile {
  value: unknown;
  /** The line of the key at `path`, or of the nearest thing round it. */
  lineOf(path: Path): number | undefined;
}

export function readYaml(path: string): YamlFile {
  // Web pages and word processors hand out no-break spaces, which YAML would take for letters.
  const text = readText(path, MAX_CONFIG_BYTES).replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ");
  const lineCounter = new LineCounter();
  // The parser's own error format quotes the line, and with it any secret written there.
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "silent" });
  const [error] = document.errors;
  if (error) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    // Past its colon, a message quotes the text that it stumbled on.
    const cause = error.message.split(": ")[0];
    const hint = /:\s+\*/.test(text.split("\n")[line - 1] ?? "") ? ` ${ALIAS_HINT}` : "";
    throw new InputError(`${path}, line ${line}, column ${col}: not valid YAML or JSON: ${cause}.${hint}`);
  }
  const lineOf = (keys: Path): number | undefined => {
    if (keys.length === 0) return undefined;
    const parent = document.getIn(keys.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === keys.at(-1))?.key
      : document.getIn(keys, true);
    return isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : lineOf(keys.slice(0, -1));
  };
  try {
    return { value: document.toJS(), lineOf };
  } catch (failure) {
    throw new InputError(`${path}: not valid YAML: ${messageOf(failure).split(": ")[0]}. ${ALIAS_HINT}`);
  }
}
