import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { cannotRead } from "../../../foundation/common/file-errors.js";

/** A chunk is valid only until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;

/** A file that can be read at any place, as zip and Parquet need: their index is at the end. */
export interface Seekable {
  fd: number;
  size: number;
}

export const CHUNK_BYTES = 65_536;
const SNIFF_BYTES = 16;

export function nameOf(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** Text as UTF-8 or a single-byte code page, whatever its byte-order mark. */
export function asText(head: Buffer, chunks: Chunks): Chunks {
  const hex = head.toString("hex", 0, SNIFF_BYTES);
  // Without a mark, UTF-16 shows as ASCII with a NUL beside each character.
  if (/^fffe|^([0-7][^0]00|[1-7]000){6}/.test(hex)) return fromUtf16(chunks, "utf-16le");
  return /^feff|^(00[0-7][^0]|00[1-7]0){6}/.test(hex) ? fromUtf16(chunks, "utf-16be") : chunks;
}

export async function* rawBytesOf(path: string): Chunks {
  try {
    if (path === "-") yield* fstatSync(0).isFile() ? fileBytes(0) : process.stdin;
    else if (!statSync(path).isFile()) yield* createReadStream(path);
    else {
      const file = openSync(path, "r");
      try {
        yield* fileBytes(file);
      } finally {
        closeSync(file);
      }
    }
  } catch (error) {
    throw cannotRead(nameOf(path), error);
  }
}

/** Reading in place is quicker than a trip through the thread pool. Timers and sockets get a turn between chunks. */
async function* fileBytes(file: number): Chunks {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
    yield buffer.subarray(0, size);
    await setImmediate();
  }
}

/** The first bytes, and the whole stream with them still in it. It reads on until they are enough. */
export async function sniff(
  chunks: Chunks,
  isEnough = (head: Buffer): boolean => head.length >= SNIFF_BYTES,
): Promise<[Buffer, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let first: Buffer | undefined = Buffer.alloc(0);
  while (!isEnough(first)) {
    const { done, value } = await iterator.next();
    if (done) break;
    first = Buffer.concat([first, value]);
  }
  const head = first;
  const whole: AsyncIterator<Uint8Array> = {
    async next() {
      const value = first;
      first = undefined;
      return value ? { value } : iterator.next();
    },
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return [head, { [Symbol.asyncIterator]: () => whole }];
}

async function* fromUtf16(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** The same chunks, with a null among them whenever the waits for them have added up to `lullMs`. */
export async function* withLulls(chunks: AsyncIterable<Uint8Array>, lullMs: number): AsyncIterable<Uint8Array | null> {
  const iterator = chunks[Symbol.asyncIterator]();
  let waitedMs = 0;
  try {
    for (;;) {
      const next = iterator.next();
      const sinceMs = performance.now();
      let timer: NodeJS.Timeout | undefined;
      const lull = new Promise<null>((resolve) => {
        timer = setTimeout(resolve, lullMs - waitedMs, null);
      });
      const first = await Promise.race([next, lull]).finally(() => clearTimeout(timer));
      waitedMs = first ? waitedMs + performance.now() - sinceMs : 0;
      if (!first) yield null;
      const { done, value } = await next;
      if (done) return;
      // A large chunk comes from a file, not from a receiver, and its lookahead fills by itself.
      if (value.length > 4096) waitedMs = 0;
      yield value;
    }
  } finally {
    void iterator.return?.();
  }
}
