export const OPEN_WATER = {
  circles: [{ centre: { x: 0, y: 0 }, radiusM: 20_000 }],
  polygons: [],
  keepOut: [],
  clearanceM: 100,
};

export const box = (west, south, east, north) => [
  { x: west, y: south },
  { x: east, y: south },
  { x: east, y: north },
  { x: west, y: north },
];

export function conditionsWith({ keepOut = [], ...changes } = {}) {
  const airspace = { ...OPEN_WATER, keepOut };
  return {
    airspace,
    wind: { x: 0, y: 0 },
    dwellS: 120,
    minSpeedMps: 1.5,
    radioRangeM: Infinity,
    ...changes,
  };
}

/** A ship that sails straight. `errorMps` is how fast its forecast grows doubtful. */
export function ship(mmsi, x, y, vx, vy, { errorMps = 0, ...changes } = {}) {
  const along = (start, speed) => Float64Array.from({ length: 61 }, (_, step) => start + speed * 60 * step);
  const forecast = { startS: 0, stepS: 60, rhythmS: 10, x: along(x, vx), y: along(y, vy), errorM: along(0, errorMps) };
  return {
    mmsi,
    value: 1,
    forecast,
    aim: { offset: { x: 0, y: 0 }, velocity: { x: vx, y: vy }, heightM: 50 },
    urgent: false,
    ...changes,
  };
}

export function drone(id, changes = {}) {
  const base = changes.base ?? { x: 0, y: 0 };
  const battery = { fullSortieS: 2400, leftS: changes.fullSortieS ?? 2400, turnaroundS: 300 };
  const state = { mayLaunch: true, airborne: false, freeAt: base, freeS: 0, climbLeftS: 0, ordered: [] };
  const overheads = { launchS: 0, legS: 0, homeS: 0 };
  return { id, base, speedMps: 25, overheads, ...battery, ...state, ...changes };
}

export function request(ships, drones = [drone("d1")], changes = {}) {
  return { id: 1, policy: "plan", seed: 1, conditions: conditionsWith(), drones, ships, previous: [], ...changes };
}

/** The distance from a point to a polygon, 0 inside, by a method that the product does not use. */
export function gapToZoneM(zone, point) {
  let windingRad = 0;
  let gapM = Infinity;
  for (const [index, corner] of zone.entries()) {
    const next = zone[(index + 1) % zone.length];
    const [ax, ay, bx, by] = [corner.x - point.x, corner.y - point.y, next.x - point.x, next.y - point.y];
    const cross = ax * by - ay * bx;
    windingRad += Math.atan2(cross, ax * bx + ay * by);
    const abreast = (ax * (bx - ax) + ay * (by - ay)) * (bx * (bx - ax) + by * (by - ay)) < 0;
    gapM = Math.min(gapM, abreast ? Math.abs(cross) / Math.hypot(bx - ax, by - ay) : Math.hypot(ax, ay));
  }
  return Math.abs(windingRad) > Math.PI ? 0 : gapM;
}

/** How near a path comes to any zone, looked at every 20 m. */
export function pathGapM(zones, path) {
  let gapM = Infinity;
  for (let leg = 1; leg < path.length; leg++) {
    const [a, b] = [path[leg - 1], path[leg]];
    const steps = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / 20) || 1;
    for (let step = 0; step <= steps; step++) {
      const point = { x: a.x + ((b.x - a.x) * step) / steps, y: a.y + ((b.y - a.y) * step) / steps };
      for (const zone of zones) gapM = Math.min(gapM, gapToZoneM(zone, point));
    }
  }
  return gapM;
}

/** A star-shaped polygon, usually concave, wound either way. */
export function randomZone(random, spreadM, sizeM) {
  const [x, y] = [random.between(-spreadM, spreadM), random.between(-spreadM, spreadM)];
  const count = 3 + random.below(random.pick([8, 8, 40]));
  const direction = random.pick([1, -1]);
  return Array.from({ length: count }, (_, index) => {
    const angleRad = (direction * 2 * Math.PI * (index + random.between(0, 0.45))) / count;
    const radiusM = sizeM * random.between(0.15, 1);
    return { x: x + radiusM * Math.cos(angleRad), y: y + radiusM * Math.sin(angleRad) };
  });
}
