import { createHash } from "node:crypto";
import { counted } from "../../foundation/common/text.js";
import type { AlarmMessage } from "../../foundation/protocol/alarm-message.js";
import { HookQueue, PATIENCE, type Patience } from "./hook-queue.js";
import type { Post, PostRecord } from "./posts.js";
import { destinationOf } from "./send-post.js";
import type { WebhookConfig } from "./webhook-config.js";

const STOP_GRACE_MS = 1500;

export interface WebhooksOptions {
  webhooks: readonly WebhookConfig[];
  /** What an earlier run left. */
  owed: readonly Post[];
  log: { warn(text: string): void };
  patience?: Patience;
}

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 32);

/**
 * Gets every alarm to every webhook at least once. It sends from memory, so it works while the disk fails, and hands
 * its bookkeeping to whoever next commits, so an alarm and its posts are stored together.
 */
export class Webhooks {
  private hooks = new Map<string, { queue: HookQueue; kinds: WebhookConfig["kinds"] }>();
  /** By hook and post, so a post that is delivered before it is stored leaves nothing behind. */
  private readonly unstored = new Map<string, PostRecord>();

  /** Throws `InputError` if a secret can't be had. */
  constructor(private readonly options: WebhooksOptions) {
    this.configure(options.webhooks);
    const orphans = options.owed.filter(({ hook }) => !this.hooks.has(hook));
    for (const post of options.owed) this.hooks.get(post.hook)?.queue.add(post);
    // Which of them are new since the last run is not known, and a repeat is better than a loss.
    this.handOn(orphans, [...this.hooks.keys()]);
  }

  /** Takes up a changed list, or throws `InputError` and changes nothing. */
  configure(webhooks: readonly WebhookConfig[]): void {
    const { log, patience = PATIENCE } = this.options;
    const destinations = webhooks.map(destinationOf);
    const listeners = {
      onSettled: (post: Post) => this.note("post-settled", post),
      warn: (text: string) => log.warn(text),
    };
    const before = this.hooks;
    const added = destinations.map(({ url }) => digest(url)).filter((hook) => !before.has(hook));
    this.hooks = new Map();
    for (const [index, destination] of destinations.entries()) {
      const hook = digest(destination.url);
      const queue = before.get(hook)?.queue ?? new HookQueue(destination, listeners, patience);
      queue.destination = destination;
      this.hooks.set(hook, { queue, kinds: webhooks[index].kinds });
      before.delete(hook);
    }
    for (const { queue } of before.values()) {
      this.handOn(queue.posts, added);
      void queue.stop(0);
    }
  }

  /** `key` tells this alarm from every other of the station's. */
  post(key: string, message: AlarmMessage): void {
    const { kind, station } = message;
    const [id, body] = [`msg_${digest(`${station} ${key}`)}`, JSON.stringify(message)];
    for (const hook of this.hooks.keys()) this.owe({ hook, id, kind, body });
  }

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  /** If `commit` throws, the records are offered again the next time. */
  storeWith(commit: (records: PostRecord[]) => void): void {
    commit([...this.unstored.values()]);
    this.unstored.clear();
  }

  problems(): string[] {
    return [...this.hooks.values()].flatMap(({ queue }) => queue.problem ?? []);
  }

  async stop(): Promise<void> {
    await Promise.all([...this.hooks.values()].map(({ queue }) => queue.stop(STOP_GRACE_MS)));
  }

  private note(kind: PostRecord["kind"], post: Post): void {
    const key = `${post.hook} ${post.id}`;
    if (kind === "post-settled" && this.unstored.get(key)?.kind === "post-owed") this.unstored.delete(key);
    else this.unstored.set(key, { kind, post });
  }

  /** False if that webhook doesn't want its kind. */
  private owe(post: Post): boolean {
    const hook = this.hooks.get(post.hook);
    if (!hook || (hook.kinds && !hook.kinds.includes(post.kind))) return false;
    this.note("post-owed", post);
    hook.queue.add(post);
    return true;
  }

  /** For a webhook that has left. Correcting its address must lose no suspect, while other alarms go stale. */
  private handOn(posts: readonly Post[], heirs: string[]): void {
    let lostCount = 0;
    for (const post of posts) {
      this.note("post-settled", post);
      const takers = post.kind === "suspect" ? heirs.filter((hook) => this.owe({ ...post, hook })) : [];
      if (takers.length === 0) lostCount++;
    }
    if (lostCount === 0) return;
    this.options.log.warn(
      `A webhook has left the config, and will not get the ${counted(lostCount, "alarm")} that it was owed.`,
    );
  }
}
