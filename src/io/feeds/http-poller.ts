import { setTimeout as sleep } from "node:timers/promises";
import { MAX_MESSAGE_BYTES, type Transport } from "./transport.js";

const ANSWER_LIMIT_MS = 5000;

/** Fetches a file again and again. Each copy is one message. */
export function httpPoller(url: string, everyMs: number): Transport {
  const { origin, pathname } = new URL(url);
  return {
    // A query may hold a key.
    address: origin + pathname,
    open(link) {
      const inlet = link.inlet();
      const closing = new AbortController();
      const poll = async (): Promise<never> => {
        for (;;) {
          const bytes = await download(url, closing.signal);
          link.up();
          inlet.message(bytes);
          await sleep(everyMs, undefined, { signal: closing.signal });
        }
      };
      poll().catch((error) => link.down(error?.cause ?? error));
      return () => closing.abort();
    },
  };
}

async function download(url: string, closing: AbortSignal): Promise<Buffer> {
  const request = new AbortController();
  const abort = (): void => request.abort(new Error("no answer"));
  const timer = setTimeout(abort, ANSWER_LIMIT_MS);
  closing.addEventListener("abort", abort);
  try {
    const response = await fetch(url, { signal: request.signal, redirect: "manual" });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of response.body ?? []) {
      length += chunk.length;
      if (length > MAX_MESSAGE_BYTES) throw new Error(`the file is over ${MAX_MESSAGE_BYTES / 2 ** 20} MiB`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
    closing.removeEventListener("abort", abort);
    // This frees the connection of a body that was not read to its end.
    abort();
  }
}
