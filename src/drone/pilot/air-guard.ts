import type { Contact } from "../../foundation/geo/air-contact.js";
import { type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { AirPicture } from "./air-picture.js";
import { GiveWay } from "./give-way.js";
import { pathS, type Route } from "./mission-legs.js";
import { PadQueue } from "./pad-queue.js";
import type { Surroundings } from "./surroundings.js";
import type { Guidance } from "./types.js";

/** Changes the guidance so that the drone keeps clear of all else in the air. */
export class AirGuard {
  /** What the last guidance gave way to. */
  givesWayTo: Contact | undefined;
  private readonly giveWay: GiveWay;
  private readonly queue: PadQueue;

  constructor(picture: AirPicture) {
    this.giveWay = new GiveWay(picture);
    this.queue = new PadQueue(picture);
  }

  mayTakeOff(route: Route, { timeMs, position, air }: Surroundings): boolean {
    return this.queue.mayTakeOff(timeMs, route.turn) && !this.giveWay.threatensLaunch(timeMs, position, air);
  }

  crossesPad(route: Route, from: Vector, to: Vector): boolean {
    return this.queue.wayRound(from, to, route) !== undefined;
  }

  /** `waitS` is how long the battery lets it stay out, the way home included. */
  check(wanted: Guidance, route: Route, now: Surroundings, waitS: number): Guidance {
    this.givesWayTo = undefined;
    if (wanted.kind !== "fly") return wanted;
    const { timeMs: nowMs, position, heightM, air, zones } = now;
    const { home, turn, cruiseHeightM: layerM } = route;
    const isHomebound = route.legs.length === 0;
    const fits = (place: Vector): boolean =>
      pathS(position, [place, ...zones.shortestWayHome(place, home), home], air) < waitS;
    const mayGoTo = (place: Vector): boolean => zones.isClear(place) && zones.isOpen(position, place) && fits(place);
    const mayWait = (): boolean => fits(position);

    const next = isHomebound ? wanted.at : undefined;
    const waiting = this.queue.hold({ nowMs, position, home, layerM, turn, next, mayWait });
    const round = isHomebound ? undefined : this.queue.wayRound(position, wanted.at, route);
    const ring = waiting ?? (round && mayGoTo(round) ? round : undefined);
    const held = ring && { ...wanted, at: zones.isOpen(position, ring) ? ring : position, velocity: ZERO };
    const hasPad = this.queue.hasPad && isHomebound;
    const refuge = this.giveWay.steer({
      nowMs,
      position,
      heightM,
      air,
      layerM,
      home,
      wanted: held ?? wanted,
      isHomebound,
      hasPad,
      mayGoTo,
    });
    if (!refuge) return held ?? wanted;
    this.givesWayTo = refuge.from;
    this.queue.giveUp();
    return { kind: "fly", at: refuge.at, velocity: ZERO, heightM: layerM };
  }
}
