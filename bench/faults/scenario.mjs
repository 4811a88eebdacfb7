// What a seed stands for: a station, and everything that goes wrong around it.

import { LocalPlane } from "../../dist/foundation/geo/plane.js";
import { settingsSchema } from "../../dist/station/contract/settings.js";

export const START_MS = Date.parse("2030-03-01T08:00:00Z");
/** Faults come for `STORM_S`. Then the station has `CALM_S` to show that it has recovered. */
export const STORM_S = 600;
export const CALM_S = 900;
export const RADIUS_KM = 4;

const STATION_EPISODES = [
  ...["broker down", "station cut off", "disk full", "disk full", "solver broken", "feed silent", "clock wrong"],
  ...["power cut", "base mistyped"],
];
const WIND_EPISODES = ["gale", "gusts", "fresh wind", "wind sensor dead", "old calm reading"];
const DRONE_EPISODES = [
  ...["radio down", "deaf", "mute", "faulty", "refusing", "drone clock wrong", "controller restart"],
  ...["left out of the config", "misplaced", "garbled", "twin", "false result"],
];
const COMMANDS = [
  "pause",
  "resume",
  "resume",
  "recall",
  "ground",
  "unground",
  "unground",
  "inspect",
  "ignore",
  "clear",
];
const CLOCK_ERRORS_S = [3, 8, 20, 90, 3600, 86_400 * 400];

export function drawScenario(random) {
  const settings = drawSettings(random);
  const some = (most, draw) => Array.from({ length: random.below(most + 1) }, draw);
  const span = () => {
    const fromS = random.below(STORM_S - 5);
    // Many last about as long as the station's own timeouts, where its edge cases are.
    const lengthS = random.pick([random.between(1, 10), random.between(20, 45), random.between(45, 240)]);
    return { fromS, toS: Math.min(STORM_S, fromS + Math.ceil(lengthS)) };
  };
  const errorMs = () => 1000 * random.pick(CLOCK_ERRORS_S) * random.pick([-1, 1]);
  const droneId = () => random.pick(settings.drones).id;
  const windSensor = random.chance(0.6) && { everyS: random.pick([1, 10, 60]), hasVane: random.chance(0.8) };
  const episodes = [
    ...some(6, () => ({ kind: random.pick(STATION_EPISODES), ...span(), errorMs: errorMs() })),
    ...some(windSensor ? 4 : 0, () => ({ kind: random.pick(WIND_EPISODES), ...span() })),
    ...some(10, () => ({ kind: random.pick(DRONE_EPISODES), ...span(), drone: droneId(), errorMs: errorMs() })),
  ];
  // Faults that need each other seldom meet by chance, so some bring their companions.
  const during = ({ fromS, toS }) => fromS + random.below(toS - fromS);
  const stops = [];
  for (const episode of [...episodes]) {
    const atS = during(episode);
    const from = (kind, delayS, lengthS) =>
      atS + delayS < STORM_S &&
      episodes.push({ kind, fromS: atS + delayS, toS: Math.min(STORM_S, atS + delayS + lengthS) });
    if (["disk full", "drone clock wrong"].includes(episode.kind) && random.chance(0.6)) {
      stops.push({ atS, name: random.pick(["recall", "ground"]), drone: episode.drone });
      if (random.chance(0.5)) from("power cut", 1 + random.below(5), 3);
    }
    if (episode.kind === "gale") from(random.pick(["power cut", "wind sensor dead", "old calm reading"]), 0, 5);
  }
  return {
    settings,
    windSensor,
    network: {
      dropShare: random.pick([0, 0.02, 0.1, 0.35]),
      repeatShare: random.pick([0, 0.05, 0.3]),
      delayMs: random.pick([20, 400, 3000]),
      stragglerShare: random.pick([0, 0.01, 0.05]),
    },
    crashesPerHour: random.pick([0, 6, 30]),
    failedCommitShare: random.pick([0, 0, 0.03]),
    reloadShare: 0.5,
    habits: settings.drones.map((_, index) => ({
      clockErrorMs: index > 0 && random.chance(0.3) ? 1000 * random.pick([-25, -6, -2, 2, 6, 25]) : 0,
      saysServicing: random.chance(0.7),
    })),
    episodes,
    commands: [...stops, ...some(8, () => ({ atS: random.below(STORM_S), name: random.pick(COMMANDS) }))],
  };
}

/** Short flights over a small, busy area, so that a seed holds many launches, handovers and landings. */
function drawSettings(random) {
  const base = { lat: random.between(-65, 65), lon: random.between(-180, 180) };
  const plane = new LocalPlane(base);
  const [x, y] = [random.pick([-1500, 700]), random.between(-1500, 700)];
  const corners = [
    [0, 0],
    [800, 0],
    [800, 800],
    [0, 800],
    [0, 0],
  ].map(([east, north]) => {
    const { lat, lon } = plane.toLatLon({ x: x + east, y: y + north });
    return [lon, lat];
  });
  const count = 2 + random.below(3);
  // Half of it covers the longest wait for a turn to land.
  const reserveS = 60 + 60 * count;
  const drone = (_, index) => ({
    id: `d${index + 1}`,
    base: "b1",
    speedMps: random.between(24, 32),
    enduranceS: reserveS + random.between(360, 560),
    reserveS,
    ...{ takeOffS: 3, climbMps: 5, descentMps: 4, accelerationMps2: 3, landingS: 3 },
    turnaroundS: random.pick([0, 20, 60]),
  });
  return settingsSchema.parse({
    bases: [{ id: "b1", ...base }],
    area: { radiusKm: RADIUS_KM },
    drones: Array.from({ length: count }, drone),
    inspection: { dwellS: random.pick([10, 30, 60]), shipTypes: "any", priority: random.pick(["risk", "equal"]) },
    wind: { speedMps: random.between(0, 6), fromDeg: random.between(0, 360) },
    safety: random.chance(0.4) ? { keepOut: { type: "Polygon", coordinates: [corners] } } : {},
    planning: { policy: random.pick(["plan", "plan", "nearest"]) },
  });
}
