// A whole controller for drone d1 of station "pier". docs/integrator.md shows it in use.
// The aircraft and the sensor are stand-ins: replace their methods with calls to your own hardware.
import { startController } from "plumewatch/controller";

const HOME = { lat: 54.473, lon: 12.502 };
const ENDURANCE_S = 2400;
const METRES_PER_DEGREE = 111_200;

let position = HOME;
let airborne = false;
let tookOffMs = 0;
let movedMs = 0;

/** @type {import("plumewatch/controller").Aircraft} */
const aircraft = {
  // Marks every result as not real. Remove it once the aircraft and the sensor are.
  simulated: true,
  telemetry() {
    const flownS = airborne ? (performance.now() - tookOffMs) / 1000 : 0;
    return { ...position, airborne, enduranceS: ENDURANCE_S - flownS, condition: "ready" };
  },
  async takeOff(heightM) {
    console.log(`Climbing to ${heightM} m`);
    airborne = true;
    tookOffMs = performance.now();
    movedMs = tookOffMs;
  },
  // Moves as far towards the target as the time since the last call allows.
  flyTo({ lat, lon, groundSpeedMps }) {
    const nowMs = performance.now();
    const north = lat - position.lat;
    const east = lon - position.lon;
    const distanceM = Math.hypot(north, east * Math.cos((lat * Math.PI) / 180)) * METRES_PER_DEGREE;
    const stepM = (groundSpeedMps * (nowMs - movedMs)) / 1000;
    const share = stepM < distanceM ? stepM / distanceM : 1;
    position = { lat: position.lat + north * share, lon: position.lon + east * share };
    movedMs = nowMs;
  },
  async land(home) {
    console.log("Landing");
    position = home;
    airborne = false;
  },
};

/** @type {import("plumewatch/controller").Sensor} */
const sensor = {
  start: (mmsi) => console.log(`Sampling ${mmsi}`),
  stop: () => ({ so2Ppb: 100, co2Ppm: 40 }),
};

const controller = await startController({
  station: "pier",
  id: "d1",
  home: HOME,
  speedMps: 25,
  enduranceS: ENDURANCE_S,
  reserveS: 300,
  mqtt: { url: process.argv[2] ?? "mqtt://127.0.0.1:1883" },
  stateFolder: "./plumewatch-results/example",
  aircraft,
  sensor,
});
process.once("SIGINT", () => controller.stop());
process.once("SIGTERM", () => controller.stop());
