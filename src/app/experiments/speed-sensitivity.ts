import { generateInstance } from "../../routing/model/generator.js";
import type { Instance } from "../../routing/model/instance.js";
import { lineChart } from "./charts.js";
import { type Findings, mean, meanAndError, type Plot, percentAbove } from "./findings.js";
import { datasetName, FLEET_SIZES, METHODS, type Method, SHIP_COUNTS } from "./runs.js";

interface Change {
  name: string;
  droneFactor: number;
  shipFactor: number;
}

const CHANGES: Change[] = [
  { name: "unchanged", droneFactor: 1, shipFactor: 1 },
  { name: "drones 5 % slower", droneFactor: 0.95, shipFactor: 1 },
  { name: "drones 5 % faster", droneFactor: 1.05, shipFactor: 1 },
  { name: "ships 5 % slower", droneFactor: 1, shipFactor: 0.95 },
  { name: "ships 5 % faster", droneFactor: 1, shipFactor: 1.05 },
];

/** Flight times by fleet size, number of ships and seed. */
type Sweep = number[][][];

/** §6.5: the same instances with the drones, or the ships, 5 % slower and faster. */
export function speedSensitivity(seeds: number[]): Findings[] {
  const [ga, hybrid] = [METHODS.DroneByDrone, METHODS.hybrid].map((run) =>
    CHANGES.map((change) => sweep(run, change, seeds)),
  );
  // The sizes of one seed share their first ships, so only the seeds are independent.
  const effect = (sweeps: Sweep[], change: number): number[] =>
    seeds.map((_, run) => {
      const [after, before] = [sweeps[change], sweeps[0]].map((each) => each.flat().map((timesS) => timesS[run]));
      return mean(percentAbove(after, before));
    });
  const table = {
    name: "table-6-speeds",
    title: "Change in flight time, over 2 and 3 drones and 10 to 50 ships",
    columns: ["Change", "DroneByDrone (%)", "±", "hybrid (%)", "±"],
    rows: CHANGES.slice(1).map(({ name }, index) => [
      name,
      ...[ga, hybrid].flatMap((sweeps) => meanAndError(effect(sweeps, index + 1), 1)),
    ]),
  };
  const plots = [plot("figure-8-drone-speed", "drones", ga), plot("figure-9-ship-speed", "ships", ga)];
  return [{ tables: [table], plots }];
}

function sweep(run: Method, change: Change, seeds: number[]): Sweep {
  return FLEET_SIZES.map((drones) =>
    SHIP_COUNTS.map((ships) =>
      seeds.map((seed) => run(changed(generateInstance(datasetName(drones, ships), { seed }), change), seed).flightS),
    ),
  );
}

function changed(instance: Instance, { droneFactor, shipFactor }: Change): Instance {
  return {
    ...instance,
    drones: instance.drones.map((drone) => ({ ...drone, speed: drone.speed * droneFactor })),
    ships: instance.ships.map((ship) => ({ ...ship, vx: ship.vx * shipFactor, vy: ship.vy * shipFactor })),
  };
}

function plot(name: string, subject: "drones" | "ships", sweeps: Sweep[]): Plot {
  const series = FLEET_SIZES.flatMap((drones, fleet) =>
    CHANGES.flatMap((change, index) => {
      if (index > 0 && !change.name.startsWith(subject)) return [];
      return { name: `K = ${drones}, ${change.name}`, values: sweeps[index][fleet].map(mean) };
    }),
  );
  const titles = {
    title: `The speed of the ${subject}, DroneByDrone`,
    xTitle: "Ships",
    yTitle: "Mean flight time (s)",
  };
  return { name, svg: lineChart(titles, SHIP_COUNTS, series) };
}
