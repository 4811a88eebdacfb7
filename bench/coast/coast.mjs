// A row of production stations along a straight coast, with overlapping areas and one broker between them.
import { Random } from "../../dist/foundation/common/random.js";
import { ReplaySession } from "../../dist/sim/replay.js";
import { parseIncoming, subscriptionsOf } from "../../dist/station/contract/incoming.js";
import { settingsSchema } from "../../dist/station/contract/settings.js";

const START_MS = Date.parse("2030-03-01T08:00:00Z");
/** The coast is the equator, where a degree is about this long in both directions. */
const DEGREE_M = 111_320;
const KNOT_MPS = 1852 / 3600;
const SPACING_M = 16_000;
const AREA_RADIUS_KM = 12;
const RECEIVER_RANGE_M = 24_000;
const SHIPS_PER_STATION = 3;
const REPORT_EVERY_S = 20;
const PLAN_EVERY_S = 60;

/**
 * Runs the coast, and returns each station's message counts and every inspection. Without `cooperate`, stations have
 * no neighbours. A message takes a second to arrive, so two stations can claim one ship at once.
 */
export function simulateCoast({ stationCount, hours, seed = 1, cooperate = true }) {
  const inspections = [];
  const subscribers = new Map();
  let inTransit = [];
  const stations = Array.from({ length: stationCount }, (_, index) => {
    const settings = settingsOf(
      index,
      cooperate ? [index - 1, index + 1].filter((each) => each >= 0 && each < stationCount) : [],
    );
    const station = { settings, eastM: index * SPACING_M, sent: 0, received: 0, receivedBytes: 0 };
    const ports = {
      publish: ({ name, topic, payload }) => {
        if (!name.startsWith("share/")) return;
        station.sent++;
        inTransit.push({ topic, text: JSON.stringify(payload) });
      },
      commit: (records) => {
        for (const { inspection } of records.filter(({ kind }) => kind === "inspection")) {
          if (inspection.outcome === "sampled") inspections.push({ ...inspection, station: settings.station.id });
        }
      },
    };
    const schedule = (timeMs) => (timeMs / 1000) % PLAN_EVERY_S === 0;
    station.session = new ReplaySession({ settings, startMs: START_MS, seed: seed + index, schedule, ports });
    for (const topic of subscriptionsOf(settings)) subscribers.set(topic, [...(subscribers.get(topic) ?? []), station]);
    return station;
  });

  const ships = drawShips(new Random(seed), stationCount, hours);
  const passedAStation = new Set();
  for (let second = 0; second <= hours * 3600; second++) {
    const arriving = inTransit;
    inTransit = [];
    for (const { topic, text } of arriving) {
      for (const station of subscribers.get(topic) ?? []) {
        station.received++;
        station.receivedBytes += text.length;
        station.session.deliver(parseIncoming(station.settings, topic, text, false));
      }
    }
    for (const ship of ships.filter(({ mmsi }) => (mmsi + second) % REPORT_EVERY_S === 0)) {
      const eastM = ship.startM + ship.eastMps * second;
      for (const station of stations.filter((each) => Math.abs(each.eastM - eastM) < RECEIVER_RANGE_M)) {
        station.session.feed(reportOf(ship, eastM, START_MS + second * 1000));
        if ((ship.startM - station.eastM) * (eastM - station.eastM) < 0) passedAStation.add(ship.mmsi);
      }
    }
    for (const { session } of stations) session.advanceTo(START_MS + second * 1000);
  }
  return { ...countChecks(inspections, passedAStation), ...countMessages(stations, hours) };
}

function settingsOf(index, neighbours) {
  return settingsSchema.parse({
    station: { id: `s${index}` },
    bases: [{ id: "b1", lat: 0, lon: (index * SPACING_M) / DEGREE_M }],
    area: { radiusKm: AREA_RADIUS_KM },
    drones: [{ id: "d1", base: "b1" }],
    inspection: { shipTypes: "any", priority: "equal" },
    cooperation: { neighbours: neighbours.map((each) => `s${each}`) },
  });
}

/** Evenly spread in both directions, and far enough beyond both ends that they keep coming. */
function drawShips(random, stationCount, hours) {
  const beyondM = RECEIVER_RANGE_M + hours * 3600 * 19 * KNOT_MPS;
  const count = Math.round(SHIPS_PER_STATION * (stationCount + (2 * beyondM) / SPACING_M));
  return Array.from({ length: count }, (_, index) => ({
    mmsi: 280_000_001 + index,
    startM: ((index + random.next()) * SPACING_M) / SHIPS_PER_STATION - beyondM,
    northM: random.between(2000, 7000),
    eastMps: (index % 2 === 0 ? 1 : -1) * random.between(11, 19) * KNOT_MPS,
  }));
}

function reportOf({ mmsi, northM, eastMps }, eastM, timeMs) {
  const cogDeg = eastMps > 0 ? 90 : 270;
  const motion = { sogKn: Math.abs(eastMps) / KNOT_MPS, cogDeg, headingDeg: cogDeg, turnDegPerMin: 0, navStatus: 0 };
  const fix = { lat: northM / DEGREE_M, lon: eastM / DEGREE_M, second: (timeMs / 1000) % 60, coarse: false };
  return { kind: "position", timeMs, mmsi, aisClass: "A", ...motion, ...fix };
}

/** A second look is in order only once, by another station, after a suspect reading. Any other is a repeat. */
function countChecks(inspections, passedAStation) {
  const byShip = new Map();
  const counts = { confirmations: 0, repeats: 0 };
  for (const inspection of inspections) {
    const earlier = byShip.get(inspection.mmsi) ?? [];
    const confirms =
      earlier.length === 1 && earlier[0].verdict === "suspect" && earlier[0].station !== inspection.station;
    if (earlier.length > 0) counts[confirms ? "confirmations" : "repeats"]++;
    byShip.set(inspection.mmsi, [...earlier, inspection]);
  }
  const checkedShare = [...passedAStation].filter((mmsi) => byShip.has(mmsi)).length / passedAStation.size;
  const suspects = [...byShip.values()].filter(([first]) => first.verdict === "suspect").length;
  return { shipsChecked: byShip.size, checkedShare, suspects, ...counts };
}

/** For a station and an hour. The two at the ends have one neighbour only, and are left out. */
function countMessages(stations, hours) {
  const inner = stations.slice(1, -1);
  const mean = (key) => inner.reduce((sum, station) => sum + station[key], 0) / inner.length / hours;
  return { sent: mean("sent"), received: mean("received"), receivedBytes: mean("receivedBytes") };
}
