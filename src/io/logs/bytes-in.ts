import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { cannotRead } from "../../foundation/common/file-errors.js";
import { InputError } from "../../foundation/common/input-error.js";

/** A chunk is valid only until the next is asked for. */
type Chunks = AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 65_536;
const SNIFF_BYTES = 16;
/** Deflate expands at most a thousandfold, so this bounds what one step of gunzip can give. */
const GZIP_STEP_BYTES = 8192;
const GZIP = "1f8b";
const ARCHIVES: [magic: string, cure: string][] = [
  ["504b0304", "a zip archive or a spreadsheet. Unpack it, or save it as CSV; `unzip -p FILE` can be piped to `-`"],
  ["425a68", "compressed with bzip2. Unpack it first, or pipe `bzcat FILE` to `-`"],
  ["fd377a585a", "compressed with xz. Unpack it first, or pipe `xzcat FILE` to `-`"],
  ["28b52ffd", "compressed with zstd. Unpack it first, or pipe `zstdcat FILE` to `-`"],
  ["fffe0000", "UTF-32 text. Save it as UTF-8"],
  ["0000feff", "UTF-32 text. Save it as UTF-8"],
];

export function nameOf(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** A file's text as UTF-8 or a single-byte code page, whatever its compression and byte-order mark. */
export async function* textBytesOf(path: string, warn: (text: string) => void): Chunks {
  const name = nameOf(path);
  let [head, chunks] = await sniff(rawBytesOf(path));
  if (head.toString("hex").startsWith(GZIP)) [head, chunks] = await sniff(gunzip(chunks, name, warn));
  const hex = head.toString("hex");
  const archive = ARCHIVES.find(([magic]) => hex.startsWith(magic));
  if (archive) {
    await chunks[Symbol.asyncIterator]().return?.();
    throw new InputError(`${name} is ${archive[1]}.`);
  }
  // Without a mark, UTF-16 shows as ASCII with a NUL beside each character.
  if (/^fffe|^([0-7][^0]00|[1-7]000){6}/.test(hex)) yield* fromUtf16(chunks, "utf-16le");
  else if (/^feff|^(00[0-7][^0]|00[1-7]0){6}/.test(hex)) yield* fromUtf16(chunks, "utf-16be");
  else yield* chunks;
}

async function* rawBytesOf(path: string): Chunks {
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

/** The first bytes, and the whole stream with them still in it. */
async function sniff(chunks: Chunks): Promise<[Buffer, Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let first: Buffer | undefined = Buffer.alloc(0);
  while (first.length < SNIFF_BYTES) {
    const { done, value } = await iterator.next();
    if (done) break;
    first = Buffer.concat([first, value]);
  }
  const head = first.subarray(0, SNIFF_BYTES);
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

/** Gives all that can be unpacked before a fault, which a piped stream would discard. */
async function* gunzip(chunks: Chunks, name: string, warn: (text: string) => void): Chunks {
  const stream = (await import("node:zlib")).createGunzip({ chunkSize: CHUNK_BYTES });
  const unpacked: Buffer[] = [];
  let fault: NodeJS.ErrnoException | undefined;
  stream.on("data", (chunk: Buffer) => unpacked.push(chunk));
  stream.on("error", (error) => {
    fault = error;
  });
  let wake = (): void => {};
  stream.on("close", () => wake());
  const step = (bytes?: Uint8Array): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (stream.destroyed) resolve();
      else if (bytes) stream.write(bytes, () => resolve());
      else stream.end();
    });
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !fault; at += GZIP_STEP_BYTES) {
        await step(chunk.subarray(at, at + GZIP_STEP_BYTES));
        yield* unpacked.splice(0);
      }
      if (fault) break;
    }
    await step();
    yield* unpacked;
  } finally {
    stream.destroy();
  }
  if (fault?.code === "Z_BUF_ERROR") warn(`${name} is a gzip file that was cut short. It was read as far as it goes.`);
  else if (fault) throw new InputError(`${name} is a damaged gzip file (${fault.message}). Copy it again.`);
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
