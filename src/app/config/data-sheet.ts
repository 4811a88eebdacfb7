import { z } from "zod";
import { InputError } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import { type DataSheet, dataSheetSchema } from "../../foundation/protocol/evidence.js";
import { MAX_SMALL_FILE_BYTES, readJsonFile } from "../../io/options/text-files.js";

const { responseS, fullScale } = dataSheetSchema.shape;
/** A misspelt key would silently leave a cell uncorrected. */
const fileSchema = z.strictObject({
  ...dataSheetSchema.shape,
  responseS: responseS.unwrap().strict().optional(),
  fullScale: fullScale.unwrap().strict().optional(),
});

/** What a sniffer's maker says of it, from a JSON file. Throws `InputError`. */
export function readDataSheet(path: string): DataSheet {
  const { data, error } = fileSchema.safeParse(readJsonFile(path, MAX_SMALL_FILE_BYTES));
  if (data) return data;
  const [problem] = error.issues;
  throw new InputError(
    printable(`${path} is not a data sheet: ${[...problem.path, problem.message].join(": ").slice(0, 200)}`),
  );
}
