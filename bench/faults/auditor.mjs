// The protocol's rules, which must hold whatever goes wrong. They are judged from the messages, from what the drones really do
// and from the database file, and import nothing from the product.
import Sqlite from "better-sqlite3";

export class Auditor {
  /** The first breach of each rule. */
  violations = new Map();
  /** Each revision as it first went out, by order id and revision. */
  published = new Map();
  highestRevision = new Map();
  results = new Map();
  alerted = new Set();
  paused = false;
  lastShipOrderedMs = -Infinity;

  constructor(world, databasePath) {
    this.world = world;
    this.database = new Sqlite(databasePath, { readonly: true });
    this.statements = new Map();
    this.drones = new Map(world.settings.drones.map((settings) => [settings.id, { settings, orderIds: [] }]));
    this.stationListening();
  }

  close() {
    this.database.close();
  }

  breach(rule, detail) {
    if (this.violations.has(rule)) return;
    this.violations.set(rule, `at ${this.world.elapsedS.toFixed(1)} s, ${detail}`);
    this.world.trace(`BREACH of "${rule}": ${detail}`);
  }

  query(sql, ...parameters) {
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql));
    return this.statements.get(sql).all(...parameters);
  }

  // What the station has been told. A drone's ships may pass to another once the station has listened for
  // `droneSilentS` and had no fresh state from it, or no confirmation of any order.

  stationListening() {
    for (const drone of this.drones.values()) {
      Object.assign(drone, { heardMs: this.world.nowMs, stateMs: -Infinity, unansweredMs: undefined });
    }
  }

  beforeStationEvent(event, stationClockMs, connected) {
    const { nowMs, settings } = this.world;
    if (event.kind === "drone") this.stationHears(this.drones.get(event.drone), event.message, stationClockMs);
    if (!connected) return;
    for (const drone of this.drones.values()) {
      const quietMs = nowMs - Math.min(drone.heardMs, drone.unansweredMs ?? nowMs);
      if (quietMs > settings.safety.droneSilentS * 1000) drone.writtenOff = drone.lastSent;
    }
  }

  stationHears(drone, { name, payload }, stationClockMs) {
    const { nowMs, settings } = this.world;
    if (name === "state") {
      const timeMs = Date.parse(payload.time);
      if (Math.abs(timeMs - stationClockMs) > settings.safety.maxClockSkewS * 1000 || timeMs < drone.stateMs) return;
      Object.assign(drone, { heardMs: nowMs, stateMs: timeMs });
    }
    const confirms = (name === "state" || payload.accepted) && payload.orderId === drone.lastSent?.orderId;
    if (!confirms || !(payload.revision > drone.confirmedRevision)) return;
    drone.confirmedRevision = payload.revision;
    drone.unansweredMs = payload.revision < drone.lastSent.revision ? nowMs : undefined;
  }

  /** A permit may take effect although the station dies before it answers. */
  beforeCommand({ name, drone }) {
    this.before = { paused: this.paused, grounded: this.drones.get(drone)?.grounded };
    if (name === "resume") this.paused = false;
    if (name === "unground") this.drones.get(drone).grounded = false;
  }

  commandAnswered({ name, drone }, { accepted, failed }) {
    if (name === "resume" && !accepted) this.paused = this.before.paused;
    if (name === "unground" && !accepted) this.drones.get(drone).grounded = this.before.grounded;
    if (!accepted && !failed) return;
    if (name === "pause" || (name === "recall" && !drone)) this.paused = true;
    if (name === "ground") this.drones.get(drone).grounded = true;
  }

  // What the station says and stores.

  orderPublished(id, order, stationClockMs) {
    const drone = this.drones.get(id);
    const { orderId, revision } = order;
    const [name, text] = [`${orderId} revision ${revision}`, JSON.stringify(order)];
    const earlier = this.published.get(name);
    // An order to come home may go out unstored, and so be written again after a restart.
    const isComeHome = order.visits.length === 0;
    const isSame = earlier?.text === text || (isComeHome && earlier?.ships.length === 0);
    if (earlier && (!isSame || earlier.id !== id)) this.breach("no revision has two contents", name);
    const [stored] = this.query("SELECT payload FROM orders WHERE order_id = ? AND revision = ?", orderId, revision);
    if (!isComeHome && stored?.payload !== text) this.breach("nothing is published that isn't stored", name);
    if (
      (!isComeHome && revision < this.highestRevision.get(orderId)) ||
      Date.parse(order.expiresAt) <= stationClockMs
    ) {
      this.breach("no stale order goes out", name);
    }
    if (!drone.orderIds.includes(orderId)) this.sortieOpened(id, drone, order);
    if (!isComeHome && orderId !== drone.orderIds.at(-1))
      this.breach("no drone has two live orders", `${name} came after a newer id`);
    if (earlier) return;

    const sent = {
      id,
      text,
      orderId,
      revision,
      serial: this.published.size,
      ships: order.visits.map(({ mmsi }) => mmsi),
    };
    this.published.set(name, sent);
    this.highestRevision.set(orderId, Math.max(revision, this.highestRevision.get(orderId) ?? 0));
    if (sent.ships.length > 0) this.lastShipOrderedMs = this.world.nowMs;
    drone.lastSent = sent;
    drone.unansweredMs ??= this.world.nowMs;
    this.checkShips(id, sent.ships, `${name} is sent`);
  }

  sortieOpened(id, drone, { orderId, visits }) {
    drone.orderIds.push(orderId);
    drone.confirmedRevision = 0;
    if (visits.length === 0) return;
    if (drone.state?.orderId) {
      this.breach("no drone has two live orders", `${id} is sent ${orderId} while it has ${drone.state.orderId}`);
    }
    if (this.paused || drone.grounded) this.breach("the operator is obeyed", `${orderId} launches ${id}`);
  }

  sortiesStored() {
    const sql = "SELECT drone FROM sorties WHERE closed_at IS NULL GROUP BY drone HAVING count(*) > 1";
    for (const { drone } of this.query(sql)) this.breach("no drone has two live orders", `two are stored for ${drone}`);
  }

  receiptPublished(id, resultId) {
    if (!this.isStoredOnce(id, this.results.get(resultId)?.result)) {
      this.breach("no confirmed result is lost", `${resultId} is confirmed, and not stored as it was sent`);
    }
  }

  isStoredOnce(id, { resultId, mmsi, outcome, so2Ppb = null } = {}) {
    const rows = this.query("SELECT * FROM inspections WHERE result_id = ? AND drone = ?", resultId ?? "", id);
    return rows.length === 1 && rows[0].mmsi === mmsi && rows[0].outcome === outcome && rows[0].so2_ppb === so2Ppb;
  }

  // What the drones really do.

  droneSaid(id, name, payload) {
    const drone = this.drones.get(id);
    const order = this.published.get(`${payload.orderId} revision ${payload.revision}`);
    if (name === "state") {
      const next = order?.ships.indexOf(payload.mmsi) ?? -1;
      Object.assign(drone, { state: payload, flying: order, ships: next < 0 ? [] : order.ships.slice(next) });
      if (!this.isWrittenOff(drone)) this.checkShips(id, drone.ships, `${id} flies revision ${payload.revision}`);
    }
    // Until its next state shows what it has gained, a drone that accepts a revision is known to have lost ships.
    if (name === "ack" && payload.accepted && order?.serial > drone.flying?.serial) {
      drone.ships = drone.ships.filter((mmsi) => order.ships.includes(mmsi));
    }
  }

  visitFinished(id, mmsi) {
    const drone = this.drones.get(id);
    drone.ships = drone.ships?.filter((each) => each !== mmsi);
  }

  resultMade(id, result) {
    this.results.set(result.resultId, { id, result });
  }

  alertPublished({ resultId }) {
    this.alerted.add(resultId);
  }

  controllerRestarted(id) {
    Object.assign(this.drones.get(id), { state: undefined, ships: [] });
  }

  isWrittenOff({ flying, writtenOff }) {
    return flying?.serial <= writtenOff?.serial;
  }

  checkShips(id, ships, occasion) {
    for (const [otherId, other] of this.drones) {
      const shared = otherId !== id && !this.isWrittenOff(other) && ships.find((mmsi) => other.ships?.includes(mmsi));
      if (!shared) continue;
      const { orderId, revision } = other.flying;
      this.breach("no ship has two drones", `${occasion} with ${shared}, which ${orderId} revision ${revision} has`);
    }
  }

  droneFlew({ id, position: { lat, lon } }) {
    for (const { outline } of this.world.settings.safety.keepOut) {
      if (isInside(outline, lat, lon)) this.breach("no drone enters a zone", `${id} is at ${lat},${lon}`);
    }
  }

  // Once the faults have been over for a while, and the drones have been recalled and have landed.

  checkRecovery(resumedMs) {
    if (this.lastShipOrderedMs < resumedMs) this.breach("the station recovers", "no ship was ordered in the calm");
    const { drones, settings } = this.world;
    for (const { order_id, drone } of this.query("SELECT order_id, drone FROM sorties WHERE closed_at IS NULL")) {
      // A drone whose clock stays wrong is never heard to land.
      const { clockErrorMs, aircraft } = drones.find(({ id }) => id === drone);
      const isHeard = Math.abs(clockErrorMs) <= settings.safety.maxClockSkewS * 1000 && !aircraft.flight?.ditched;
      if (isHeard) this.breach("the station recovers", `${order_id} is still open`);
    }
    for (const { result_id } of this.query("SELECT result_id FROM inspections WHERE verdict = 'suspect'")) {
      if (!this.alerted.has(result_id)) this.breach("every suspect is alerted", result_id);
    }
    const [{ stored }] = this.query("SELECT count(*) AS stored FROM inspections");
    const whole = [...this.results.values()].every(({ id, result }) => this.isStoredOnce(id, result));
    if (stored !== this.results.size || !whole) {
      this.breach("every result is stored once", `the drones made ${this.results.size}, and ${stored} are stored`);
    }
  }
}

/** For a convex outline. */
function isInside(outline, lat, lon) {
  const eastDeg = (corner) => ((corner.lon - lon + 540) % 360) - 180;
  const sides = outline.map((from, index) => {
    const to = outline[(index + 1) % outline.length];
    return Math.sign(eastDeg(from) * (to.lat - lat) - eastDeg(to) * (from.lat - lat));
  });
  return sides.every((side) => side === sides[0]);
}
