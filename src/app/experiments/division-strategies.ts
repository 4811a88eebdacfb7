import { generateInstance } from "../../routing/model/generator.js";
import type { FleetPlan } from "../../routing/model/sequential-insert.js";
import { lineChart } from "./charts.js";
import { type Findings, mean, meanAndError, percentAbove, rounded } from "./findings.js";
import { datasetName, FLEET_SIZES, flightTimesS, METHODS, SHIP_COUNTS } from "./runs.js";

interface Cell {
  method: string;
  drones: number;
  ships: number;
  /** One for each seed. A seed gives the same ships to every fleet. */
  plans: FleetPlan[];
}

/** §6.4: DroneByDrone against ShipByShip, with two and three drones, on a new instance for each seed. */
export function divisionStrategies(seeds: number[]): Findings[] {
  const cells = Object.entries(METHODS).flatMap(([method, run]) =>
    FLEET_SIZES.flatMap((drones) =>
      SHIP_COUNTS.map((ships) => {
        const plans = seeds.map((seed) => run(generateInstance(datasetName(drones, ships), { seed }), seed));
        return { method, drones, ships, plans };
      }),
    ),
  );
  return [bySize(cells), comparisons(cells, seeds)];
}

function lastLandingsS(plans: readonly FleetPlan[]): number[] {
  return plans.map((plan) => Math.max(...plan.sorties.map((sortie) => sortie.landS)));
}

function bySize(cells: Cell[]): Findings {
  const name = "figure-7-strategies";
  const title = "Flight time by division strategy, drones and ships";
  const columns = ["Method", "Drones", "Ships", "Flight (s)", "±", "Last landing (s)"];
  const rows = cells.map(({ method, drones, ships, plans }) => {
    return [method, drones, ships, ...meanAndError(flightTimesS(plans)), rounded(mean(lastLandingsS(plans)))];
  });
  const series = Object.keys(METHODS).flatMap((method) =>
    FLEET_SIZES.map((drones) => ({
      name: `${method}, ${drones} drones`,
      values: cells
        .filter((cell) => cell.method === method && cell.drones === drones)
        .map((cell) => mean(flightTimesS(cell.plans))),
    })),
  );
  const svg = lineChart({ title, xTitle: "Ships", yTitle: "Mean flight time (s)" }, SHIP_COUNTS, series);
  return { tables: [{ name, title, columns, rows }], plots: [{ name, svg }] };
}

function comparisons(cells: Cell[], seeds: number[]): Findings {
  const of = (method: string, drones?: number): Cell[] =>
    cells.filter((cell) => cell.method === method && cell.drones === (drones ?? cell.drones));
  const compare = (what: string, these: Cell[], those: Cell[]): (string | number)[] => [
    what,
    ...[flightTimesS, lastLandingsS].flatMap((measure) => {
      const changes = these.map((cell, index) => percentAbove(measure(cell.plans), measure(those[index].plans)));
      // The sizes of one seed share their first ships, so only the seeds are independent.
      return meanAndError(
        seeds.map((_, run) => mean(changes.map((change) => change[run]))),
        1,
      );
    }),
  ];
  const rows = [
    compare("ShipByShip against DroneByDrone", of("ShipByShip"), of("DroneByDrone")),
    compare("DroneByDrone against hybrid", of("DroneByDrone"), of("hybrid")),
    ...Object.keys(METHODS).map((method) => compare(`3 drones against 2, ${method}`, of(method, 3), of(method, 2))),
  ];
  const columns = ["Comparison", "Flight (%)", "±", "Last landing (%)", "±"];
  return { tables: [{ name: "comparisons", title: "Mean difference over all sizes", columns, rows }], plots: [] };
}
