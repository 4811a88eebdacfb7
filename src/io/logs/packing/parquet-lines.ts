import { readSync } from "node:fs";
import { type AsyncBuffer, type ColumnData, parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { printable } from "../../../foundation/common/text.js";
import { cellText } from "../tables/json-rows.js";
import type { Chunks, Seekable } from "./bytes-in.js";

/** A group of rows is unpacked whole, at some 20 bytes a value. Writers make them of about a million rows at most. */
const MAX_GROUP_VALUES = 60_000_000;
const ROWS_PER_CHUNK = 500;

/** A Parquet file as the lines of the same table in CSV. */
export async function* parquetLines(name: string, { fd, size }: Seekable): Chunks {
  const file: AsyncBuffer = {
    byteLength: size,
    slice(start, end = size) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
      readSync(fd, bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
  };
  try {
    const metadata = await parquetMetadataAsync(file);
    const fields = parquetSchema(metadata).children.filter(({ children }) => children.length === 0);
    const columns = fields.map(({ element }) => element.name);
    // A time that is not marked as UTC is a wall-clock time, to which --timezone applies.
    const isLocal = fields.map(
      ({ element: { logical_type: type } }) => type?.type === "TIMESTAMP" && !type.isAdjustedToUTC,
    );
    const isSingle = fields.map(({ element }) => element.type === "FLOAT");
    yield Buffer.from(`${columns.map(quoted).join()}\n`);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rows = Number(group.num_rows);
      if (rows * columns.length > MAX_GROUP_VALUES) {
        throw new InputError(`${name} has ${rows} rows in one group. Write it with groups of a million, or as CSV.`);
      }
      const values = columns.map((): ColumnData["columnData"][] => []);
      const onChunk = ({ columnName, columnData }: ColumnData): unknown =>
        values[columns.indexOf(columnName)].push(columnData);
      await parquetRead({
        file,
        metadata,
        columns,
        compressors,
        rowStart,
        rowEnd: rowStart + rows,
        onChunk,
        utf8: false,
      });
      const readers = values.map(inTurn);
      for (let row = 0; row < rows; ) {
        let text = "";
        for (const end = Math.min(rows, row + ROWS_PER_CHUNK); row < end; row++) {
          text += `${readers.map((reader, at) => textOf(reader.next().value, isLocal[at], isSingle[at])).join()}\n`;
        }
        yield Buffer.from(text);
      }
      rowStart += rows;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      printable(`${name} is a damaged Parquet file, or was cut short (${messageOf(error)}). Copy it again.`),
    );
  }
}

function* inTurn(pages: ArrayLike<unknown>[]): Generator<unknown> {
  for (const page of pages) for (let at = 0; at < page.length; at++) yield page[at];
}

function textOf(value: unknown, isLocal: boolean, isSingle: boolean): string {
  // 12.3 in single precision is 12.300000190734863.
  if (typeof value === "number") return String(isSingle ? shortest(value) : value);
  if (value instanceof Date) return (value.toJSON() ?? "").slice(0, isLocal ? -1 : undefined);
  return quoted(value instanceof Uint8Array ? binaryText(Buffer.from(value)) : (cellText(value) ?? ""));
}

function shortest(single: number): number {
  const short = Number(single.toPrecision(7));
  return Math.fround(short) === single ? short : Number(single.toPrecision(9));
}

/** Bytes with no stated type are a point in well-known binary, or else text. */
function binaryText(bytes: Buffer): string {
  const isPoint = bytes.length === 21 && bytes[0] === 1 && bytes.readUInt32LE(1) === 1;
  return isPoint ? `POINT (${bytes.readDoubleLE(5)} ${bytes.readDoubleLE(13)})` : bytes.toString();
}

function quoted(text: string): string {
  return /[",\p{Cc}]/u.test(text) ? `"${text.replaceAll('"', '""').replace(/\p{Cc}/gu, " ")}"` : text;
}
