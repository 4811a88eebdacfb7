import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import { CHUNK_BYTES, type Chunks } from "./bytes-in.js";

/** Deflate expands at most a thousandfold and zstd 32 times that, so these bound what one step can give. */
const GZIP_STEP_BYTES = 8192;
const ZSTD_STEP_BYTES = 1024;
/** As the zstd program's own default. */
const MAX_ZSTD_WINDOW_BYTES = 2 ** 27;
const ZSTD_CUT_SHORT = 5;

/** Gives all that can be unpacked before a fault, which a piped stream would discard. */
export async function* gunzip(chunks: Chunks, name: string, warn: (text: string) => void): Chunks {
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

/** `head` holds the first frame's header. */
export async function* unzstd(head: Buffer, chunks: Chunks, name: string, warn: (text: string) => void): Chunks {
  const cure = "Unpack it first, or pipe `zstdcat --long=31 FILE` to `-`.";
  if (windowBytes(head) > MAX_ZSTD_WINDOW_BYTES) throw new InputError(`${name} needs over 128 MiB to unpack. ${cure}`);
  const { Decompress } = await import("fzstd");
  const unpacked: Uint8Array[] = [];
  const stream = new Decompress((block) => unpacked.push(block));
  const step = (bytes: Uint8Array, isLast: boolean): void => {
    try {
      stream.push(bytes, isLast);
    } catch (error) {
      if (Object(error).code !== ZSTD_CUT_SHORT) {
        throw new InputError(`${name} is a damaged zstd file (${messageOf(error)}). Copy it again.`);
      }
      warn(`${name} is a zstd file that was cut short. It was read as far as it goes.`);
    }
  };
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP_BYTES) {
      // The stream keeps what it is given.
      step(new Uint8Array(chunk.subarray(at, at + ZSTD_STEP_BYTES)), false);
      yield* unpacked.splice(0);
    }
  }
  step(new Uint8Array(0), true);
  yield* unpacked;
}

/** RFC 8878, 3.1.1.1. A frame in a single segment is its own window, and is large only if its size takes 4 or 8 bytes. */
function windowBytes(head: Buffer): number {
  if (head.length < 16 || head[0] !== 0x28) return 0;
  const descriptor = head[4];
  if ((descriptor & 0x20) === 0) return 2 ** (10 + (head[5] >> 3));
  const sizeAt = 5 + [0, 1, 2, 4][descriptor & 3];
  return descriptor >> 6 < 2 ? 0 : head.readUIntLE(sizeAt, descriptor >> 6 === 2 ? 4 : 6);
}
