/** One sentence of a message that takes several. */
export interface Fragment {
  /** The talker, channel, sequence id and fragment count, in one number. */
  key: number;
  /** The receiver, or 0 if the line does not say. */
  source: number;
  /** The tag block's group, or 0. Only a group's first line names the receiver. */
  group: number;
  number: number;
  count: number;
  armour: Uint8Array;
  /** How many AIS sentences came before it. */
  sequence: number;
  timeMs: number | null;
}

// A message's fragments are sent in consecutive slots. A part that comes much later belongs to a reused id.
const MAX_AGE_MS = 20_000;
const MAX_AGE_SENTENCES = 256;

/** Joins fragments. It holds no more of them than `MAX_AGE_SENTENCES`. */
export class FragmentJoiner {
  /** Oldest first. */
  private readonly open: Fragment[][] = [];

  constructor(private readonly onLost: (sentences: number) => void) {}

  /** The whole message's armour, when this fragment completes one. */
  add(fragment: Fragment): Uint8Array | undefined {
    while (this.open.length > 0 && fragment.sequence - this.open[0][0].sequence > MAX_AGE_SENTENCES) this.drop(0);
    let index = this.open.findIndex(([first]) => first.key === fragment.key && isSameSender(first, fragment));
    if (fragment.number === 1) {
      if (index >= 0) this.drop(index);
      this.open.push([fragment]);
      return undefined;
    }
    if (index < 0 && fragment.source === 0 && fragment.group === 0) {
      index = this.open.findLastIndex(([first]) => first.key === fragment.key);
    }
    const parts = index < 0 ? [] : this.open[index];
    if (parts.length !== fragment.number - 1 || isStale(parts[0], fragment)) {
      // A repeat of the last part does no harm, but after a missing part the message is beyond repair.
      if (index >= 0 && parts.length !== fragment.number) this.drop(index);
      this.onLost(1);
      return undefined;
    }
    parts.push(fragment);
    if (fragment.number < fragment.count) return undefined;
    this.open.splice(index, 1);
    return joined(parts);
  }

  /** Gives up on the messages still open. */
  end(): void {
    while (this.open.length > 0) this.drop(0);
  }

  private drop(index: number): void {
    this.onLost(this.open.splice(index, 1)[0].length);
  }
}

function isSameSender(first: Fragment, next: Fragment): boolean {
  return first.group === next.group && (first.source === next.source || (next.group !== 0 && next.source === 0));
}

function isStale(first: Fragment, next: Fragment): boolean {
  return first.timeMs !== null && next.timeMs !== null && Math.abs(next.timeMs - first.timeMs) > MAX_AGE_MS;
}

function joined(parts: Fragment[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.armour.length, 0));
  let at = 0;
  for (const { armour } of parts) {
    whole.set(armour, at);
    at += armour.length;
  }
  return whole;
}
