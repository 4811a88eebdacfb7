import {
  contactAt,
  DRONE_FRESH_MS,
  PAD_RING_M,
  PAD_STACK_M,
  type Turn,
  untilTurnS,
} from "../../foundation/geo/air-contact.js";
import { distanceToSegmentM } from "../../foundation/geo/polygon.js";
import { advance, distanceM, magnitude, subtract, type Vector } from "../../foundation/geo/vector.js";
import type { AirPicture } from "./air-picture.js";
import type { Route } from "./mission-legs.js";

/** A drone that is cleared this near the ring flies on: it could no longer stop outside. */
const BRAKING_M = 150;
/** One that takes its turn must be this near the ring, or it would use the pad in the next drone's time. */
const AT_RING_M = 40;
/** A controller that restarts in the air turns home at once, and the station may have just let another drone take off. */
const UNANNOUNCED_MS = 30_000;
/** A station that gives clearances is heard within this. Only without one does a launch go by the drone's own clock. */
const FIRST_WORD_MS = 5000;

/** Others climb and come down this near the middle of the pad, and stray this far outside the ring as they wait. */
const [COLUMN_M, STRAY_M] = [60, 60];

/** There a drone keeps to its layer and works no ship, since with no link it would not know who else is about. */
export function isBySharedPad(position: Vector, { home, turn }: Pad): boolean {
  return turn !== undefined && distanceM(position, home) < PAD_RING_M + STRAY_M;
}

type Pad = Pick<Route, "home" | "turn">;

/** A flight goes through these in order. It is `outside` again if it has to turn away after it was let in. */
type Standing = "grounded" | "departing" | "outside" | "let-in";

export interface Approach {
  nowMs: number;
  position: Vector;
  home: Vector;
  layerM: number;
  /** Missing if no other drone uses the pad. */
  turn: Turn | undefined;
  /** The point that it is steering for, if it is on its way home. */
  next: Vector | undefined;
  /** False once the battery allows no more waiting. */
  mayWait(): boolean;
}

/**
 * Lets one drone at a time down to a shared pad. The others wait on a ring round it, each in its own layer, until the
 * station clears them or their turn comes by the clock. The turn needs no link.
 */
export class PadQueue {
  private standing: Standing = "grounded";
  /** Until then it doesn't go by its own clock, since the station has had no chance to speak or to hear of it. */
  private heedsUntilMs?: number;

  constructor(private readonly picture: AirPicture) {}

  /** It is inside the ring by right: it took off from there, or has been let in. */
  get hasPad(): boolean {
    return this.standing !== "outside";
  }

  mayTakeOff(nowMs: number, turn: Turn | undefined): boolean {
    this.heedsUntilMs ??= nowMs + FIRST_WORD_MS;
    if (turn === undefined) return true;
    return this.picture.isHeard ? this.picture.isCleared(nowMs) : nowMs >= this.heedsUntilMs;
  }

  /** It has had to turn away, so its time at the pad will be gone. */
  giveUp(): void {
    this.standing = "outside";
  }

  /** Where to wait, or undefined to fly on. */
  hold(approach: Approach): Vector | undefined {
    const { nowMs, position, home, turn, next } = approach;
    const awayM = distanceM(position, home);
    if (this.standing === "grounded") {
      const isFoundOutside = awayM > PAD_RING_M - AT_RING_M;
      this.standing = isFoundOutside ? "outside" : "departing";
      this.heedsUntilMs = nowMs + (isFoundOutside ? UNANNOUNCED_MS : 0);
    }
    const isInbound = next !== undefined && distanceM(next, home) < PAD_RING_M;
    if (awayM > PAD_RING_M + (isInbound && this.standing === "let-in" ? BRAKING_M : 0)) this.giveUp();
    if (!isInbound || this.hasPad) return undefined;
    // Further out it makes for the ring even when cleared, or it would give way to whatever is on the pad.
    const isFar = awayM > PAD_RING_M + BRAKING_M;
    if (turn && (isFar || (!this.mayEnter(approach, turn, awayM - PAD_RING_M) && approach.mayWait()))) {
      return awayM < 1
        ? advance(home, { x: 1, y: 0 }, PAD_RING_M)
        : advance(home, subtract(position, home), PAD_RING_M / awayM);
    }
    if (turn !== undefined || awayM <= PAD_RING_M) this.standing = "let-in";
    return undefined;
  }

  /** For a drone that is not landing: the place on the ring to steer for, if the way to `goal` is over the pad. */
  wayRound(position: Vector, goal: Vector, { home, turn }: Pad): Vector | undefined {
    if (!turn || this.hasPad) return undefined;
    const [ahead, toHome] = [subtract(goal, position), subtract(home, position)];
    const isNearing = ahead.x * toHome.x + ahead.y * toHome.y > 0;
    if (!isNearing || distanceToSegmentM(position, goal, home) >= COLUMN_M) return undefined;
    const side = ahead.x * toHome.y > ahead.y * toHome.x ? 1 : -1;
    return advance(home, { x: ahead.y, y: -ahead.x }, (side * PAD_RING_M) / magnitude(ahead));
  }

  private mayEnter({ nowMs, home, layerM }: Approach, turn: Turn, toRingM: number): boolean {
    const { picture } = this;
    if (picture.isCleared(nowMs)) return true;
    if (nowMs < (this.heedsUntilMs ?? nowMs)) return false;
    if (toRingM > AT_RING_M || untilTurnS(turn, picture.stationWallMs(nowMs)) > 0) return false;
    return !picture.contacts(nowMs).some((contact) => {
      const { kind, lowM, highM, seenMs } = contact;
      if (kind !== "drone" || nowMs - seenMs >= DRONE_FRESH_MS) return false;
      // The station may have given the turn away, if it did not know that this drone would want it.
      if (picture.wasJustCleared(nowMs, contact) && distanceM(contact.at, home) < PAD_RING_M + BRAKING_M) return true;
      const isInTheWay = lowM < highM && highM > layerM - PAD_STACK_M;
      return isInTheWay && distanceM(contactAt(contact, nowMs), home) < PAD_RING_M - AT_RING_M;
    });
  }
}
