// The instances that routing.mjs measures on. Each case has a `kind`, which says how it is grouped and judged.
import { readFileSync } from "node:fs";
import { Random } from "../dist/foundation/common/random.js";
import { generateInstance } from "../dist/routing/index.js";

/** On these kinds every ship can be visited, so the gap is extra flight time. On the others it is value lost. */
export const TIMED_KINDS = ["paper", "fleet"];

const GENERATED = {
  paper: ["K3N16", "K2N30", "K3N50", "K5N100", "K10N200"],
  patrol: ["K2N16", "K3N30", "K3N50", "K6N100", "K8N200"],
};

function readCases(folder, bestName, kindOf) {
  const read = (name) => JSON.parse(readFileSync(new URL(`${name}.json`, folder), "utf8"));
  return Object.entries(read(bestName)).map(([name, best]) => ({
    name,
    kind: kindOf(name),
    instance: read(name),
    best,
  }));
}

export const referenceCases = (shared) =>
  readCases(new URL("routing/", shared), "best-known", (name) => name.split("-")[0]);

/** CVRPLIB's X instances and OPLib's, whose ships are at rest. */
export const publicCases = (shared) =>
  readCases(new URL("routing-public/", shared), "published", (name) => (name.startsWith("X-") ? "fleet" : "tour"));

export function generate(kind, size, seed) {
  const instance = generateInstance(`${size}V25X20Y10`, { seed, patrol: kind === "patrol" });
  return { name: `${kind}-${size}`, kind, instance };
}

export function generatedCases(seed) {
  const sized = Object.entries(GENERATED).flatMap(([kind, sizes]) => sizes.map((size) => generate(kind, size, seed)));
  const random = new Random(seed);
  return [
    ...sized,
    fleetCase(random, { ships: 180, maxShips: 8, clusters: 5, speedMps: 0 }),
    fleetCase(random, { ships: 320, maxShips: 18, clusters: 0, speedMps: 0 }),
    tourCase(random, { ships: 250, clusters: 8, speedMps: 0 }),
    tourCase(random, { ships: 400, clusters: 0, speedMps: 0 }),
    tourCase(random, { ships: 300, clusters: 4, speedMps: 0.5 }),
  ];
}

const SIDE_M = 20_000;
const DRONE = { base: "b", speed: 25 };

/** A square sea. If it has clusters, four ships in five lie in them. */
function sea(random, { ships, clusters, speedMps }) {
  const anywhere = () => ({ x: random.between(0, SIDE_M), y: random.between(0, SIDE_M) });
  const centres = Array.from({ length: clusters }, anywhere);
  const spread = () => (random.next() - random.next()) * 0.1 * SIDE_M;
  const ship = (_, index) => {
    const centre = index % 5 > 0 ? centres[index % clusters] : undefined;
    const place = centre ? { x: centre.x + spread(), y: centre.y + spread() } : anywhere();
    const course = random.between(0, 2 * Math.PI);
    return { id: `s${index}`, ...place, vx: speedMps * Math.sin(course), vy: speedMps * Math.cos(course) };
  };
  return { bases: [{ id: "b", ...anywhere() }], ships: Array.from({ length: ships }, ship) };
}

/** Many drones, each limited by a count of ships, as in the X instances. */
function fleetCase(random, shape) {
  const { ships, maxShips } = shape;
  const drones = Array.from({ length: Math.ceil(ships / maxShips) + 2 }, (_, id) => ({
    ...DRONE,
    id: `d${id}`,
    maxShips,
  }));
  return { name: `fleet-N${ships}`, kind: "fleet", instance: { ...sea(random, shape), drones } };
}

/** One drone that can fly about half of a tour of all ships, as in OPLib. */
function tourCase(random, shape) {
  const instance = sea(random, shape);
  for (const ship of instance.ships) ship.value = 1 + random.below(100);
  const endurance = (0.3 * Math.sqrt(shape.ships) * SIDE_M) / DRONE.speed;
  return {
    name: `tour-N${shape.ships}`,
    kind: "tour",
    instance: { ...instance, drones: [{ ...DRONE, id: "d", endurance }] },
  };
}
