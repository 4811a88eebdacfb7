// The same interface as open-water.mjs, round a world that was written apart from the product.
import { existsSync } from "node:fs";
import { groundSpeedMps } from "../../dist/drone/pilot/intercept.js";
import { advance, airVelocity, subtract } from "../../dist/foundation/geo/vector.js";
import { MMSI } from "./open-water.mjs";

const SEA = new URL("../../../shared/tools/sea.mjs", import.meta.url);

/** Undefined on a machine that doesn't have that world. */
export async function sharedSea() {
  if (!existsSync(SEA)) return undefined;
  const { AIRCRAFT, DATA_SHEET, encounter, random } = await import(SEA);
  return (seed) => {
    const dice = random(seed);
    const shoreWind = { speedMps: Math.round(dice.within(2, 9)), fromDeg: Math.floor(dice.within(0, 360)) };
    const sea = encounter(seed, shoreWind);
    const { aircraft, ship, truth } = sea;
    const described = { ...ship, mmsi: MMSI, kind: `type ${ship.type}`, bridge: ship.bridgeAt };
    const air = { speedMps: AIRCRAFT.airspeedMps, wind: airVelocity(shoreWind) };
    let [sample, isUp] = [undefined, false];
    return {
      condition: "shared sea",
      shoreWind,
      handling: {},
      dataSheet: DATA_SHEET,
      ships: [described],
      get closestM() {
        return truth.closestM;
      },
      situation() {
        const { x, y, z, airborne } = aircraft;
        return { position: { x, y }, heightM: z, airborne, enduranceS: 2400 - truth.flightS, condition: "ready" };
      },
      gapM() {
        const [sin, cos] = [Math.sin, Math.cos].map((part) => part((ship.cogDeg * Math.PI) / 180));
        const { x, y } = subtract(aircraft, ship);
        const alongM = Math.abs(x * sin + y * cos + (ship.bridgeAt - 0.5) * ship.lengthM) - ship.lengthM / 2;
        return Math.hypot(Math.max(0, alongM), Math.max(0, Math.abs(x * cos - y * sin) - ship.beamM / 2));
      },
      sniff: () => sample,
      fixes: (second) => (second % (ship.sogKn > 14 ? 6 : 10) === 0 ? [[described, sea.fix()]] : []),
      step({ kind, at, velocity, heightM }, timeS, stepS) {
        if (kind !== "idle") {
          isUp = aircraft.airborne && (isUp || aircraft.z > heightM - 1);
          aircraft.airborne = true;
          const speedMps = groundSpeedMps(subtract(advance(at, velocity, 5), aircraft), air);
          const moving = isUp
            ? { ...at, vx: velocity.x, vy: velocity.y }
            : { x: aircraft.x, y: aircraft.y, vx: 0, vy: 0 };
          aircraft.goal = { ...moving, z: heightM, speedMps, land: kind === "land" };
        }
        sea.step(stepS);
        if (Number.isInteger(timeS)) sample = { timeMs: timeS * 1000, ...sea.sniff() };
      },
    };
  };
}
