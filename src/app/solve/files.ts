import { createReadStream, writeFileSync } from "node:fs";
import { cannotRead, cannotWrite } from "../../foundation/common/file-errors.js";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { parseLargeJson } from "../../foundation/common/json.js";
import { printable } from "../../foundation/common/text.js";

const MAX_FILE_MB = 16;

export async function readJson(path: string): Promise<unknown> {
  const name = path === "-" ? "standard input" : printable(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > MAX_FILE_MB * 2 ** 20) throw new Error(`it is larger than ${MAX_FILE_MB} MB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw cannotRead(name, error);
  }
  const bytes = Buffer.concat(chunks);
  try {
    // PowerShell's `>` writes UTF-16.
    return parseLargeJson(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes));
  } catch (error) {
    throw new InputError(`cannot read ${name} as JSON: ${printable(messageOf(error))}`);
  }
}

export function writeOutput(path: string, text: string): void {
  writing(path, () => writeFileSync(path, text));
}

/** Reports a failure as the fault of the path that was given. */
export function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
