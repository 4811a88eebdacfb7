import { Decompress } from "fzstd";
import xxhash from "xxhash-wasm";
import { InputError, messageOf } from "../../../foundation/common/input-error.js";
import type { Chunks } from "./bytes-in.js";

// The layout is that of RFC 8878, 3.1. fzstd unpacks the blocks, but checks neither a frame's checksum nor its size.
const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** As the zstd program's own default. */
const MAX_WINDOW_BYTES = 2 ** 27;
const MAX_BLOCK_BYTES = 2 ** 17;
const RUN_BLOCK = 1;

class CutShort extends Error {}
class Damaged extends Error {}

/** Takes so many bytes at a time from chunks of any size. */
class ByteReader {
  private readonly source: AsyncIterator<Uint8Array>;
  private held = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  async has(count: number): Promise<boolean> {
    while (this.held.length < count) {
      const { done, value } = await this.source.next();
      if (done) return false;
      this.held = Buffer.concat([this.held, value]);
    }
    return true;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.has(count))) throw new CutShort();
    const taken = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    return taken;
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; left -= MAX_BLOCK_BYTES) await this.take(Math.min(left, MAX_BLOCK_BYTES));
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}

interface FrameHeader {
  bytes: Buffer;
  windowBytes: number;
  contentBytes: number | undefined;
  hasChecksum: boolean;
}

async function frameHeader(input: ByteReader): Promise<FrameHeader> {
  const first = await input.take(1);
  const [descriptor] = first;
  const isOneSegment = (descriptor & 0x20) !== 0;
  const sizeLength = [isOneSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
  const sizeAt = (isOneSegment ? 0 : 1) + [0, 1, 2, 4][descriptor & 3];
  const rest = await input.take(sizeAt + sizeLength);
  const contentBytes =
    sizeLength === 0 ? undefined : rest.readUIntLE(sizeAt, Math.min(6, sizeLength)) + (sizeLength === 2 ? 256 : 0);
  return {
    bytes: Buffer.concat([first, rest]),
    windowBytes: isOneSegment ? (contentBytes ?? 0) : 2 ** (10 + (rest[0] >> 3)),
    contentBytes,
    hasChecksum: (descriptor & 4) !== 0,
  };
}

async function* frameContent(input: ByteReader, magic: Buffer, header: FrameHeader, hasher: Hasher): Chunks {
  const sum = hasher.create64();
  let contentBytes = 0;
  const unpacked: Uint8Array[] = [];
  const stream = new Decompress((block) => {
    sum.update(block);
    contentBytes += block.length;
    unpacked.push(block);
  });
  const push = (parts: Buffer[], isLast = false): void => {
    try {
      stream.push(new Uint8Array(Buffer.concat(parts)), isLast);
    } catch (error) {
      throw new Damaged(messageOf(error));
    }
  };
  push([magic, header.bytes]);
  for (let isLast = false; !isLast; ) {
    const head = await input.take(3);
    const fields = head.readUIntLE(0, 3);
    if (fields >> 3 > MAX_BLOCK_BYTES) throw new Damaged("a block is too long");
    isLast = (fields & 1) === 1;
    push([head, await input.take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3)]);
    yield* unpacked.splice(0);
  }
  const checksum = await input.take(header.hasChecksum ? 4 : 0);
  push([checksum], true);
  if (contentBytes !== (header.contentBytes ?? contentBytes)) throw new Damaged("its size is wrong");
  if (header.hasChecksum && checksum.readUInt32LE() !== Number(BigInt.asUintN(32, sum.digest())))
    throw new Damaged("its checksum is wrong");
  yield* unpacked;
}

type Hasher = Awaited<ReturnType<typeof xxhash>>;

/** Gives all that can be unpacked before a fault. */
export async function* unzstd(chunks: Chunks, name: string, warn: (text: string) => void): Chunks {
  const input = new ByteReader(chunks);
  const hasher = await xxhash();
  try {
    while (await input.has(1)) {
      const magic = await input.take(4);
      if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) {
        await input.skip((await input.take(4)).readUInt32LE());
        continue;
      }
      if (magic.readUInt32LE() !== FRAME_MAGIC) throw new Damaged("something else follows a frame");
      const header = await frameHeader(input);
      if (header.windowBytes > MAX_WINDOW_BYTES) {
        const cure = "Unpack it first, or pipe `zstdcat --long=31 FILE` to `-`.";
        throw new InputError(`${name} needs over 128 MiB to unpack. ${cure}`);
      }
      yield* frameContent(input, magic, header, hasher);
    }
  } catch (error) {
    if (error instanceof Damaged)
      throw new InputError(`${name} is a damaged zstd file (${error.message}). Copy it again.`);
    if (!(error instanceof CutShort)) throw error;
    warn(`${name} is a zstd file that was cut short. It was read as far as it goes, with no checksum to prove it by.`);
  } finally {
    await input.close();
  }
}
