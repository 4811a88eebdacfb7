import { timeOfDay } from "../../foundation/common/time.js";
import type { Order } from "../../foundation/protocol/messages.js";
import { droneTopic } from "../../foundation/protocol/topics.js";
import type { Drone } from "../fleet/drone.js";
import type { Route } from "../fleet/route.js";
import type { Sortie } from "../fleet/sortie.js";
import type { StationParts } from "../parts.js";
import type { Track } from "../traffic/track.js";
import { buildRoute, differs } from "./build-route.js";
import { checkOrder, type Objection } from "./order-check.js";
import { isClearFromAllOf, isCutOff } from "./way-home.js";
import { writeOrder } from "./write-order.js";

const RESEND_MS = 2000;
/** How long a drone waits for a ship that another is giving up, rather than being sent off without it. */
const HANDOVER_MS = 3000;

/** Keeps a sortie's order true: builds, checks, stores and sends each revision, and resends it. */
export class Orders {
  /** The last stored plan, which the orders follow from. */
  planId: number | null = null;

  constructor(private readonly parts: StationParts) {}

  /** Issues a revision if one is due, and otherwise resends one that has had no answer. */
  update(nowMs: number, drone: Drone, sortie: Sortie): void {
    const resendDue = sortie.order !== null && !sortie.confirmed && nowMs - sortie.sentMs >= RESEND_MS;
    if (resendDue && nowMs + RESEND_MS > sortie.resendUntilMs) sortie.stale = true;
    const next = this.awaitsHandover(nowMs, drone, sortie) ? null : this.nextOrder(nowMs, drone, sortie);
    if (next) this.issue(nowMs, drone, sortie, next.order, next.route);
    else if (resendDue && !sortie.stale) this.send(nowMs, sortie);
  }

  /** The checked order that the drone should have now, or null if it has it already or there is none. */
  nextOrder(nowMs: number, drone: Drone, sortie: Sortie): { order: Order; route: Route } | null {
    const { fleet } = this.parts;
    // Each objection takes one ship off the sortie, so this ends.
    for (;;) {
      const ships = this.shipsFor(nowMs, drone, sortie);
      const route = buildRoute(nowMs, drone, ships, sortie.launchMs, this.parts);
      // A ship that no longer fits stays out until the next plan, so that it can't flicker in and out.
      const fits = (mmsi: number): boolean => route.visits.some((visit) => visit.mmsi === mmsi);
      sortie.wanted = sortie.wanted.filter((mmsi) => fits(mmsi) || fleet.isHeldByOther(drone, mmsi));
      if (!this.isRevisionDue(nowMs, drone, sortie, route)) return null;
      if (!fleet.isInTouch(nowMs, drone) && !this.isSafeFromAnywhere(drone, sortie, route)) return null;
      const order = writeOrder(nowMs, drone, sortie.orderId, route, this.parts);
      const objection = this.objectionTo(nowMs, drone, order, route);
      if (!objection) return { order, route };
      this.refuse(nowMs, sortie, objection);
      if (objection.mmsi === null) return null;
    }
  }

  issue(nowMs: number, drone: Drone, sortie: Sortie, order: Order, route: Route): void {
    const { journal, counts, settings } = this.parts;
    const isNews = sortie.order === null || sortie.order.visits[0]?.mmsi !== order.visits[0]?.mmsi;
    sortie.adopt(order, route);
    sortie.resendUntilMs = nowMs + settings.safety.orderLifetimeS * 1000;
    sortie.unansweredMs ??= nowMs;
    counts.orders++;
    journal.store({ kind: "order", drone: drone.id, planId: this.planId, order });
    this.send(nowMs, sortie);
    const ships = order.visits.map(({ mmsi }) => mmsi).join(", ");
    const task = ships === "" ? "come home" : `visit ${ships}`;
    const text = `New order ${order.orderId} revision ${order.revision}: ${task}, landing at ${timeOfDay(route.landMs)} UTC`;
    journal.notify(nowMs, isNews ? "info" : "debug", text, { drone: drone.id });
  }

  private isRevisionDue(nowMs: number, drone: Drone, sortie: Sortie, route: Route): boolean {
    const { settings, site } = this.parts;
    if (sortie.stale || !sortie.route) return true;
    // A sampling under way is in the route whether or not it fits: it is the last check that ends it.
    if (sortie.sampling && route.landMs > nowMs + drone.leftS(nowMs) * 1000) return true;
    return (
      differs(nowMs, sortie.route, route, settings.inspection.dwellS) || isCutOff(sortie.route, route, drone.base, site)
    );
  }

  private send(nowMs: number, sortie: Sortie): void {
    const topic = droneTopic(this.parts.settings.station.id, sortie.drone, "order");
    this.parts.journal.send({
      name: "order",
      topic,
      drone: sortie.drone,
      retain: false,
      payload: sortie.order as Order,
    });
    sortie.sentMs = nowMs;
  }

  private shipsFor(nowMs: number, drone: Drone, sortie: Sortie): Track[] {
    const { traffic, targets, fleet } = this.parts;
    const sampled = sortie.sampling && traffic.get(sortie.sampling.mmsi);
    if (sortie.recalled !== null || !sampled || targets.ban(nowMs, sampled) !== null) sortie.sampling = null;
    if (sortie.recalled !== null) return [];
    return sortie.wanted.flatMap((mmsi) => {
      const track = traffic.get(mmsi);
      if (!track || mmsi === sortie.sampling?.mmsi || fleet.isHeldByOther(drone, mmsi)) return [];
      return targets.exclusion(nowMs, track) === null ? [track] : [];
    });
  }

  /** Only a drone that is giving nothing up may wait, or two would wait for each other. */
  private awaitsHandover(nowMs: number, drone: Drone, sortie: Sortie): boolean {
    return (
      nowMs - sortie.wantedMs < HANDOVER_MS &&
      sortie.recalled === null &&
      sortie.wanted.some((mmsi) => this.parts.fleet.isHeldByOther(drone, mmsi)) &&
      sortie.orderedShips.every((mmsi) => sortie.wanted.includes(mmsi) || mmsi === sortie.sampling?.mmsi)
    );
  }

  private objectionTo(nowMs: number, drone: Drone, order: Order, { from }: Route): Objection | null {
    const { site, weather } = this.parts;
    const flight = {
      nowMs,
      from,
      base: drone.base,
      speedMps: drone.settings.speedMps,
      leftS: drone.leftS(nowMs),
      wind: weather.velocity,
    };
    return checkOrder(order, flight, site);
  }

  private refuse(nowMs: number, sortie: Sortie, { mmsi, text }: Objection): void {
    const { journal, history, counts } = this.parts;
    const about = { drone: sortie.drone, ...(mmsi === null ? {} : { mmsi }) };
    if (mmsi !== null && mmsi === sortie.sampling?.mmsi) {
      // The planner never saw this visit: the ship or the battery has changed since the drone arrived.
      journal.notify(nowMs, "warn", `${sortie.drone} must break off from ${mmsi}: ${text}`, about);
      sortie.sampling = null;
    } else {
      counts.unsafeOrders++;
      journal.notify(
        nowMs,
        "warn",
        `The last check stopped a route for ${sortie.drone}${mmsi === null ? "" : ` to ${mmsi}`}: ${text}`,
        about,
      );
      if (mmsi !== null) history.addFailure(nowMs, mmsi);
    }
    sortie.wanted = sortie.wanted.filter((each) => each !== mmsi);
  }

  /**
   * A drone that is out of touch may be anywhere along its last order. Unless the new way home is clear
   * from all of those places, it is safer on that order, which also ends at home.
   */
  private isSafeFromAnywhere(drone: Drone, sortie: Sortie, route: Route): boolean {
    const { site } = this.parts;
    if (site.shape.keepOut.length === 0 || !sortie.order) return true;
    if (!drone.sighting) return false;
    const mayHold = [sortie.order, sortie.orderWithShips ?? sortie.order];
    return mayHold.every((order) => isClearFromAllOf(order, route, drone.base, site));
  }
}
