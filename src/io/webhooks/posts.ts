import type { AlarmKind } from "../../foundation/protocol/alarm-message.js";

/** One alarm on its way to one webhook. */
export interface Post {
  /** Stands for the webhook's address. */
  hook: string;
  /** The same on every try, so that the receiver can tell a repeat. */
  id: string;
  kind: AlarmKind;
  body: string;
}

/** A post is settled once it is delivered or given up. */
export type PostRecord = { kind: "post-owed"; post: Post } | { kind: "post-settled"; post: Post };
