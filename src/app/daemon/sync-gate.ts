import type { Outgoing } from "../../station/contract/events.js";

export interface SyncGatePorts {
  /** Resolves when every commit so far is on the disk itself. */
  flush(): Promise<void>;
  send(message: Outgoing): void;
  /** The disk refused a flush, so nothing since the last good one can be trusted. */
  fail(error: unknown): void;
}

/**
 * Holds each message that is not urgent until the commits before it would survive a power cut. The wait for the disk, which on an SD
 * card can be long, is off the event loop, and commits that come meanwhile share the next one.
 */
export class SyncGate {
  private waiting: Outgoing[] = [];
  private flushing: Outgoing[] = [];
  private listeners: (() => void)[] = [];
  private unflushed = false;
  private draining: Promise<void> | undefined;
  private flushStartedMs: number | undefined;

  constructor(private readonly ports: SyncGatePorts) {}

  committed(): void {
    this.unflushed = true;
    this.draining ??= this.drain();
  }

  publish(message: Outgoing): void {
    if (message.urgent) {
      // What it overtakes on its own topic is out of date, and must not arrive after it.
      this.waiting = this.waiting.filter(({ topic }) => topic !== message.topic);
      this.flushing = this.flushing.filter(({ topic }) => topic !== message.topic);
    }
    if (this.draining && !message.urgent) this.waiting.push(message);
    else this.ports.send(message);
  }

  /** For when the link drops: the station sends again whatever still holds once it is back. */
  discard(): void {
    this.waiting = [];
    this.flushing = [];
  }

  /** How long the flush under way has taken. */
  stalledMs(): number {
    return this.flushStartedMs === undefined ? 0 : performance.now() - this.flushStartedMs;
  }

  async drained(): Promise<void> {
    await this.draining;
  }

  /** Resolves with whether the commits so far have reached the disk, within `limitMs`. */
  synced(limitMs: number): Promise<boolean> {
    if (!this.draining) return Promise.resolve(true);
    return new Promise((resolve) => {
      setTimeout(() => resolve(false), limitMs).unref();
      this.listeners.push(() => resolve(true));
    });
  }

  private async drain(): Promise<void> {
    // Lets the event that committed finish, so that its messages share its flush.
    await Promise.resolve();
    while (this.unflushed) {
      this.unflushed = false;
      this.flushing = this.waiting.splice(0);
      const listeners = this.listeners.splice(0);
      this.flushStartedMs = performance.now();
      try {
        await this.ports.flush();
      } catch (error) {
        // `draining` stays set, so nothing more is ever sent.
        this.ports.fail(error);
        return;
      }
      this.flushStartedMs = undefined;
      for (const message of this.flushing.splice(0)) this.ports.send(message);
      for (const listener of listeners) listener();
    }
    this.draining = undefined;
    for (const message of this.waiting.splice(0)) this.ports.send(message);
    for (const listener of this.listeners.splice(0)) listener();
  }
}
