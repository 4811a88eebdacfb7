import { USUAL_CEILING_M } from "../../foundation/geo/heights.js";
import { distanceM, magnitude, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Order } from "../../foundation/protocol/messages.js";
import { AirGuard } from "./air-guard.js";
import type { AirPicture } from "./air-picture.js";
import { ClimbFirst } from "./climb-first.js";
import type { GasLog } from "./gas-log.js";
import { landingMs, pathS, type Route } from "./mission-legs.js";
import { isBySharedPad } from "./pad-queue.js";
import type { RouteFollower } from "./route-follower.js";
import { ShipGuard } from "./ship-guard.js";
import type { Surroundings } from "./surroundings.js";
import type { Guidance, PilotSettings, Situation } from "./types.js";
import type { Zones } from "./zones.js";

/** A launch that has not happened this long after it was due is dropped: its plan is stale. */
export const LAUNCH_WINDOW_MS = 60_000;
export const IDLE: Guidance = { kind: "idle" };

/** All that the pilot knows at one moment. */
export interface Outlook {
  nowMs: number;
  settings: PilotSettings;
  situation: Situation;
  zones: Zones;
  /** As the aircraft says, or as reckoned. */
  heightM: number;
  gas?: GasLog;
  /** `lost` once it has been down for `linkLossS`. */
  link: "up" | "down" | "lost";
}

export function takesCommands({ condition }: Situation): boolean {
  return condition !== "fault" && condition !== "manual";
}

/** What keeps the aircraft from flying the whole route from that moment on, in words. */
export function shortfall(outlook: Outlook, route: Route, dwellSinceMs?: number): string | undefined {
  const { position, timeMs, air, zones } = surroundings(outlook, route);
  const landMs = landingMs(route, { position, timeMs, dwellSinceMs }, air, zones);
  if (typeof landMs === "string") return landMs;
  const neededS = (landMs - timeMs) / 1000;
  if (neededS <= usableS(outlook)) return undefined;
  return `it takes ${Math.ceil(neededS)} s, and the battery has ${Math.floor(usableS(outlook))} s above its reserve`;
}

/** One flight, from its acceptance to its landing: when to launch, and when to give up and come home. */
export class Mission {
  /** Missing when the aircraft was found in the air with no order. */
  order?: Order;
  phase: "waiting" | "launching" | "airborne" | "landed" | "dropped" = "waiting";
  /** The last guidance holds until then, or until the aircraft reaches its point. */
  wakeMs = Number.POSITIVE_INFINITY;
  private readonly climb = new ClimbFirst();
  private readonly guard = new ShipGuard();
  private readonly airGuard: AirGuard;

  constructor(
    readonly flight: RouteFollower,
    public launchMs: number,
    picture: AirPicture,
    private readonly note: (text: string) => void,
  ) {
    this.airGuard = new AirGuard(picture);
  }

  guide(outlook: Outlook): Guidance {
    this.wakeMs = Number.POSITIVE_INFINITY;
    if (outlook.situation.airborne) this.phase = "airborne";
    if (!takesCommands(outlook.situation)) this.abandon(outlook, "the aircraft is not taking commands");
    else if (outlook.situation.mustReturn && this.flight.leg) this.abandon(outlook, outlook.situation.mustReturn);
    else if (outlook.link === "lost" && this.flight.leg) this.abandon(outlook, "the link is lost");
    if (outlook.situation.airborne) return this.fly(outlook);
    if (this.phase === "airborne") {
      this.abandon(outlook, "the aircraft has landed");
      this.phase = "landed";
    }
    return this.phase === "waiting" || this.phase === "launching" ? this.launch(outlook) : IDLE;
  }

  /** Drops the launch, or the remaining visits. */
  abandon(outlook: Outlook, why: string): void {
    const { flight } = this;
    const what = this.phase === "airborne" ? "the remaining visits" : "the launch";
    if (flight.leg) this.note(`Gave up ${what} of order ${this.order?.orderId}: ${why}`);
    flight.turnHome(surroundings(outlook, flight.route), usableS(outlook));
    if (this.phase !== "airborne") this.phase = "dropped";
  }

  private launch(outlook: Outlook): Guidance {
    const { nowMs, situation, link } = outlook;
    const { leg, route } = this.flight;
    const drop = (why: string): Guidance => {
      this.abandon(outlook, why);
      return IDLE;
    };
    if (!leg) return drop("it is cancelled");
    if (nowMs > this.launchMs + LAUNCH_WINDOW_MS) return drop("it is a minute overdue");
    if (this.phase === "waiting") {
      if (nowMs < this.launchMs) this.wakeMs = this.launchMs;
      if (nowMs < this.launchMs || situation.condition !== "ready" || link !== "up") return IDLE;
      if (!this.airGuard.mayTakeOff(route, surroundings(outlook, route))) return IDLE;
      // The battery that was fitted, or the delay, may have left too little even for the first ship.
      const lacking = shortfall(outlook, { ...route, legs: [leg], homeVia: [] });
      if (lacking) return drop(lacking);
      this.phase = "launching";
      this.launchMs = nowMs;
    }
    return { kind: "fly", at: situation.position, velocity: ZERO, heightM: route.cruiseHeightM };
  }

  private fly(outlook: Outlook): Guidance {
    const { flight } = this;
    const { nowMs, settings, situation, zones } = outlook;
    if (!takesCommands(situation)) {
      flight.landing = false;
      return IDLE;
    }
    const now = surroundings(outlook, flight.route);
    let guidance = flight.steer(now);
    const { home, homeVia } = flight.route;
    const flightS = (way: Vector[]): number => pathS(now.position, way, now.air);
    const homeS = flightS([...(flight.leg ? zones.shortestWayHome(now.position, home) : homeVia), home]);
    const spareS = usableS(outlook) - homeS;
    // An order to come home is never refused, so it may name a home that even the reserve won't reach.
    const divert =
      homeS > situation.enduranceS && distanceM(home, ZERO) > settings.arrivalM && flightS([ZERO]) < flightS([home]);
    if (divert) {
      this.note(`The home of order ${this.order?.orderId} is out of reach: landing at the drone's own base`);
      flight.route.home = ZERO;
    }
    if (divert || (spareS < 0 && (flight.leg || (homeVia.length > 0 && zones.known)))) {
      this.abandon(outlook, "the battery has just enough to get home");
      guidance = flight.steer(now);
    }
    guidance = this.climb.check(guidance, nowMs, situation);
    // Flying straight downwind and away from home uses up the spare time fastest.
    const { speedMps, wind } = now.air;
    const safeS = ((spareS + settings.reactionS) * (speedMps - magnitude(wind))) / (2 * speedMps);
    this.wakeMs = nowMs + (flight.leg ? Math.min(1, safeS) : 1) * 1000;
    if (flight.dueMs > nowMs) this.wakeMs = Math.min(this.wakeMs, flight.dueMs);
    return this.clearOfShips(this.clearOfAir(guidance, now, outlook), now);
  }

  /** Waiting for others may use half of the reserve. */
  private clearOfAir(guidance: Guidance, now: Surroundings, outlook: Outlook): Guidance {
    const { flight, airGuard } = this;
    const before = airGuard.givesWayTo;
    const safe = airGuard.check(guidance, flight.route, now, usableS(outlook) + outlook.settings.reserveS / 2);
    const other = airGuard.givesWayTo;
    if (other && other.id !== before?.id) this.note(`Giving way to the ${other.kind} ${other.id}`);
    const keepsLayer = isBySharedPad(now.position, flight.route);
    if (other || keepsLayer) flight.giveWay(now);
    flight.keepsOff = safe !== guidance || (keepsLayer && flight.leg !== undefined);
    return safe;
  }

  private clearOfShips(guidance: Guidance, now: Surroundings): Guidance {
    const { flight, guard } = this;
    const mayPass = (place: Vector): boolean => !this.airGuard.crossesPad(flight.route, now.position, place);
    const safe = guard.check(guidance, flight.ships.all, now, mayPass);
    const { alongside } = flight;
    const isCrowded = guard.inTheWay.some((mmsi) => mmsi !== alongside?.mmsi);
    if (alongside?.isCrowdedOut(now.timeMs, isCrowded)) flight.breakOff(now, "too-close");
    return safe;
  }
}

function usableS({ situation, settings }: Outlook): number {
  return situation.enduranceS - settings.reserveS - settings.reactionS;
}

function surroundings({ nowMs, situation, settings, zones, heightM, gas }: Outlook, route: Route): Surroundings {
  const { position, wind = route.wind } = situation;
  return {
    timeMs: nowMs,
    position,
    air: { speedMps: settings.speedMps, wind },
    zones,
    arrivalM: settings.arrivalM,
    heightM,
    ceilingM: route.ceilingM ?? Math.max(USUAL_CEILING_M, route.cruiseHeightM, route.legs[0]?.plume?.heightM ?? 0),
    measuredWind: situation.wind,
    gas,
  };
}
