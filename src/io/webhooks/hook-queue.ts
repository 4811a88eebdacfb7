import { counted } from "../../foundation/common/text.js";
import type { Post } from "./posts.js";
import { type Destination, sendPost } from "./send-post.js";

export interface Patience {
  timeoutMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
  maxOwed: number;
}

export const PATIENCE: Patience = { timeoutMs: 10_000, firstRetryMs: 1000, longestRetryMs: 30_000, maxOwed: 1000 };

/** After so many refusals in a row, the fault may be in the post, and the ones behind it get their turn. */
const REFUSALS_TO_YIELD = 3;

interface Listeners {
  onSettled(post: Post): void;
  warn(text: string): void;
}

/** What one webhook is owed. It sends one post at a time, oldest first, until each is taken. */
export class HookQueue {
  private readonly owed: Post[] = [];
  private failure: string | null = null;
  private failuresInARow = 0;
  private droppedCount = 0;
  private timer: NodeJS.Timeout | undefined;
  private sending: Promise<void> | undefined;
  private readonly stopping = new AbortController();

  constructor(
    public destination: Destination,
    private readonly listeners: Listeners,
    private readonly patience: Patience,
  ) {}

  get posts(): readonly Post[] {
    return this.owed;
  }

  /** Without its path, which may hold a secret. */
  get name(): string {
    return `The webhook at ${new URL(this.destination.url).origin}`;
  }

  get problem(): string | null {
    if (this.failure === null) return null;
    const dropped = this.droppedCount > 0 ? `, and ${counted(this.droppedCount, "older one")} had to be dropped` : "";
    return `${this.name} fails: ${this.failure}. It is owed ${counted(this.owed.length, "alarm")}${dropped}.`;
  }

  /** News is worth a try at once, however long the wait had grown. */
  add(post: Post): void {
    if (this.owed.some(({ id }) => id === post.id)) return;
    if (this.owed.push(post) > this.patience.maxOwed) {
      this.settle(this.owed.find(({ kind }) => kind !== "suspect") ?? this.owed[0]);
      if (this.droppedCount++ === 0)
        this.listeners.warn(`${this.name} is owed too much, so its oldest alarms are dropped.`);
    }
    this.sendIn(0);
  }

  /** Gives a webhook that works `graceMs` to take what it is owed. */
  async stop(graceMs: number): Promise<void> {
    const deadline = setTimeout(() => this.stopping.abort(), graceMs);
    clearTimeout(this.timer);
    if (this.failure === null) this.send();
    await this.sending;
    this.stopping.abort();
    clearTimeout(deadline);
    clearTimeout(this.timer);
  }

  private sendIn(afterMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), afterMs);
  }

  private send(): void {
    this.sending ??= this.drain().finally(() => {
      this.sending = undefined;
    });
  }

  private async drain(): Promise<void> {
    const { timeoutMs, firstRetryMs, longestRetryMs } = this.patience;
    const { signal } = this.stopping;
    while (this.owed.length > 0 && !signal.aborted) {
      const [post] = this.owed;
      const failure = await sendPost(this.destination, post, timeoutMs, signal);
      if (!failure) {
        this.settle(post);
        [this.failure, this.failuresInARow] = [null, 0];
        continue;
      }
      if (signal.aborted) return;
      if (this.failure === null) this.listeners.warn(`${this.name} fails, and will be tried again: ${failure.why}.`);
      this.failure = failure.why;
      const isYielding = ++this.failuresInARow >= REFUSALS_TO_YIELD && failure.status !== undefined;
      if (isYielding && this.owed[0] === post) this.owed.push(...this.owed.splice(0, 1));
      this.sendIn(Math.min(longestRetryMs, firstRetryMs * 2 ** (this.failuresInARow - 1)));
      return;
    }
    if (this.owed.length === 0) this.droppedCount = 0;
  }

  private settle(post: Post): void {
    const index = this.owed.indexOf(post);
    if (index < 0) return;
    this.owed.splice(index, 1);
    this.listeners.onSettled(post);
  }
}
