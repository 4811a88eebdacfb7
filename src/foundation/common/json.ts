import { InputError } from "./input-error.js";

/** Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Roughly the bytes of memory that each of these characters stands for once parsed. */
const HEAP_BYTES = { opening: 70, colon: 120, comma: 20 };
/** Over a million corners of a map. With its text, that fits in a heap of 256 MB. */
const MAX_HEAP_BYTES = 150e6;
const MAX_DEPTH = 64;

/**
 * For a file, whose few megabytes of brackets could take gigabytes as objects. Throws `InputError` if it would take
 * too much, and `SyntaxError` if it is not JSON.
 */
export function parseLargeJson(text: string): unknown {
  let [heapBytes, depth] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (character === "," || character === ":") {
      heapBytes += character === "," ? HEAP_BYTES.comma : HEAP_BYTES.colon;
    } else if (character === "[" || character === "{") {
      heapBytes += HEAP_BYTES.opening;
      if (++depth > MAX_DEPTH) throw new InputError(`it is nested over ${MAX_DEPTH} deep`);
    } else if (character === "]" || character === "}") {
      depth--;
    }
    if (heapBytes > MAX_HEAP_BYTES) throw new InputError("it has too many values to hold in memory");
  }
  return JSON.parse(text);
}
