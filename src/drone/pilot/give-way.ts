import { type Contact, contactAt, DRONE_FRESH_MS, PAD_RING_M, WELL_CLEAR } from "../../foundation/geo/air-contact.js";
import { advance, atMost, distanceM, magnitude, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { AirPicture } from "./air-picture.js";
import type { Air } from "./intercept.js";
import { findRefuge, intrusion, intrusionAt, isDeadEnd, type Motion, type Threat } from "./refuge.js";
import type { MovingPoint } from "./types.js";

/** Beyond well clear, for the errors in both positions and in the forecast of the drone's own flight. */
const AIRCRAFT = { gapM: WELL_CLEAR.acrossM + 120, aheadS: 80, doubtMps: 5 };
/** Of two drones, one gives way early. The other does so only if that fails. */
const DRONE = { givesWayM: 80, standsOnM: 35, aheadS: 15 };
/** One that moves out of its layer is following a ship or a plume, and so keeps to no course. */
const DRONE_DOUBT_MPS = { cruising: 2, offLayer: 8 };
const MAX_DOUBT_S = 20;
/** One that was lost sight of at a ship is taken to have sailed on with it for this far, and to be this near there. */
const LOST = { sailedM: 200, gapM: 350 };
/** Two heights nearer than this count as one. Layers are further apart. */
const SAME_HEIGHT_M = 4;
/** Once it gives way it wants more room and looks further ahead, so that it doesn't dither on the edge. */
const WARY = { gap: 1.08, ahead: 1.4 };
const THERE_M = 20;
const RETHINK_MS = 1000;
/** A landing can't be broken off, so an aircraft is watched for as much longer as one may take. */
const LANDING_S = 60;

/** The drone at one moment, and what it would do if it had the air to itself. */
export interface OwnFlight {
  nowMs: number;
  position: Vector;
  heightM: number;
  air: Air;
  layerM: number;
  home: Vector;
  wanted: MovingPoint & { heightM: number };
  isHomebound: boolean;
  /** It has its turn at the pad, so the other drones keep clear of it. */
  hasPad: boolean;
  /** Whether it can fly straight there, and still get home. */
  mayGoTo(place: Vector): boolean;
}

/** Keeps a drone well clear of crewed aircraft, and away from any drone whose height it may share. */
export class GiveWay {
  private refuge?: { at: Vector; from: Contact; chosenMs: number };
  private last?: MovingPoint & { timeMs: number };

  constructor(private readonly picture: AirPicture) {}

  /** Where to wait, in its layer, and for whom. Undefined if the drone can do as it wants. */
  steer(own: OwnFlight): { at: Vector; from: Contact } | undefined {
    const { nowMs, wanted } = own;
    const motion = this.track(own);
    const threats = this.threats(own);
    const wary = threats.map((each) => ({ ...each, gapM: each.gapM * WARY.gap, aheadS: each.aheadS * WARY.ahead }));
    const conflicts = (this.refuge ? wary : threats).filter((threat) => intrusion(motion, wanted, threat) > 0);
    if (conflicts.length === 0) {
      this.refuge = undefined;
      return undefined;
    }
    const { refuge } = this;
    if (refuge && nowMs - refuge.chosenMs < RETHINK_MS) return refuge;
    const isOpen = refuge !== undefined && own.mayGoTo(refuge.at) && !this.isStuck(motion, refuge.at, wanted, wary);
    if (isOpen && intrusionAt(motion, refuge.at, threats) === 0) return refuge;

    const worst = conflicts.reduce((most, each) => (each.gapM > most.gapM ? each : most));
    const found = findRefuge(motion, wary, worst.gapM, wanted, own.mayGoTo);
    // Where nothing is wholly clear, changing sides for a small gain would lose the ground that is won.
    const stays = isOpen && (!found || intrusionAt(motion, refuge.at, wary) <= 1.1 * intrusionAt(motion, found, wary));
    const at = stays ? refuge.at : found;
    this.refuge = at && { at, from: worst.contact, chosenMs: nowMs };
    return this.refuge;
  }

  /** Whether an aircraft will pass too near to take off from there. */
  threatensLaunch(nowMs: number, at: Vector, air: Air): boolean {
    const still = { at, velocity: ZERO };
    return this.picture
      .contacts(nowMs)
      .filter(({ kind }) => kind === "aircraft")
      .some((contact) => intrusion({ ...still, timeMs: nowMs, air }, still, { contact, ...AIRCRAFT }) > 0);
  }

  private isStuck(motion: Motion, refuge: Vector, wanted: MovingPoint, threats: readonly Threat[]): boolean {
    return distanceM(motion.at, refuge) < THERE_M && isDeadEnd(motion, refuge, wanted, threats);
  }

  private track({ nowMs, position, air }: OwnFlight): Motion {
    const { last } = this;
    const sinceS = (nowMs - (last?.timeMs ?? Number.NEGATIVE_INFINITY)) / 1000;
    if (last && sinceS < 0.9) return { at: position, velocity: last.velocity, timeMs: nowMs, air };
    const velocity = last ? advance(ZERO, subtract(position, last.at), 1 / sinceS) : ZERO;
    this.last = { at: position, velocity, timeMs: nowMs };
    return { ...this.last, air };
  }

  private threats(own: OwnFlight): Threat[] {
    const { nowMs, heightM, layerM, position, air } = own;
    const isOffLayer = [heightM, own.wanted.heightM].some((each) => Math.abs(each - layerM) > SAME_HEIGHT_M);
    return this.picture.contacts(nowMs).flatMap((contact) => {
      const threat =
        contact.kind === "aircraft" ? aircraftThreat(contact, own) : this.droneThreat(contact, own, isOffLayer);
      if (!threat) return [];
      const closingMps = magnitude(contact.velocity) + air.speedMps + magnitude(air.wind);
      const reachM = threat.gapM * WARY.gap + closingMps * threat.aheadS * WARY.ahead;
      return distanceM(contactAt(threat.contact, nowMs), position) < reachM ? [threat] : [];
    });
  }

  private droneThreat(contact: Contact, own: OwnFlight, isOffLayer: boolean): Threat | undefined {
    const { nowMs, layerM, home, hasPad } = own;
    const isOtherOff = contact.highM > contact.lowM;
    const reachesLayer = contact.lowM - SAME_HEIGHT_M < layerM && layerM < contact.highM + SAME_HEIGHT_M;
    if (hasPad || !(isOffLayer || reachesLayer)) return undefined;
    // One that is cruising has the less to lose.
    const givesWay = isOffLayer === isOtherOff ? this.picture.ownId > contact.id : isOtherOff;
    const gapM = givesWay ? DRONE.givesWayM : DRONE.standsOnM;
    const isLost = nowMs - contact.seenMs >= DRONE_FRESH_MS;
    // Over the pad it goes straight up or down. Once it is lost sight of there, the turns keep the others from it.
    if (isOtherOff && distanceM(contact.at, home) < PAD_RING_M / 2)
      return isLost ? undefined : stillThreat(contact, home, gapM);
    if (isLost) {
      const sailed = atMost(subtract(contactAt(contact, nowMs), contact.at), LOST.sailedM);
      return stillThreat(contact, advance(contact.at, sailed, 1), LOST.gapM);
    }
    const doubtMps =
      isOtherOff && magnitude(contact.velocity) > 1 ? DRONE_DOUBT_MPS.offLayer : DRONE_DOUBT_MPS.cruising;
    return { contact, gapM: gapM + doubtMps * ageS(contact, nowMs), aheadS: DRONE.aheadS };
  }
}

function ageS({ seenMs }: Contact, nowMs: number): number {
  return Math.min(MAX_DOUBT_S, Math.max(0, nowMs - seenMs) / 1000);
}

function stillThreat(contact: Contact, at: Vector, gapM: number): Threat {
  return { contact: { ...contact, at, velocity: ZERO }, gapM, aheadS: DRONE.aheadS };
}

function aircraftThreat(
  contact: Contact,
  { nowMs, layerM, heightM, wanted, isHomebound }: OwnFlight,
): Threat | undefined {
  if (contact.lowM >= Math.max(layerM, heightM, wanted.heightM) + WELL_CLEAR.upM) return undefined;
  const gapM = AIRCRAFT.gapM + AIRCRAFT.doubtMps * ageS(contact, nowMs);
  return { contact, gapM, aheadS: AIRCRAFT.aheadS + (isHomebound ? LANDING_S : 0) };
}
