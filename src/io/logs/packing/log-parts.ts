import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { InputError } from "../../../foundation/common/input-error.js";
import { ScratchFile } from "../scratch-file.js";
import { asText, type Chunks, nameOf, rawBytesOf, type Seekable, sniff } from "./bytes-in.js";
import { gunzip } from "./gunzip.js";
import { withJsonOnLines } from "./json-splitter.js";

/** A file, or one of those in an archive, as lines of text. */
export interface LogPart {
  name: string;
  chunks: Chunks;
  /** What the lines were made from, if they are not the file's own. */
  origin?: "Parquet" | "JSON";
}

/** Such as gzipped logs in the zips of days, in the zip of a month. */
const MAX_LAYERS = 4;
const MAX_COPY_BYTES = 16 * 2 ** 30;
const UNREADABLE: [magic: string, cure: string][] = [
  ["425a68", "compressed with bzip2. Unpack it first, or pipe `bzcat FILE` to `-`"],
  ["fd377a585a", "compressed with xz. Unpack it first, or pipe `xzcat FILE` to `-`"],
  ["377abcaf271c", "a 7-Zip archive. Unpack it first, or pipe `7z x -so FILE` to `-`"],
  ["526172211a07", "a RAR archive. Unpack it first, or pipe `unrar p -inul FILE` to `-`"],
  ["d0cf11e0", "a spreadsheet. Save it as CSV"],
  ["53514c69746520", "an SQLite database or a GeoPackage. Export its table as CSV"],
  ["fffe0000", "UTF-32 text. Save it as UTF-8"],
  ["0000feff", "UTF-32 text. Save it as UTF-8"],
];

/** What is in a file, told by its content. Each part must be read before the next is asked for. */
export function partsOf(path: string, warn: (text: string) => void): AsyncIterable<LogPart> {
  return unpack(nameOf(path), rawBytesOf(path), warn, 0, path === "-" ? undefined : path);
}

async function* unpack(
  name: string,
  bytes: Chunks,
  warn: (text: string) => void,
  layer: number,
  path?: string,
): AsyncGenerator<LogPart> {
  const [head, chunks] = await sniff(bytes);
  const is = (magic: string): boolean => new RegExp(`^(${magic})`).test(head.toString("hex", 0, 16));
  try {
    const unreadable = UNREADABLE.find(([magic]) => is(magic));
    if (unreadable) throw new InputError(`${name} is ${unreadable[1]}.`);
    if (layer > MAX_LAYERS) throw new InputError(`${name} is packed over ${MAX_LAYERS} times. Unpack it first.`);
    if (is("1f8b")) yield* unpack(name, gunzip(chunks, name, warn), warn, layer + 1);
    else if (is("28b52ffd|5.2a4d18")) {
      const { unzstd } = await import("./unzstd.js");
      yield* unpack(name, unzstd(chunks, name, warn), warn, layer + 1);
    } else if (is("504b0304|504b0506")) {
      const { zipMembers } = await import("./zip-members.js");
      for await (const file of seekable(name, chunks, path)) {
        for await (const member of zipMembers(name, file, warn))
          yield* unpack(member.name, member.chunks, warn, layer + 1);
      }
    } else if (is("50415231")) {
      const { parquetLines } = await import("./parquet-lines.js");
      for await (const file of seekable(name, chunks, path))
        yield { name, chunks: parquetLines(name, file), origin: "Parquet" };
    } else yield { name, ...(await withJsonOnLines(asText(head, chunks), name, warn)) };
  } finally {
    // A pipe may never answer.
    void chunks[Symbol.asyncIterator]().return?.();
  }
}

/** Yields once: the file itself, or a copy of what comes through a pipe or out of an archive. */
async function* seekable(name: string, chunks: Chunks, path?: string): AsyncGenerator<Seekable> {
  const copy = path !== undefined && statSync(path).isFile() ? undefined : new ScratchFile();
  const fd = copy?.fd ?? openSync(path as string, "r");
  try {
    if (copy) {
      for await (const chunk of chunks) {
        copy.append(chunk);
        if (copy.size > MAX_COPY_BYTES)
          throw new InputError(`${name} is over 16 GiB. Save it as a file, and give its name.`);
      }
    }
    yield { fd, size: fstatSync(fd).size };
  } finally {
    closeSync(fd);
  }
}
