import type { State } from "../../foundation/protocol/messages.js";
import type { DroneSettings } from "../contract/settings.js";

const LEAST_SPEED_MPS = 1;

/** The worse of the config and what the drone says that it can do. The same object if that is the config. */
export function lessened(configured: DroneSettings, ability: State["ability"]): DroneSettings {
  if (!ability) return configured;
  const speedMps = Math.max(LEAST_SPEED_MPS, Math.min(configured.speedMps, ability.speedMps));
  const enduranceS = Math.min(configured.enduranceS, ability.enduranceS);
  const reserveS = Math.min(enduranceS, Math.max(configured.reserveS, ability.reserveS));
  return { ...configured, speedMps, enduranceS, reserveS };
}

/** How the two differ, for the operator. */
export function shortfallText(
  configured: DroneSettings,
  { speedMps, enduranceS, reserveS }: DroneSettings,
): string | null {
  const parts = [
    speedMps < configured.speedMps && `it flies at ${speedMps} m/s, not ${configured.speedMps}`,
    enduranceS < configured.enduranceS && `its battery lasts ${Math.round(enduranceS)} s, not ${configured.enduranceS}`,
    reserveS > configured.reserveS &&
      `its autopilot's slow return needs a reserve of ${Math.round(reserveS)} s, not ${configured.reserveS}`,
  ].filter((part) => typeof part === "string");
  return parts.length > 0 ? `It is planned for as less able than the config says: ${parts.join("; ")}` : null;
}
