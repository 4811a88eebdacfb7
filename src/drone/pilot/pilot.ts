import { roundTo } from "../../foundation/common/numbers.js";
import { type ClockReader, SteadyClock } from "../../foundation/common/steady-clock.js";
import { LocalPlane } from "../../foundation/geo/plane.js";
import { type Vector, ZERO } from "../../foundation/geo/vector.js";
import { describeCause } from "../../foundation/protocol/evidence.js";
import { ackSchema, type Order, orderSchema, type State } from "../../foundation/protocol/messages.js";
import { AirPicture } from "./air-picture.js";
import { amended, type FlightMemory } from "./flight-memory.js";
import { GasLog } from "./gas-log.js";
import { HeightReckoner } from "./height-reckoner.js";
import type { Air } from "./intercept.js";
import { IDLE, LAUNCH_WINDOW_MS, Mission, type Outlook, shortfall, takesCommands } from "./mission.js";
import { DEFAULT_HEIGHT_M, type Route, routeOf } from "./mission-legs.js";
import { OrderBook, type Refusal } from "./order-book.js";
import { Reporter } from "./reporter.js";
import { RouteFollower, type VisitEnd } from "./route-follower.js";
import { shortcomings } from "./shortcomings.js";
import type { FinishedVisit, Guidance, PilotSettings, Situation } from "./types.js";
import { MAX_UNCONFIRMED } from "./unconfirmed-results.js";
import { readAirspace, Zones } from "./zones.js";

const UNHEARD: Situation = { position: ZERO, airborne: false, enduranceS: 0, condition: "fault" };
/** As much of an invalid order as an answer needs. */
const namedSchema = ackSchema.pick({ orderId: true }).extend({ revision: ackSchema.shape.revision.catch(0) });

/**
 * The drone's half of the protocol, and its guidance. It reads no clock and moves nothing: the caller gives
 * it the time and the aircraft's situation, flies `guidance`, and sends what `reporter` has collected.
 */
export class Pilot {
  private readonly steady = new SteadyClock();
  /** Every time that the pilot is given, or gives, is steady. Only its messages bear the wall clock's. */
  readonly clock: ClockReader = this.steady;
  readonly plane: LocalPlane;
  readonly reporter: Reporter;
  guidance: Guidance = IDLE;
  /** For the caller to keep, and give to `remember` after a restart. */
  memory: FlightMemory = {};
  private situation = UNHEARD;
  private sortie?: Mission;
  private readonly picture: AirPicture;
  private zones: Zones;
  private zonesText = "";
  private linkLostMs?: number;
  private finished: FinishedVisit[] = [];
  private readonly height = new HeightReckoner();
  private readonly gas?: GasLog;
  private readonly book = new OrderBook();

  /** `note` is told of each decision that an operator would ask about. */
  constructor(
    private readonly settings: PilotSettings,
    private readonly note: (text: string) => void = () => {},
  ) {
    this.plane = new LocalPlane(settings.base);
    this.reporter = new Reporter(settings, this.clock);
    this.zones = new Zones(this.plane);
    this.picture = new AirPicture(settings.id, this.plane, this.clock);
    this.gas = settings.sniffer && new GasLog(settings.sniffer, this.plane);
  }

  get status(): State["status"] {
    if (!takesCommands(this.situation)) return "fault";
    if (!this.sortie || this.sortie.phase === "waiting")
      return this.situation.condition === "ready" ? "ready" : "servicing";
    const { flight } = this.sortie;
    if (flight.sampling) return "sampling";
    return flight.leg ? "flying" : "returning";
  }

  /** The ship that the drone is flying to or sampling. */
  get mmsi(): number | undefined {
    return this.sortie?.flight.leg?.mmsi;
  }

  /** It is steering by the gas. */
  get isSearching(): boolean {
    return this.sortie?.flight.alongside?.searching !== undefined;
  }

  get orderId(): string | undefined {
    return this.sortie?.order?.orderId;
  }

  /** The wind that the pilot reckons with, and the airspeed that it asks for, whatever the aircraft has managed so far. */
  get air(): Air {
    return { speedMps: this.settings.speedMps, wind: this.situation.wind ?? this.sortie?.flight.route.wind ?? ZERO };
  }

  /** Where the aircraft would land. */
  get home(): Vector {
    return this.sortie?.flight.route.home ?? ZERO;
  }

  /** The guidance holds until then, or until the aircraft reaches its point. */
  get wakeMs(): number {
    return this.sortie?.wakeMs ?? Number.POSITIVE_INFINITY;
  }

  remember(memory: FlightMemory): void {
    this.memory = memory;
    if (memory.airspace) this.receiveAirspace(memory.airspace);
  }

  /** A sniffed visit comes only once the cells have recovered, unless `atOnce`. */
  takeFinished(atOnce = false): FinishedVisit[] {
    if (atOnce) this.finished.push(...(this.gas?.release(Number.POSITIVE_INFINITY) ?? []));
    return this.finished.splice(0);
  }

  /** What is known of a sniffed visit before the cells have recovered, in case the rest never comes. */
  takeDraft(): FinishedVisit | undefined {
    return this.gas?.takeDraft();
  }

  update(nowMs: number, situation = this.situation): void {
    this.situation = situation;
    this.height.update(nowMs, situation, this.guidance);
    this.sniff(nowMs);
    if (situation.airborne) this.sortie ??= this.open(this.routeWithNoOrder(), nowMs);
    this.guidance = this.sortie?.guide(this.outlook(nowMs)) ?? IDLE;
    // Only a sortie that was flown is closed: a higher revision may yet launch one that was dropped.
    if (this.sortie?.phase === "landed" && this.orderId) this.book.close(this.orderId);
    if (this.sortie?.phase === "landed" || this.sortie?.phase === "dropped") this.sortie = undefined;
    this.updateMemory();

    if (situation === UNHEARD || !this.reporter.isStateDue(nowMs, this.status)) return;
    const order = this.sortie?.order;
    const search = this.sortie?.flight.alongside?.searching;
    this.reporter.state(nowMs, {
      status: this.status,
      ...this.plane.toLatLon(situation.position),
      ...(situation.heightM !== undefined && { heightM: roundTo(situation.heightM, 1) }),
      enduranceS: Math.max(0, Math.floor(situation.enduranceS * 10) / 10),
      ...(order && { orderId: order.orderId, revision: order.revision }),
      ...(this.mmsi && { mmsi: this.mmsi }),
      ...(this.sortie?.phase === "launching" && { onGround: true }),
      ...shortcomings(situation, this.settings),
      keepsClear: true,
      ...(this.sortie && { hearsTraffic: this.picture.isFresh(nowMs) }),
      ...(search && { search }),
    });
  }

  /** Answers an order. Call `update` first, so that it is judged by the aircraft as it is now. */
  receiveOrder(nowMs: number, payload: unknown): void {
    const { data: order, error } = orderSchema.safeParse(payload);
    if (!order) {
      const [{ path, message }] = error.issues;
      this.note(`Refused an order as invalid: ${path.join(".") || "payload"}: ${message}`);
      const named = namedSchema.safeParse(payload);
      if (named.success) this.reporter.ack({ ...named.data, accepted: false, reason: "invalid" });
      return;
    }
    const { orderId, revision } = order;
    const screened = this.book.screen(order, (nowMs - this.clock.read(order.expiresAt)) / 1000);
    const verdict = screened === "new" ? this.consider(nowMs, order) : screened;
    if (typeof verdict === "object") {
      this.note(`Refused order ${orderId} revision ${revision} as ${verdict.reason}: ${verdict.detail}`);
      this.reporter.ack({ orderId, revision, accepted: false, reason: verdict.reason });
      return;
    }
    this.reporter.ack({ orderId, revision, accepted: true });
    this.update(nowMs);
  }

  /** Whether it was a valid `airspace` message. */
  receiveAirspace(payload: unknown): boolean {
    const data = readAirspace(payload, this.memory.airspace, this.note);
    if (!data) return false;
    // It comes again with every connection, and laying out the zones is costly.
    const text = JSON.stringify(data);
    if (text !== this.zonesText) this.zones = new Zones(this.plane, data);
    this.zonesText = text;
    this.memory = amended(this.memory, { airspace: data });
    return true;
  }

  /** Whether it was a valid `traffic` message. */
  receiveTraffic(nowMs: number, payload: unknown): boolean {
    return this.picture.hear(nowMs, payload);
  }

  /** `up` is whether the station can be reached, from `sinceMs` on. `speaking` is whether messages can still be sent. */
  setLink(sinceMs: number, up: boolean, speaking = up): void {
    if (up === (this.linkLostMs === undefined) && speaking === this.reporter.linkUp) return;
    this.linkLostMs = up ? undefined : (this.linkLostMs ?? sinceMs);
    this.reporter.setLink(speaking);
  }

  /** Drops the launch, or the remaining visits. */
  abandon(nowMs: number, why: string): void {
    this.sortie?.abandon(this.outlook(nowMs), why);
    this.update(nowMs);
  }

  /** The aircraft stands still, although its point is elsewhere. */
  noteStall(nowMs: number): void {
    this.note(`The aircraft is not moving towards ${this.mmsi ? `ship ${this.mmsi}` : "home"}`);
    this.sortie?.flight.giveUp({ timeMs: nowMs, position: this.situation.position });
    this.update(nowMs);
  }

  /** The wall clock has stepped. A dwell keeps its length, and a ship its place. */
  noteClockStep(byMs: number): void {
    this.steady.noteStep(byMs);
    this.reporter.startAfresh();
  }

  private sniff(timeMs: number): void {
    const { sample, position, airborne } = this.situation;
    // The air on the ground, among people and vehicles, is no background for the air at sea.
    if (sample && airborne)
      this.gas?.add(sample, { timeMs, position, heightM: this.height.heightM }, this.sortie?.flight.sampling ?? false);
    this.finished.push(...(this.gas?.release(timeMs) ?? []));
  }

  private consider(nowMs: number, order: Order): Refusal | "accepted" {
    const { sortie } = this;
    const same = sortie?.order?.orderId === order.orderId;
    // A straggler from a sortie that was cancelled must not disturb the next.
    if (sortie && !same && order.visits.length === 0 && this.book.knows(order.orderId)) return "accepted";

    const route = routeOf(order, this.plane, this.zones, this.clock);
    if (same) sortie.flight.dropFlown(route, nowMs);
    const launchMs = Math.max(nowMs, this.clock.read(order.launchAt));
    const refusal = route.legs.length > 0 ? this.objection(nowMs, order, route, launchMs) : undefined;
    if (refusal) {
      this.book.refuse(order, refusal);
      return refusal;
    }
    this.book.accept(order);
    const { lat, lon } = order.home;
    this.memory = amended(this.memory, { home: { lat, lon }, cruiseHeightM: route.cruiseHeightM, turn: route.turn });
    if (sortie) {
      sortie.flight.revise(route, { timeMs: nowMs, position: this.situation.position });
      if (sortie.order && !same) this.book.close(sortie.order.orderId);
      sortie.order = order;
      if (sortie.phase === "waiting") sortie.launchMs = launchMs;
    } else {
      this.sortie = this.open(route, launchMs);
      this.sortie.order = order;
    }
    return "accepted";
  }

  /** Why the visits of this order can't be flown, if they can't. */
  private objection(nowMs: number, order: Order, route: Route, launchMs: number): Refusal | undefined {
    const unable = (detail: string): Refusal => ({ reason: "unable", detail });
    const { sortie, situation } = this;
    const launched = sortie !== undefined && sortie.phase !== "waiting";
    if (sortie?.order && sortie.order.orderId !== order.orderId) {
      if (launched) return unable(`it is flying order ${sortie.order.orderId}`);
      if (this.clock.read(order.issuedAt) < this.clock.read(sortie.order.issuedAt)) {
        return { reason: "outdated", detail: `order ${sortie.order.orderId} was issued later` };
      }
    }
    if (!takesCommands(situation)) return unable("the aircraft is not taking commands");
    if (situation.mustReturn) return unable(situation.mustReturn);
    if (sortie?.flight.landing) return unable("it is landing");
    if (this.reporter.unconfirmed.size >= MAX_UNCONFIRMED) return unable(`${MAX_UNCONFIRMED} results await a receipt`);

    const servicing = !launched && situation.condition === "servicing";
    const readyMs = nowMs + (servicing ? (situation.readyInS ?? 0) * 1000 : 0);
    if (readyMs > launchMs + LAUNCH_WINDOW_MS) return unable("it will still be in servicing");
    const enduranceS = servicing ? (situation.ability ?? this.settings).enduranceS : situation.enduranceS;
    const start = {
      ...this.outlook(launched ? nowMs : Math.max(launchMs, readyMs)),
      situation: { ...situation, enduranceS },
    };
    const lacking = shortfall(start, route, sortie?.flight.dwellSinceMs(route));
    return lacking ? unable(lacking) : undefined;
  }

  private outlook(nowMs: number): Outlook {
    const settings = this.situation.ability ? { ...this.settings, ...this.situation.ability } : this.settings;
    const { situation, zones, gas, linkLostMs } = this;
    const lost = linkLostMs !== undefined && (nowMs - linkLostMs < settings.linkLossS * 1000 ? "down" : "lost");
    return { nowMs, settings, situation, zones, gas, heightM: this.height.heightM, link: lost || "up" };
  }

  private updateMemory(): void {
    const { memory, situation, orderId } = this;
    if (situation.airborne && orderId && orderId !== memory.flownOrderId)
      this.memory = amended(memory, { flownOrderId: orderId });
    // An aircraft that has not been heard yet reads as a fault on the ground, and may be in the air.
    if (this.sortie || !takesCommands(situation)) return;
    if (memory.home) this.memory = amended(memory, { home: undefined });
    // After a restart, a late revision must not launch the sortie again.
    if (memory.flownOrderId && !this.book.knows(memory.flownOrderId)) this.book.close(memory.flownOrderId);
  }

  private routeWithNoOrder(): Route {
    const { home, turn, cruiseHeightM = DEFAULT_HEIGHT_M } = this.memory;
    return { home: home ? this.plane.toPlane(home) : ZERO, turn, cruiseHeightM, wind: ZERO, legs: [], homeVia: [] };
  }

  private open(route: Route, launchMs: number): Mission {
    const onVisitEnd = ({ path: moments, notes, ...end }: VisitEnd): void => {
      const { orderId, gas } = this;
      if (end.cause) this.note(`Broke off from ship ${end.mmsi}: ${describeCause(end.cause)}`);
      if (!orderId) return;
      const path = moments.map(({ timeMs, position }) => ({ timeMs, ...this.plane.toLatLon(position) }));
      const isSniffed = path.length > 1 && (notes.alongside || !this.settings.hasSensor);
      const visit = { ...end, orderId, path };
      this.finished.push(...(gas && isSniffed ? gas.hold(visit, notes) : [visit]));
    };
    return new Mission(new RouteFollower(route, onVisitEnd), launchMs, this.picture, this.note);
  }
}
