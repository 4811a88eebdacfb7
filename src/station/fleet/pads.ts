import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { PAD_RING_M, PAD_STACK_M, type Turn, untilTurnS } from "../../foundation/geo/air-contact.js";
import type { Span } from "../../foundation/geo/airspace-times.js";
import { distanceM, magnitude } from "../../foundation/geo/vector.js";
import { isAirborne, isOnTheGround } from "../../foundation/protocol/status.js";
import type { WeatherReader } from "../site/weather.js";
import type { Drone } from "./drone.js";
import { descentS, padSharers, TURN_S, turnOf } from "./pad-turns.js";

/** Past this age a state no longer says what the drone is doing. */
const FRESH_MS = 5000;
/** A drone may act on a clearance for a few seconds, and its state needs a few more to show that. */
const CLAIM_MS = 10_000;
/** A drone that has lost its link flies on for up to this long before it turns home. */
const FLIES_ON_S = 60;
/** A launch that waits for a landing is put off by this much at a time, since nobody knows when that will be over. */
const PUT_OFF_MS = 30_000;
/** A drone is cleared a little ahead: this long before its launch, and this far outside the ring. */
const AHEAD = { launchMs: 1500, ringM: 400 };
/** A drone that is waiting on the ring may stray this far inside it. */
const RING_SLACK_M = 30;
/** From the start of a turn until the drone is seen inside the ring. */
const ENTRY_S = 15;

/** Keeps the air over a shared pad to one drone at a time: when each may launch, and who is cleared now. */
export class Pads {
  private readonly clearedMs = new Map<string, number>();

  constructor(
    private readonly drones: readonly Drone[],
    /** Every height that a drone may be given. */
    private readonly layersM: () => readonly number[],
    private readonly weather: Pick<WeatherReader, "velocity">,
    private readonly clock: ClockReader,
    startMs: number,
  ) {
    // Clearances are not stored, and the last run may have given one just before it ended.
    for (const { id } of drones.filter(isActive)) this.clearedMs.set(id, startMs);
  }

  turnOf(drone: Drone): Turn | undefined {
    return turnOf(drone, padSharers(drone, this.drones), this.layersM());
  }

  hasClaim(nowMs: number, drone: Drone): boolean {
    return nowMs - (this.clearedMs.get(drone.id) ?? Number.NEGATIVE_INFINITY) < CLAIM_MS;
  }

  /** The first moment from `wantedMs` on at which the drone has the pad to itself for its whole climb. */
  freeMs(nowMs: number, drone: Drone, wantedMs: number): number {
    const uses = this.rivals(drone).flatMap((rival) => this.useBy(nowMs, rival, drone) ?? []);
    let atMs = wantedMs;
    for (const { fromMs, toMs } of uses.sort((a, b) => a.fromMs - b.fromMs)) {
      if (fromMs < atMs + departureMs(drone)) atMs = Math.max(atMs, toMs);
    }
    return atMs;
  }

  /** The drones that may use a shared pad now. */
  clear(nowMs: number, mayLaunch: (drone: Drone) => boolean): string[] {
    const cleared: string[] = [];
    for (const drone of this.drones) {
      if (!isActive(drone) || !this.turnOf(drone)) continue;
      if (this.rivals(drone).some((rival) => this.hasClaim(nowMs, rival))) continue;
      if (!(awaitsLaunch(drone) ? mayLaunch(drone) && this.mayTakeOff(nowMs, drone) : this.mayLand(nowMs, drone)))
        continue;
      this.clearedMs.set(drone.id, nowMs);
      cleared.push(drone.id);
    }
    return cleared;
  }

  private rivals(drone: Drone): Drone[] {
    return padSharers(drone, this.drones).filter((other) => other !== drone && isActive(other));
  }

  private mayTakeOff(nowMs: number, drone: Drone): boolean {
    const launchMs = drone.sortie?.launchMs ?? nowMs;
    return isFresh(nowMs, drone) && nowMs >= launchMs - AHEAD.launchMs && this.freeMs(nowMs, drone, nowMs) === nowMs;
  }

  private mayLand(nowMs: number, drone: Drone): boolean {
    const toRingM = awayM(drone) - PAD_RING_M;
    const isNear = toRingM > -RING_SLACK_M && toRingM < AHEAD.ringM;
    if (!isNear || drone.sighting?.state.status !== "returning" || !isFresh(nowMs, drone)) return false;
    const entryS = Math.max(0, toRingM) / drone.settings.speedMps;
    return this.rivals(drone).every((rival) => !this.hindersLanding(nowMs, rival, drone, entryS));
  }

  private hindersLanding(nowMs: number, rival: Drone, drone: Drone, entryS: number): boolean {
    const state = rival.sighting?.state;
    const isHeard = isFresh(nowMs, rival);
    if (state && isHeard && isOnTheGround(state)) return false;
    if (state && isHeard && awayM(rival) < PAD_RING_M - RING_SLACK_M) {
      return state.status !== "returning" || (state.heightM ?? Infinity) > drone.cruiseHeightM - PAD_STACK_M;
    }
    // It may come in on its own turn, since nobody can be sure that it hears the station.
    const aheadS = entryS + TURN_S + Math.max(0, descentS(drone) - descentS(rival));
    const sinceS = ENTRY_S + (isHeard ? 0 : descentS(rival));
    const [landing, turn] = [this.landingOf(nowMs, rival), this.turnOf(rival)];
    if (!landing || landing.fromMs > nowMs + aheadS * 1000) return false;
    return !turn || untilTurnS(turn, this.clock.toWall(nowMs) - sinceS * 1000) < sinceS + aheadS;
  }

  /** When the rival may be over the pad, as far as a launch of `drone` has to allow for it. */
  private useBy(nowMs: number, rival: Drone, drone: Drone): Span | undefined {
    const { sortie } = rival;
    if (sortie && awaitsLaunch(rival) && (isFresh(nowMs, rival) || nowMs < sortie.launchMs)) {
      const laterMs = (drone.sortie?.launchMs ?? Infinity) - sortie.launchMs;
      const isAhead = laterMs > 0 || (laterMs === 0 && rival.id < drone.id) || this.hasClaim(nowMs, rival);
      const fromMs = Math.max(nowMs, sortie.launchMs);
      return isAhead && !this.hasClaim(nowMs, drone) ? { fromMs, toMs: fromMs + departureMs(rival) } : undefined;
    }
    const landing = this.landingOf(nowMs, rival);
    if (landing)
      return { fromMs: landing.fromMs, toMs: Math.min(landing.toMs, Math.max(nowMs, landing.fromMs) + PUT_OFF_MS) };
    const insideM = PAD_RING_M - awayM(rival);
    if (insideM <= 0 || !isFresh(nowMs, rival) || !rival.airborne) return undefined;
    const leavingMs = nowMs + (1000 * insideM) / rival.settings.speedMps;
    return { fromMs: nowMs, toMs: Math.max(leavingMs, (sortie?.launchedMs ?? 0) + departureMs(rival)) };
  }

  /** When a drone that is coming home, or may be, can be inside the ring. */
  private landingOf(nowMs: number, drone: Drone): Span | undefined {
    const { sighting, sortie, settings } = drone;
    if (!sighting) return this.landingOfUnheard(nowMs, drone);
    const { status } = sighting.state;
    const isWorking = (status === "flying" || status === "sampling") && sortie?.revisions.orderedShips.length !== 0;
    if (isFresh(nowMs, drone) && (isWorking || isOnTheGround(sighting.state))) return undefined;
    const windMps = magnitude(this.weather.velocity);
    const [fastMps, slowMps] = [settings.speedMps + windMps, Math.max(settings.speedMps - windMps, 1)];
    const { heardMs } = sighting;
    const fliesOnS = status === "returning" ? 0 : FLIES_ON_S;
    const homeS = fliesOnS + (awayM(drone) + fliesOnS * settings.speedMps) / slowMps;
    const lastMs = Math.max(heardMs, untimelyAloftMs(drone), sortie?.launchMs ?? 0) + 1000 * homeS;
    const downS = (this.turnOf(drone)?.everyS ?? 0) + descentS(drone) + (descentS(drone) > 0 ? ENTRY_S : 1);
    const toMs = lastMs + 1000 * downS;
    return toMs > nowMs ? { fromMs: heardMs + (1000 * (awayM(drone) - PAD_RING_M)) / fastMps, toMs } : undefined;
  }

  /**
   * One that this run has never heard may be anywhere until its battery is empty. An earlier run may have written its
   * orders by a wrong clock, but not its opening: nothing is launched unless the clocks agree.
   */
  private landingOfUnheard(nowMs: number, drone: Drone): Span | undefined {
    const { sortie } = drone;
    const openedMs = sortie ? Math.max(this.clock.read(sortie.openedAt), sortie.launchedMs ?? sortie.launchMs) : 0;
    const toMs = Math.max(openedMs + 1000 * drone.longestFlightS, untimelyAloftMs(drone) + PUT_OFF_MS);
    return toMs > nowMs ? { fromMs: nowMs, toMs } : undefined;
  }
}

export function isActive({ sortie, airborne }: Drone): boolean {
  return sortie !== null || airborne;
}

/** It has an order to take off, and has not been seen to. */
export function awaitsLaunch({ sortie }: Drone): boolean {
  return sortie !== null && sortie.launchedMs === null && sortie.revisions.orderWithShips !== null;
}

function isFresh(nowMs: number, { sighting }: Drone): boolean {
  return sighting !== null && nowMs - sighting.heardMs < FRESH_MS;
}

/** When it last said that it was in the air, by a wrong clock. Such a state is not believed, but may well be true. */
function untimelyAloftMs({ untimely }: Drone): number {
  return untimely && isAirborne(untimely.state) ? untimely.heardMs : 0;
}

function awayM({ sighting, base }: Drone): number {
  return sighting ? distanceM(sighting.position, base) : 0;
}

/** From its launch until it is out of the ring. */
function departureMs({ settings, cruiseHeightM }: Drone): number {
  const { takeOffS, climbMps, speedMps, accelerationMps2 } = settings;
  return 1000 * (takeOffS + cruiseHeightM / climbMps + PAD_RING_M / speedMps + speedMps / (2 * accelerationMps2));
}
