import { HOUR_MS } from "../../foundation/common/time.js";
import type { Settings } from "../contract/settings.js";
import type { Track } from "../traffic/track.js";
import type { Sample } from "./history.js";

export interface Worth {
  value: number;
  /** What the value rests on, in words. */
  reason: string;
}

// All weights are assumptions, relative to a cargo ship of 100 m that has never been inspected.
const WATCHED_WEIGHT = 4;
const ONCE_SUSPECT_WEIGHT = 3;
const CONFIRMATION_WEIGHT = 4;
/** A ship regains its full worth over this many revisit periods. */
const RECOVERY_PERIODS = 4;

type Kind =
  | "tanker"
  | "cargo ship"
  | "passenger ship"
  | "working ship"
  | "ship of unknown type"
  | "small craft"
  | "state or rescue ship";

const KIND_WEIGHTS: Record<Kind, number> = {
  tanker: 1.2,
  "cargo ship": 1,
  "passenger ship": 0.8,
  "ship of unknown type": 0.5,
  "working ship": 0.3,
  "small craft": 0.1,
  "state or rescue ship": 0.1,
};

type Typed = Pick<Track, "aisClass"> & { particulars: Pick<Track["particulars"], "shipType"> };

/** By the ship type codes of ITU-R M.1371. */
function kindOf({ particulars: { shipType }, aisClass }: Typed): Kind {
  const type = shipType ?? 0;
  if (type >= 80 && type <= 89) return "tanker";
  if (type >= 70 && type <= 79) return "cargo ship";
  if (type >= 60 && type <= 69) return "passenger ship";
  if (type === 36 || type === 37) return "small craft";
  if (type === 35 || type === 51 || type === 55 || type === 58) return "state or rescue ship";
  if (type > 0) return "working ship";
  return aisClass === "B" ? "small craft" : "ship of unknown type";
}

export function isWantedType(track: Typed, wanted: Settings["inspection"]["shipTypes"]): boolean {
  if (wanted === "any") return true;
  if (Array.isArray(wanted)) return wanted.includes(track.particulars.shipType ?? 0);
  const kind = kindOf(track);
  if (kind === "tanker" || kind === "cargo ship" || kind === "passenger ship") return true;
  return (
    wanted === "commercial" && track.aisClass !== "B" && (kind === "working ship" || kind === "ship of unknown type")
  );
}

/**
 * A suspect reading gets one more visit from the station that took it, and one from the next station,
 * whose sensor is independent. Under `equal` priority a station never visits a ship twice.
 */
export function needsConfirming(nowMs: number, samples: readonly Sample[], settings: Settings): boolean {
  const recent = samples.filter(({ timeMs }) => nowMs - timeMs < settings.inspection.revisitAfterH * HOUR_MS);
  const last = recent.at(-1);
  if (last?.verdict !== "suspect" || recent.some(({ station }) => station !== last.station)) return false;
  return last.station !== settings.station.id || (settings.inspection.priority === "risk" && recent.length === 1);
}

/** What an inspection of this ship is worth, given that one is due. */
export function worthOf(
  nowMs: number,
  track: Track,
  samples: readonly Sample[],
  watched: boolean,
  settings: Settings,
): Worth {
  const confirming = needsConfirming(nowMs, samples, settings);
  if (settings.inspection.priority === "equal") {
    return { value: 1, reason: confirming ? "a suspect reading to confirm" : "every ship counts the same" };
  }
  const kind = kindOf(track);
  const { lengthM } = track.particulars;
  let value = KIND_WEIGHTS[kind] * Math.min(2, Math.max(0.4, Math.sqrt((lengthM || 100) / 100)));
  const reasons = [lengthM ? `${kind}, ${lengthM} m` : kind];
  const weigh = (weight: number, reason: string): void => {
    // A ship singled out counts for at least an ordinary one, whatever its type.
    value = (weight > 1 ? Math.max(1, value) : value) * weight;
    reasons.push(reason);
  };

  const last = samples.at(-1);
  if (confirming) weigh(CONFIRMATION_WEIGHT, "a suspect reading to confirm");
  else if (samples.some(({ verdict }) => verdict === "suspect")) weigh(ONCE_SUSPECT_WEIGHT, "suspect before");
  else if (last) {
    const periods = (nowMs - last.timeMs) / (settings.inspection.revisitAfterH * HOUR_MS);
    weigh(Math.min(1, Math.max(1, periods) / RECOVERY_PERIODS), "inspected before");
  }
  if (watched) weigh(WATCHED_WEIGHT, "on the watch list");
  return { value, reason: reasons.join(", ") };
}
