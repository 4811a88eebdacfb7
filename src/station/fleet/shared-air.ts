import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { type Contact, contactAt, isWorthKeeping, type Turn } from "../../foundation/geo/air-contact.js";
import { distanceM } from "../../foundation/geo/vector.js";
import { MAX_CONTACTS, writeContact } from "../../foundation/protocol/air-traffic.js";
import { stationTopic } from "../../foundation/protocol/topics.js";
import { CrewedAircraft } from "../airspace/crewed-aircraft.js";
import { NeighbourDrones } from "../airspace/neighbour-drones.js";
import { OperatingHours } from "../airspace/operating-hours.js";
import { ZoneWatch } from "../airspace/zone-watch.js";
import type { StationView } from "../contract/view-types.js";
import type { JournalWriter } from "../journal/journal.js";
import { isInForce } from "../site/drawn-shapes.js";
import { sharedLayersM } from "../site/layers.js";
import type { Site } from "../site/site.js";
import type { WeatherReader } from "../site/weather.js";
import type { Drone } from "./drone.js";
import type { FleetReader } from "./fleet.js";
import { freeLayerM } from "./layer-lending.js";
import { awaitsLaunch, isActive, Pads } from "./pads.js";
import type { Sortie } from "./sortie.js";
import { Whereabouts } from "./whereabouts.js";

/** Drones are told of what is this near to one of them: a few minutes of an aircraft's flight, and one of a drone's. */
const TOLD_WITHIN_M = { aircraft: 20_000, drone: 3000 };
/** A launch is put off when it is this near and can't go, and by at least the second figure. */
const PUT_OFF = { withinMs: 4000, leastMs: 6000 };
const AIRCRAFT_WAIT_MS = 20_000;
const EMPTY_REPEATS = 3;
/** A drone that has heard none of this many seconds of messages is not merely unlucky. */
const DEAF_MS = 10_000;

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  weather: WeatherReader;
  fleet: FleetReader;
}

/** The fleet's share of the air: where and when it may fly, and what keeps its drones from each other and from others. */
export class SharedAir {
  readonly zones: ZoneWatch;
  readonly hours: OperatingHours;
  readonly aircraft: CrewedAircraft;
  readonly neighbours: NeighbourDrones;
  private readonly pads: Pads;
  private readonly whereabouts: Whereabouts;
  private layersM: number[];
  /** Those that began under earlier settings. */
  private formerSorties: Sortie[] = [];
  /** How many more times to say that there is nothing. Neither message is retained, and one may be lost. */
  private repeats = { traffic: 0, drones: EMPTY_REPEATS };
  /** Since when a `traffic` message has gone out every second. */
  private speakingSinceMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly needs: Needs,
    nowMs: number,
  ) {
    const { site, clock, journal, weather, fleet } = needs;
    this.zones = new ZoneWatch(site, journal, clock, nowMs, () =>
      fleet.drones.flatMap(({ sortie, base }) => (sortie ? [base] : [])),
    );
    this.hours = new OperatingHours(site.settings, clock);
    this.aircraft = new CrewedAircraft(site);
    this.neighbours = new NeighbourDrones(site.plane, journal, clock);
    this.whereabouts = new Whereabouts(site, clock);
    this.layersM = sharedLayersM(site.settings);
    const ownM = (): number[] => site.settings.drones.flatMap(({ cruiseHeightM }) => cruiseHeightM ?? []);
    this.pads = new Pads(fleet.drones, () => [...new Set([...this.layersM, ...ownM()])], weather, clock, nowMs);
    this.setCurfew(nowMs);
  }

  /** After the settings and the fleet have changed. Every order is written anew. */
  reconfigure(nowMs: number): void {
    const { site, fleet } = this.needs;
    this.formerSorties = fleet.drones.flatMap(({ sortie }) => sortie ?? []);
    if (this.formerSorties.length === 0) site.forgetFormerZones();
    this.layersM = sharedLayersM(site.settings);
    this.hours.reconfigure();
    this.aircraft.reconfigure();
    this.zones.reconfigure(nowMs);
    this.setCurfew(nowMs);
    for (const sortie of this.formerSorties) sortie.revisions.invalidate();
  }

  /** Why this drone must not be in the air. */
  recallReason(nowMs: number, drone: Drone): string | null {
    return this.hours.hold(nowMs) ?? this.zones.baseHold(drone.settings.base);
  }

  /** Why a drone on the ground can't be given a sortie now. */
  launchHold(nowMs: number, drone: Drone): string | null {
    if (isActive(drone)) return null;
    const noLayer = this.freeLayerM(drone) === null ? "Every layer is in use" : null;
    return this.aircraft.launchHold(nowMs, drone.base) ?? noLayer;
  }

  /** Lends the drone a layer for its next sortie, and returns when that may start. */
  prepareLaunch(nowMs: number, drone: Drone, wantedMs: number): number {
    if (drone.airborne) return wantedMs;
    drone.borrowLayer(this.freeLayerM(drone) ?? drone.cruiseHeightM);
    return this.pads.freeMs(nowMs, drone, wantedMs);
  }

  turnOf(drone: Drone): Turn | undefined {
    return this.pads.turnOf(drone);
  }

  /** Before the drones are attended to. Returns whether the zones have changed, and so what can be flown. */
  update(nowMs: number): boolean {
    const { drones } = this.needs.fleet;
    this.aircraft.expire(nowMs);
    this.neighbours.expire(nowMs);
    this.setCurfew(nowMs);
    for (const drone of drones) this.putOffIfBlocked(nowMs, drone);
    if (!drones.some(({ sortie }) => sortie && this.formerSorties.includes(sortie)))
      this.needs.site.forgetFormerZones();
    return this.updateZones(nowMs);
  }

  /** Returns whether the closed zones have changed. */
  updateZones(nowMs: number): boolean {
    if (!this.zones.update(nowMs)) return false;
    for (const { sortie } of this.needs.fleet.drones) sortie?.revisions.invalidate();
    return true;
  }

  /** Tells the drones what to keep clear of, and the neighbours where the drones are. */
  broadcast(nowMs: number): void {
    const { site, journal, clock, fleet } = this.needs;
    const { station, cooperation } = site.settings;
    const active = fleet.drones.filter(isActive);
    const cleared = this.pads.clear(nowMs, ({ base }) => this.aircraft.launchHold(nowMs, base) === null);
    const own = active.map((drone) => ({ ...this.whereabouts.contactOf(nowMs, drone), drone }));
    const flying = own.filter(({ drone }) => !awaitsLaunch(drone) || this.pads.hasClaim(nowMs, drone));
    const others = this.nearest(nowMs, own, [...this.aircraft.low(), ...this.neighbours.all()]);

    const hasNews = others.length > 0 || flying.length > 1 || active.some((drone) => this.turnOf(drone));
    const isDue = this.isDue("traffic", hasNews);
    this.noteDeafness(nowMs, isDue);
    if (isDue) {
      const contacts = [...flying.filter((each) => isWorthKeeping(each, nowMs)), ...others]
        .slice(0, MAX_CONTACTS)
        .map((contact) => writeContact(contact, site.plane, nowMs));
      const payload = { time: clock.write(nowMs), station: station.id, contacts, cleared };
      journal.send({
        name: "traffic",
        urgent: true,
        topic: stationTopic(station.id, "traffic"),
        retain: false,
        payload,
      });
    }
    if (cooperation.neighbours.length > 0 && this.isDue("drones", own.length > 0)) {
      const drones = own.map((each) => ({
        ...writeContact(each, site.plane, nowMs),
        cruiseHeightM: each.drone.cruiseHeightM,
      }));
      const payload = { time: clock.write(nowMs), drones };
      journal.send({
        name: "share/drones",
        urgent: true,
        topic: stationTopic(station.id, "share/drones"),
        retain: false,
        payload,
      });
    }
  }

  view(nowMs: number): Pick<StationView, "keepOut" | "drawnZones" | "aircraft"> {
    const { site, clock } = this.needs;
    const drawnZones = site.drawn.filter((zone) => isInForce(zone, clock.toWall(nowMs)));
    const keepOut = site.closedZones.map(({ name, outline, holes }) => ({ name, outline, holes }));
    return { keepOut, drawnZones, aircraft: this.aircraft.view(nowMs) };
  }

  private isDue(message: "traffic" | "drones", hasNews: boolean): boolean {
    if (!this.needs.journal.linkUp) return false;
    this.repeats[message] = hasNews ? EMPTY_REPEATS : Math.max(-1, this.repeats[message] - 1);
    return this.repeats[message] >= 0;
  }

  /** A broker drops what its ACL doesn't allow, and tells nobody. */
  private noteDeafness(nowMs: number, isSpeaking: boolean): void {
    this.speakingSinceMs = isSpeaking ? Math.min(nowMs, this.speakingSinceMs) : Number.POSITIVE_INFINITY;
    for (const { id, sighting } of this.needs.fleet.drones) {
      if (sighting?.state.hearsTraffic !== false || sighting.trueAtMs - this.speakingSinceMs < DEAF_MS) continue;
      const text = `Drone ${id} gets no traffic messages, so it gives way to nothing. The broker's ACL must allow them.`;
      this.needs.journal.problems.note(nowMs, `deaf ${id}`, text);
    }
  }

  private nearest(nowMs: number, own: readonly Contact[], contacts: readonly Contact[]): Contact[] {
    return contacts
      .filter((contact) => contact.kind === "aircraft" || isWorthKeeping(contact, nowMs))
      .map((contact) => ({
        contact,
        awayM: Math.min(...own.map(({ at }) => distanceM(at, contactAt(contact, nowMs)))),
      }))
      .filter(({ contact, awayM }) => awayM < TOLD_WITHIN_M[contact.kind])
      .sort((a, b) => a.awayM - b.awayM)
      .map(({ contact }) => contact);
  }

  private freeLayerM(drone: Drone): number | null {
    const { fleet, site } = this.needs;
    const users = { active: fleet.drones.filter(isActive), neighbours: this.neighbours.all() };
    return freeLayerM(drone, this.layersM, users, site.settings);
  }

  private setCurfew(nowMs: number): void {
    const homeByMs = this.hours.homeByMs(nowMs);
    for (const drone of this.needs.fleet.drones) drone.setCurfew(homeByMs);
  }

  /** For a controller that goes by `launchAt` alone, and so that the order's times stay true. */
  private putOffIfBlocked(nowMs: number, drone: Drone): void {
    const { fleet, journal } = this.needs;
    const { sortie } = drone;
    if (!sortie || !awaitsLaunch(drone) || sortie.launchMs - nowMs > PUT_OFF.withinMs) return;
    if (sortie.revisions.orderedShips.length === 0 || !fleet.isInTouch(nowMs, drone)) return;
    const wantedMs = Math.max(nowMs, sortie.launchMs);
    const aircraft = this.aircraft.launchHold(nowMs, drone.base);
    const freeMs = this.pads.freeMs(nowMs, drone, aircraft ? nowMs + AIRCRAFT_WAIT_MS : wantedMs);
    if (freeMs < wantedMs + 500) return;
    const text = `The launch of ${drone.id} waits. ${aircraft ?? "Another drone is over its pad, or may be"}`;
    journal.notify(nowMs, sortie.isPutOff ? "debug" : "info", text, { drone: drone.id });
    sortie.putOff(Math.max(freeMs, nowMs + PUT_OFF.leastMs));
  }
}
