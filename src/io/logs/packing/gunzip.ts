import { InputError } from "../../../foundation/common/input-error.js";
import { CHUNK_BYTES, type Chunks } from "./bytes-in.js";

/** Deflate expands at most a thousandfold, so this bounds what one step can give. */
const GZIP_STEP_BYTES = 8192;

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
