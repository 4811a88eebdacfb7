import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MOSQUITTO } from "../../support/mosquitto.js";
import { scratchFolder, until } from "../../support/programs.js";
import { BASE, box, place, plane } from "../pilot/rig.js";
import { orderOf, startBench, startDrone, TOPIC } from "./bench.js";

const STATION = "plumewatch/v1/s1";

describe.skipIf(!MOSQUITTO)("a controller", () => {
  test("comes home when the heartbeat stops, though the broker still says online", async () => {
    const { station, drone } = await startBench({ linkLossS: 0.5 });
    const beat = () => station.publish(`${STATION}/connection`, { online: true, heartbeatS: 0.5 }, true);
    await beat();
    const timer = setInterval(beat, 200);
    await station.ask(orderOf({ eastM: 9000 }));
    await station.sees("flying").finally(() => clearInterval(timer));
    await drone.logged(/the link is lost/);
    await station.sees("returning");
  });

  test("logs why the station ignored it", async () => {
    const { station, drone } = await startBench();
    await station.publish(`${TOPIC}/refused`, { time: new Date(), name: "state", reason: "its clock is 15 s ahead" });
    expect(await drone.logged(/ignored/)).toBe("The station ignored a message on state: its clock is 15 s ahead.");
  });

  test("that restarts in the air with no broker keeps its height, its home and the zones", async () => {
    const { broker, station, drone } = await startBench();
    await station.publish(`${STATION}/airspace`, { keepOut: [box(1000, -500, 1500, 500)], clearanceM: 100 });
    const home = { ...place(0, 40), eta: new Date() };
    await station.ask(orderOf({ eastM: 3000, cruiseHeightM: 110, home }));
    await station.sees("flying");
    const stateFolder = scratchFolder();
    cpSync(drone.stateFolder, stateFolder, { recursive: true });
    await broker.stop();

    const told = { targets: [], landings: [] };
    let where = place(2500, 0);
    const aircraft = {
      telemetry: () => ({ ...where, airborne: true, enduranceS: 500, condition: "ready" }),
      takeOff: () => {},
      flyTo: (target) => void told.targets.push(target),
      land: (at) => void told.landings.push(at),
    };
    await startDrone(broker.url, { stateFolder, aircraft, home: BASE });
    const first = await until(() => told.targets[0]);
    expect(first.heightM).toBe(110);
    expect(Math.abs(plane.toPlane(first).y)).toBeGreaterThan(550);
    await until(() => {
      where = told.targets.at(-1);
      return told.landings[0];
    });
    expect(plane.toPlane(told.landings[0]).y).toBeCloseTo(40, 0);
  });
});
