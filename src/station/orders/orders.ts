import { invariant } from "../../foundation/common/invariant.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { timeOfDay } from "../../foundation/common/time.js";
import type { Order } from "../../foundation/protocol/messages.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import type { Drone } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { FlightRules } from "../fleet/flight-rules.js";
import type { Route } from "../fleet/route.js";
import type { SharedAir } from "../fleet/shared-air.js";
import type { Sortie } from "../fleet/sortie.js";
import type { JournalWriter } from "../journal/journal.js";
import type { PlanDrone, PlanShip } from "../planning/request.js";
import type { Site } from "../site/site.js";
import type { WeatherReader } from "../site/weather.js";
import type { Aiming } from "../targets/aiming.js";
import type { History } from "../targets/history.js";
import type { Targets } from "../targets/targets.js";
import type { TrafficReader } from "../traffic/traffic.js";
import { buildRoute, type Departure, differs, planDrone } from "./build-route.js";
import { checkOrder, type Objection } from "./order-check.js";
import { brief, isNews } from "./ship-briefing.js";
import { isClearFromAllOf, isCutOff } from "./way-home.js";
import { writeBareOrder, writeOrder } from "./write-order.js";

/** How long a drone waits for a ship that another is giving up, rather than being sent off without it. */
const HANDOVER_MS = 3000;

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  weather: WeatherReader;
  traffic: TrafficReader;
  fleet: FleetReader;
  air: Pick<SharedAir, "turnOf">;
  rules: Pick<FlightRules, "stationHold">;
  targets: Pick<Targets, "ban" | "exclusion" | "planShip">;
  aiming: Aiming;
  history: Pick<History, "addFailure">;
}

/** An order that has passed the last check, and the route that it was written from. */
export interface Draft {
  order: Order;
  route: Route | null;
}

/** Keeps a sortie's order true: builds, checks, stores and sends each revision, and resends it. */
export class Orders {
  readonly counts = { orders: 0, unsafeOrders: 0 };

  constructor(private readonly needs: Needs) {}

  planDrone(nowMs: number, drone: Drone): PlanDrone {
    return planDrone(this.departure(nowMs, drone));
  }

  /** Issues a revision if one is due, and otherwise resends one that has had no answer. */
  update(nowMs: number, drone: Drone, sortie: Sortie, planId: number | null): void {
    const { revisions } = sortie;
    const resendDue = revisions.isResendDue(nowMs);
    if (resendDue && revisions.isAboutToExpire(nowMs)) revisions.invalidate();
    const draft = this.awaitsHandover(nowMs, drone, sortie) ? null : this.draft(nowMs, drone, sortie);
    if (draft) this.issue(nowMs, drone, sortie, draft, planId);
    else if (resendDue && !revisions.stale) this.send(nowMs, sortie);
  }

  /** The order that the drone should have now, or null if it has it already or there is none. */
  draft(nowMs: number, drone: Drone, sortie: Sortie): Draft | null {
    const { fleet, clock } = this.needs;
    // Each objection takes one ship off the sortie, so this ends.
    for (;;) {
      const ships = this.shipsFor(nowMs, drone, sortie);
      const departure = this.departure(nowMs, drone);
      const route = buildRoute(departure, ships, sortie.launchMs);
      // A ship that no longer fits stays out until the next plan, so that it can't flicker in and out.
      const fits = (mmsi: number): boolean => route.visits.some((visit) => visit.mmsi === mmsi);
      sortie.keepOnly((mmsi) => fits(mmsi) || fleet.isHeldByOther(drone, mmsi));
      const briefing = brief(departure, route, this.needs);
      const { order: sent } = sortie.revisions;
      // Only a stop goes out unstored, and news of ships is none.
      const hasNews = sent !== null && this.needs.journal.open && isNews(departure, briefing, sent, clock);
      if (!hasNews && !this.isRevisionDue(nowMs, drone, sortie, route)) return null;
      const isStop = sortie.recalled !== null;
      if (!isStop && !departure.saidAt && !this.isSafeFromAnywhere(drone, sortie, route)) return null;
      const order = writeOrder(departure, sortie.orderId, route, briefing, clock);
      const objection = this.objectionTo(departure, order, route);
      if (!objection) return { order, route };
      this.refuse(nowMs, sortie, objection);
      if (objection.mmsi !== null) continue;
      // The drone knows the zones too, and a stop must not wait for a better way home.
      return isStop ? { order: writeBareOrder(departure, sortie.orderId, clock), route } : null;
    }
  }

  /** What a launch for these ships would fly, for a person to look at. It changes nothing. */
  preview(nowMs: number, drone: Drone, mmsis: number[]): Pick<Order, "visits" | "home"> {
    const { traffic, targets, clock } = this.needs;
    const tracks = mmsis.flatMap((mmsi) => traffic.get(mmsi) ?? []);
    const ships = tracks
      .filter((track) => !targets.exclusion(nowMs, track))
      .map((track) => targets.planShip(nowMs, track));
    const departure = this.departure(nowMs, drone);
    const route = buildRoute(departure, ships, nowMs);
    const { visits, home } = writeOrder(departure, "", route, brief(departure, route, this.needs), clock);
    return { visits, home };
  }

  /** `planId` is the stored plan that the order follows from. */
  issue(nowMs: number, drone: Drone, sortie: Sortie, { order, route }: Draft, planId: number | null): void {
    const { journal, site, fleet } = this.needs;
    const ships = order.visits.map(({ mmsi }) => mmsi);
    invariant(sortie.recalled === null || ships.length === 0, "a recalled drone is given no ship");
    invariant(!ships.some((mmsi) => fleet.isHeldByOther(drone, mmsi)), "no ship has two drones");
    const last = sortie.revisions.order;
    sortie.revisions.issue(nowMs, order, route, site.settings.safety.orderLifetimeS * 1000);
    this.counts.orders++;
    journal.store({ kind: "order", drone: drone.id, planId, order });
    this.send(nowMs, sortie);
    const task = ships.length === 0 ? "come home" : `visit ${ships.join(", ")}`;
    const text = `New order ${order.orderId} revision ${order.revision}: ${task}, landing at ${timeOfDay(order.home.eta)} UTC`;
    journal.notify(nowMs, last && last.visits[0]?.mmsi === ships[0] ? "debug" : "info", text, { drone: drone.id });
  }

  /** For when no route can be worked out: an order to come home that needs none. The drone finds its own way. */
  sendHomeUnrouted(nowMs: number, drone: Drone, sortie: Sortie): void {
    const { revisions } = sortie;
    const isDue = revisions.order?.visits.length !== 0 || revisions.stale;
    if (!isDue && !revisions.isResendDue(nowMs)) return;
    const { site, clock } = this.needs;
    this.issue(
      nowMs,
      drone,
      sortie,
      {
        order: writeBareOrder({ nowMs, drone, site, turn: this.needs.air.turnOf(drone) }, sortie.orderId, clock),
        route: null,
      },
      null,
    );
  }

  private departure(nowMs: number, drone: Drone): Departure {
    const { site, weather, fleet, rules, traffic, targets } = this.needs;
    const sampling = drone.sortie?.sampling;
    const track = sampling && traffic.get(sampling.mmsi);
    return {
      nowMs,
      site,
      wind: weather.velocity,
      drone,
      speedMps: weather.usableSpeedMps(drone.settings.speedMps),
      inTouch: fleet.isInTouch(nowMs, drone),
      saidAt: fleet.lastWord(nowMs, drone)?.position ?? null,
      turn: this.needs.air.turnOf(drone),
      mayLaunch: rules.stationHold(nowMs) === null,
      sampled: track ? targets.planShip(nowMs, track) : null,
    };
  }

  private isRevisionDue(nowMs: number, drone: Drone, sortie: Sortie, route: Route): boolean {
    const { site } = this.needs;
    const { stale, route: sent } = sortie.revisions;
    if (stale || !sent) return true;
    // A sampling under way is in the route whether or not it fits: it is the last check that ends it.
    if (sortie.sampling && route.landMs > nowMs + drone.leftS(nowMs) * 1000) return true;
    return differs(nowMs, sent, route, site.settings.inspection.dwellS) || isCutOff(sent, route, drone.base, site);
  }

  private send(nowMs: number, sortie: Sortie): void {
    const topic = droneTopic(this.needs.site.settings.station.id, sortie.drone, "order");
    this.needs.journal.send({
      name: "order",
      topic,
      drone: sortie.drone,
      retain: false,
      urgent: sortie.recalled !== null && sortie.revisions.orderedShips.length === 0,
      payload: sortie.revisions.order as Order,
    });
    sortie.revisions.noteSent(nowMs);
  }

  private shipsFor(nowMs: number, drone: Drone, sortie: Sortie): PlanShip[] {
    const { traffic, targets, fleet } = this.needs;
    const sampled = sortie.sampling && traffic.get(sortie.sampling.mmsi);
    if (sortie.recalled !== null || !sampled || targets.ban(nowMs, sampled) !== null) sortie.stopSampling();
    if (sortie.recalled !== null) return [];
    return sortie.wanted.flatMap((mmsi) => {
      const track = traffic.get(mmsi);
      if (!track || mmsi === sortie.sampling?.mmsi || fleet.isHeldByOther(drone, mmsi)) return [];
      return targets.exclusion(nowMs, track) === null ? [targets.planShip(nowMs, track)] : [];
    });
  }

  /** Only a drone that is giving nothing up may wait, or two would wait for each other. */
  private awaitsHandover(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    return (
      nowMs - sortie.wantedMs < HANDOVER_MS &&
      sortie.recalled === null &&
      sortie.wanted.some((mmsi) => this.needs.fleet.isHeldByOther(drone, mmsi)) &&
      sortie.revisions.orderedShips.every((mmsi) => sortie.wanted.includes(mmsi) || mmsi === sortie.sampling?.mmsi)
    );
  }

  private objectionTo(
    { nowMs, drone, speedMps, site, wind }: Departure,
    order: Order,
    { from }: Route,
  ): Objection | null {
    const flight = {
      nowMs,
      clock: this.needs.clock,
      from,
      base: drone.base,
      speedMps,
      leftS: drone.leftS(nowMs),
      wind,
    };
    return checkOrder(order, flight, site);
  }

  private refuse(nowMs: number, sortie: Sortie, { mmsi, text }: Objection): void {
    const { journal, history } = this.needs;
    const about = { drone: sortie.drone, ...(mmsi === null ? {} : { mmsi }) };
    if (mmsi !== null && mmsi === sortie.sampling?.mmsi) {
      // The planner never saw this visit: the ship or the battery has changed since the drone arrived.
      journal.notify(nowMs, "warn", `${sortie.drone} must break off from ${mmsi}: ${text}`, about);
      sortie.stopSampling();
    } else {
      this.counts.unsafeOrders++;
      journal.notify(
        nowMs,
        "warn",
        `The last check stopped a route for ${sortie.drone}${mmsi === null ? "" : ` to ${mmsi}`}: ${text}`,
        about,
      );
      if (mmsi !== null) history.addFailure(nowMs, mmsi);
    }
    if (mmsi !== null) sortie.drop(mmsi);
  }

  /**
   * A drone that is out of touch may be anywhere along its last order. Unless the new way home is clear
   * from all of those places, it is safer on that order, which also ends at home. A recall overrules this.
   */
  private isSafeFromAnywhere(drone: Drone, sortie: Sortie, route: Route): boolean {
    const { site } = this.needs;
    const { order: last, orderWithShips } = sortie.revisions;
    if (site.shape.keepOut.length === 0 || !last) return true;
    if (!drone.sighting) return false;
    const mayHold = [last, orderWithShips ?? last];
    return mayHold.every((order) => isClearFromAllOf(order, route, drone.base, site));
  }
}
