import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_SHIPS = 1000;

/** JSON written over several turns of the event loop, so that no drone's message waits for thousands of ships. */
export async function slicedJson({ ships, ...rest }: { ships: readonly unknown[] }): Promise<Buffer<ArrayBuffer>> {
  const head = JSON.stringify({ ...rest, ships: [] }).slice(0, -"]}".length);
  const parts = [Buffer.from(head)];
  for (let start = 0; start < ships.length; start += SLICE_SHIPS) {
    await nextTurn();
    const items = JSON.stringify(ships.slice(start, start + SLICE_SHIPS)).slice(1, -1);
    parts.push(Buffer.from(start === 0 ? items : `,${items}`));
  }
  return Buffer.concat([...parts, Buffer.from("]}")]);
}
