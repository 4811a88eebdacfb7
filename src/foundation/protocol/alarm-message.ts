import type { Alert } from "./messages.js";

export const ALARM_KINDS = ["suspect", "lost-drone", "gale", "aircraft", "disk"] as const;
export type AlarmKind = (typeof ALARM_KINDS)[number];

/** What a webhook gets for any alarm but a suspect reading, for which it gets the `alert` message. */
export interface Trouble {
  kind: Exclude<AlarmKind, "suspect">;
  station: string;
  time: string;
  message: string;
  drone?: string;
  lat?: number;
  lon?: number;
}

export type SuspectAlert = Alert & { kind: "suspect"; message: string };
export type AlarmMessage = SuspectAlert | Trouble;
