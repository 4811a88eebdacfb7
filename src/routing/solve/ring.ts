import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Routes } from "../search/route-model.js";

const FINISHED = 2 ** 31 - 1;

/** One thread's place in a ring of searches. It can be passed to a worker, with its two ports transferred. */
export interface Seat {
  index: number;
  inbox: MessagePort;
  outbox: MessagePort;
  /** Shared by all: how many plans each has sent. */
  sentCounts: Int32Array;
  /** Whether each plan sent is answered by just one, which is waited for. The outcome then doesn't depend on timing. */
  isInStep: boolean;
}

export function seatsInRing(count: number, isInStep: boolean): Seat[] {
  const sentCounts = new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
  const channels = Array.from({ length: count }, () => new MessageChannel());
  return channels.map(({ port1 }, index) => {
    return { index, inbox: port1, outbox: channels[(index + 1) % count].port2, sentCounts, isInStep };
  });
}

/** Sends a plan to the next thread, and gives those that have come from the one before. */
export function trade({ index, inbox, outbox, sentCounts, isInStep }: Seat, routes: Routes): Routes[] {
  outbox.postMessage(routes);
  const sent = Atomics.add(sentCounts, index, 1) + 1;
  Atomics.notify(sentCounts, index);
  const before = (index + sentCounts.length - 1) % sentCounts.length;
  for (let seen = Atomics.load(sentCounts, before); isInStep && seen < sent; seen = Atomics.load(sentCounts, before)) {
    Atomics.wait(sentCounts, before, seen);
  }
  const received: Routes[] = [];
  do {
    const letter = receiveMessageOnPort(inbox);
    if (!letter) break;
    received.push(letter.message);
  } while (!isInStep);
  return received;
}

/** Tells the next thread to wait for no more. */
export function leave({ index, sentCounts }: Seat): void {
  Atomics.store(sentCounts, index, FINISHED);
  Atomics.notify(sentCounts, index);
}
