import { crc32 } from "node:zlib";
import { type Entry, fromFdPromise, type ZipFile } from "yauzl";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";
import type { Chunks, Seekable } from "./bytes-in.js";

const MAX_MEMBERS = 20_000;
/** Folders, and what comes along with data: notes, metadata, and macOS's own files. */
const NOT_A_LOG = /\/$|(^|\/)(__MACOSX\/|\.|readme|licen[cs]e)|\.(pdf|xml|html?|md|png|jpe?g|docx?|xlsx?|md5|sha\d*)$/i;
const SPREADSHEET = /^(xl\/workbook\.|content\.xml$)/;

/** The files in a zip archive, in the order of their names. None is written to disk. */
export async function* zipMembers(
  name: string,
  { fd }: Seekable,
  warn: (text: string) => void,
): AsyncGenerator<{ name: string; chunks: Chunks }> {
  const damaged = (error: unknown): InputError =>
    new InputError(
      printable(`${name} is a damaged zip archive, or was cut short (${messageOf(error)}). Copy it again.`),
    );
  const entries: Entry[] = [];
  let zip: ZipFile;
  try {
    zip = await fromFdPromise(fd, { autoClose: false });
    if (zip.entryCount <= MAX_MEMBERS) for await (const entry of zip.eachEntry()) entries.push(entry);
  } catch (error) {
    throw damaged(error);
  }
  if (zip.entryCount > MAX_MEMBERS)
    throw new InputError(`${name} holds over ${MAX_MEMBERS} files. Give a part of them.`);
  const has = (pattern: RegExp): boolean => entries.some(({ fileName }) => pattern.test(fileName));
  if (has(SPREADSHEET)) throw new InputError(`${name} is a spreadsheet. Save it as CSV.`);
  if (has(/\.shp$|\.gdb\//i))
    throw new InputError(`${name} holds a shapefile or a geodatabase. Export its points as CSV.`);
  const logs = entries.filter(({ fileName }) => !NOT_A_LOG.test(fileName));
  if (logs.length === 0) throw new InputError(`${name} is a zip archive with no log in it.`);
  const sheet = entries.find(({ fileName }) => /\.xlsx?$/i.test(fileName));
  if (sheet) warn(printable(`${name}: ${sheet.fileName} is a spreadsheet, and is left out.`));
  for (const entry of logs.sort((a, b) => a.fileName.localeCompare(b.fileName, "en", { numeric: true }))) {
    const member = printable(`${name}: ${entry.fileName.slice(0, 200)}`);
    if (!entry.canDecodeFileData()) {
      const why = entry.isEncrypted() ? "has a password" : "is packed by a method other than deflate";
      throw new InputError(`${member} ${why}. Unpack it first, or pipe \`unzip -p FILE\` to \`-\`.`);
    }
    yield { name: member, chunks: contentOf(zip, entry, damaged) };
  }
}

async function* contentOf(zip: ZipFile, entry: Entry, damaged: (error: unknown) => InputError): Chunks {
  let sum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
  } catch (error) {
    throw damaged(error);
  }
  if (sum !== entry.crc32) throw damaged(new Error("its checksum is wrong"));
}
