import { isoTime } from "../../src/foundation/common/time.js";
import { LocalPlane } from "../../src/foundation/geo/plane.js";
import { advance } from "../../src/foundation/geo/vector.js";
import { settingsFor } from "../../src/sim/aircraft-kinds.js";
import { settingsSchema } from "../../src/station/contract/settings.js";
import { planSorties, replayStop } from "../../src/station/planning/plan.js";
import { Station } from "../../src/station/station.js";

export const BASE = { lat: 54.473, lon: 12.502 };
export const START_MS = Date.parse("2026-05-01T10:00:00Z");
export const plane = new LocalPlane(BASE);
export const ONE_DRONE = [{ id: "d1", base: "b1" }];
export const TWO_DRONES = [...ONE_DRONE, { id: "d2", base: "b1" }];

/** For ideal aircraft, unless `aircraft` is "realistic". */
export function settingsWith({ aircraft = "ideal", ...overrides } = {}) {
  return settingsFor(
    aircraft,
    settingsSchema.parse({ bases: [{ id: "b1", ...BASE }], drones: ONE_DRONE, ...overrides }),
  );
}

const pick = (object, keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));

/** A GeoJSON rectangle from its west, south, east and north edges, in metres from the base. */
export function box(west, south, east, north) {
  const corners = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  const places = corners.map(([x, y]) => plane.toLatLon({ x, y }));
  return { type: "Polygon", coordinates: [places.map(({ lat, lon }) => [lon, lat])] };
}

/**
 * A station with its real planner, ships that sail straight, and drones played by hand: each second a drone
 * sends whatever is in `drones[id]`, and acknowledges its orders if that says `answers`.
 */
export class Rig {
  nowMs = START_MS;
  ships = new Map();
  drones = {};
  stored = [];
  sent = [];
  notices = [];
  alarms = [];
  requests = [];
  diskError = null;
  stopFileError = null;
  keptStops = undefined;
  solverWorks = true;
  hasWindSensor = false;
  planEveryS = 1;
  eachSecond = [];
  #pending = [];

  constructor(overrides = {}) {
    this.settings = settingsWith(overrides);
    for (const { id } of this.settings.drones) {
      this.drones[id] = { status: "ready", x: 0, y: 0, enduranceS: 2400, answers: true, speaks: true, clockMs: 0 };
    }
    this.start();
  }

  start(memory) {
    const ports = {
      commit: (records) => {
        if (this.diskError) throw new Error(this.diskError);
        this.stored.push(...records);
      },
      keepStops: (stops) => {
        if (this.stopFileError) throw new Error(this.stopFileError);
        this.keptStops = stops ?? undefined;
      },
      publish: (message) => {
        this.sent.push(message);
        if (message.name === "order") this.#pending.push(() => this.#answer(message));
      },
      solve: (request) => {
        this.requests.push(request);
        const answer = this.solverWorks ? planSorties(request, replayStop(request)) : null;
        this.#pending.push(() => this.handle({ kind: "planned", requestId: request.id, answer }));
      },
      notify: (notice) => this.notices.push(notice),
      alarm: (_key, message) => this.alarms.push(message),
    };
    this.station = new Station({
      settings: this.settings,
      hasWindSensor: this.hasWindSensor,
      memory,
      nowMs: this.nowMs,
      seed: 1,
      ports,
    });
    this.handle({ kind: "link", up: true });
  }

  /** A new station on what the last one stored, with these sections of the config changed. */
  restart(overrides) {
    if (overrides) this.settings = { ...this.settings, ...pick(settingsWith(overrides), Object.keys(overrides)) };
    const sorties = [...new Map(this.records("sortie").map((sortie) => [sortie.orderId, sortie])).values()];
    const lastOrder = ({ orderId }) => this.records("order").findLast((order) => order.orderId === orderId);
    this.start({
      sortieCount: sorties.length,
      planCount: this.records("plan").length,
      controls: this.records("controls").at(-1) ?? null,
      unstoredStops: this.keptStops,
      wind: this.stored.findLast(({ kind }) => kind === "wind")?.wind ?? null,
      sorties,
      openSorties: sorties.filter(({ closedAt }) => !closedAt).map((sortie) => ({ sortie, order: lastOrder(sortie) })),
      inspections: this.records("inspection"),
      unalerted: this.records("inspection").filter(
        (each) => each.verdict === "suspect" && !this.records("alerted").some(({ inspection }) => inspection === each),
      ),
      alarms: [...new Map(this.records("alarm").map((alarm) => [alarm.id, alarm])).values()].filter(
        (alarm) => !alarm.endedAt || !alarm.acknowledgedAt,
      ),
      notices: this.records("notice"),
      ships: this.records("ship"),
      shared: this.stored.filter(({ kind }) => kind === "shared").map(({ inspection }) => inspection),
    });
  }

  handle(event) {
    this.station.handle(this.nowMs, event);
    this.#settle();
  }

  command(command) {
    const outcome = this.station.command(this.nowMs, command, "test");
    this.#settle();
    return outcome;
  }

  say(drone, name, payload) {
    this.handle({ kind: "drone", drone, message: { name, payload } });
  }

  result(drone, mmsi, fields = {}) {
    const orderId = this.lastOrder(drone)?.orderId ?? "none";
    const resultId = `r${this.nowMs}-${mmsi}`;
    const result = {
      resultId,
      orderId,
      mmsi,
      time: isoTime(this.nowMs),
      outcome: "sampled",
      so2Ppb: 5,
      co2Ppm: 50,
      ...fields,
    };
    this.say(drone, "result", result);
    return result;
  }

  addShip(mmsi, x, y, fields = {}) {
    const { particulars, ...rest } = fields;
    this.ships.set(mmsi, { x, y, sogKn: 12, cogDeg: 90, aisClass: "A", speaks: true, ...rest });
    if (particulars)
      this.handle({ kind: "report", report: { kind: "static", timeMs: this.nowMs, mmsi, ...particulars } });
  }

  reportShip(mmsi) {
    const { sogKn, cogDeg, headingDeg = null, aisClass, ...ship } = this.ships.get(mmsi);
    const unknown = { headingDeg, turnDegPerMin: null, navStatus: 0, second: null, coarse: false };
    const report = {
      kind: "position",
      timeMs: this.nowMs,
      mmsi,
      ...plane.toLatLon(ship),
      sogKn,
      cogDeg,
      aisClass,
      ...unknown,
    };
    this.handle({ kind: "report", report });
  }

  wind(speedMps, fromDeg = 0) {
    this.handle({ kind: "report", report: { kind: "wind", timeMs: this.nowMs, speedMps, fromDeg } });
  }

  run(seconds) {
    for (let second = 0; second < seconds; second++) {
      this.nowMs += 1000;
      for (const [mmsi, ship] of this.ships) {
        Object.assign(ship, advance(ship, plane.toVelocity(plane.toLatLon(ship), ship.sogKn, ship.cogDeg), 1));
        if (ship.speaks) this.reportShip(mmsi);
      }
      for (const [id, { x, y, answers, speaks, clockMs, ...state }] of Object.entries(this.drones)) {
        if (speaks)
          this.say(id, "state", { time: isoTime(this.nowMs + clockMs), ...plane.toLatLon({ x, y }), ...state });
      }
      for (const step of this.eachSecond) step();
      if ((this.nowMs / 1000) % this.planEveryS < 1) this.handle({ kind: "replan" });
      this.handle({ kind: "tick" });
    }
  }

  /** Runs until a drone has an order, puts it in the air, and returns that order. */
  launch() {
    this.run(2);
    const { drone, payload } = this.sent.find(({ name }) => name === "order");
    this.drones[drone].status = "flying";
    this.run(1);
    return { drone, other: drone === "d1" ? "d2" : "d1", order: payload };
  }

  records(kind) {
    return this.stored.filter((record) => record.kind === kind).map((record) => record[kind] ?? record);
  }

  published(name, drone) {
    return this.sent
      .filter((each) => each.name === name && (!drone || each.drone === drone))
      .map(({ payload }) => payload);
  }

  lastOrder(drone = "d1") {
    return this.published("order", drone).at(-1);
  }

  orderedShips(drone = "d1") {
    return this.lastOrder(drone)?.visits.map(({ mmsi }) => mmsi);
  }

  view() {
    return this.station.view(this.nowMs);
  }

  ship(mmsi) {
    return this.view().ships.find((ship) => ship.mmsi === mmsi);
  }

  #answer({ drone, payload: { orderId, revision, visits } }) {
    const { answers } = this.drones[drone];
    const reason = typeof answers === "string" && visits.length > 0 ? answers : undefined;
    if (answers) this.say(drone, "ack", { orderId, revision, accepted: !reason, reason });
  }

  #settle() {
    while (this.#pending.length > 0) this.#pending.shift()();
  }
}
