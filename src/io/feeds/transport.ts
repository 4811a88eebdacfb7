/** One sender's input. */
export interface Inlet {
  /** Part of a byte stream. */
  write(chunk: Uint8Array): void;
  /** A datagram or a message, which may lack its last line end, or stop in the middle of a line. */
  message(bytes: Uint8Array): void;
  /** Whether it is waiting for the rest of a line. */
  readonly isMidLine: boolean;
  close(): void;
}

/** What a transport tells its feed about one attempt to connect or listen. */
export interface Link {
  up(): void;
  /** The attempt is over. The feed closes it, and tries again no sooner than `waitMs`. */
  down(why: unknown, waitMs?: number): void;
  inlet(): Inlet;
}

/** Ends an attempt, and resolves when its port or device is free. */
export type Close = () => Promise<void> | void;

export interface Transport {
  /** Where the data comes from, with no secret in it. */
  address: string;
  /** A listener has nothing to gain by starting again when it is silent. */
  listens?: boolean;
  /** The first wait between attempts, where the usual one is too short. */
  firstWaitMs?: number;
  /** Texts that must never be shown or recorded. */
  secrets?: string[];
  open(link: Link): Close;
}

export const CONNECT_LIMIT_MS = 15_000;
/** For one WebSocket or MQTT message. */
export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;
