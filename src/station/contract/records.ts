import type { StaticReport } from "../../foundation/ais/report.js";
import type { AlarmKind } from "../../foundation/protocol/alarm-message.js";
import type { Evidence } from "../../foundation/protocol/evidence.js";
import type { Ack, Order, SharedInspection, Verdict } from "../../foundation/protocol/messages.js";
import type { Policy } from "../planning/request.js";
import type { ShipKind } from "../traffic/track.js";
import type { Command, Controls } from "./commands.js";
import type { DroneSettings } from "./settings.js";

// What the station stores, and reads back after a restart. Times are ISO 8601.

export interface PlanRecord {
  /** Counts up across restarts. */
  planId: number;
  time: string;
  policy: Policy;
  sorties: { drone: string; launchAt: string; landAt: string; visits: { mmsi: number; eta: string }[] }[];
  /** Why each ship in and near the area was chosen or left. */
  ships: { mmsi: number; chosen: boolean; value: number; reason: string }[];
}

export interface SortieRecord {
  orderId: string;
  drone: string;
  openedAt: string;
  launchedAt: string | null;
  /** When the drone landed, or the sortie was given up before launch. Null while its order is live. */
  closedAt: string | null;
  /** Why it was sent home for good. */
  recalled: string | null;
}

/** What a ship has said of itself, as port state control needs it. Its flag follows from its MMSI. */
export interface ShipFacts {
  name: string | null;
  imo: number | null;
  callSign: string | null;
  shipType: number | null;
  lengthM: number | null;
  beamM: number | null;
  destination: string | null;
  /** A time, or only a date. */
  eta: string | null;
}

/** A drone's result with what the station knew of the ship. */
export interface Inspection extends ShipFacts {
  resultId: string;
  drone: string;
  orderId: string;
  time: string;
  receivedAt: string;
  mmsi: number;
  lat: number | null;
  lon: number | null;
  outcome: "sampled" | "missed";
  so2Ppb: number | null;
  co2Ppm: number | null;
  sulphurPercent: number | null;
  limitPercent: number;
  /** Half the width of the reading's own 95 % interval, or else the config's margin. */
  uncertaintyPercent: number;
  noxPpbPerPpm: number | null;
  /** Null for a miss. */
  verdict: Verdict | null;
  /** Why the station doesn't believe this result. It then neither clears nor accuses the ship. */
  doubt: string | null;
  /** Why it is missed or inconclusive, if that is known: a key of `CAUSES`, or another controller's own word. */
  cause: string | null;
  /** Whether its raw readings are stored. */
  hasEvidence: boolean;
  simulated: boolean;
}

/** A controller that counts its results from 1 again after a restart must lose none, so the visit counts too. */
export type InspectionKey = Pick<Inspection, "drone" | "resultId" | "orderId" | "mmsi">;

export function identityOf(result: InspectionKey): string {
  return JSON.stringify([result.drone, result.resultId, result.orderId, result.mmsi]);
}

export function keyOfIdentity(identity: string): InspectionKey {
  const [drone, resultId, orderId, mmsi] = JSON.parse(identity);
  return { drone, resultId, orderId, mmsi };
}

/** Something that a person must see. It is shown until someone acknowledges it. */
export interface Alarm {
  id: string;
  kind: AlarmKind;
  /** What it is about, such as a drone's id. For a suspect reading, the inspection's identity. */
  subject: string;
  time: string;
  message: string;
  /** Null while its cause lasts. A suspect reading ends as it begins. */
  endedAt: string | null;
  acknowledgedAt: string | null;
  acknowledgedBy: string | null;
}

/** Something for the log and the console, such as a new order or a drone gone silent. */
export interface Notice {
  time: string;
  level: "debug" | "info" | "warn" | "error";
  /** A sentence for a person. */
  text: string;
  drone?: string;
  mmsi?: number;
}

export interface ShipRecord {
  mmsi: number;
  /** When it gave its destination, or else when this was stored. */
  time: string;
  particulars: Omit<StaticReport, "kind" | "timeMs" | "mmsi" | "notTarget">;
}

export interface WindRecord {
  time: string;
  speedMps: number;
  fromDeg: number | null;
}

/** Up to a quarter of an hour of one ship's passage. */
export interface PassageRecord extends ShipKind {
  mmsi: number;
  time: string;
  /** `lost` if the ship fell silent under way while others were still heard. */
  end: "goes-on" | "ended" | "lost";
  /** One for every 30 s from `time`. */
  points: [lat: number, lon: number, sogKn: number, cogDeg: number][];
}

/** What must not be forgotten in a restart, although the database could not take it. */
export interface UnstoredStops {
  controls: Controls;
  /** Why each sortie was recalled, by its order id. */
  recalled: Record<string, string>;
}

export type StationRecord =
  | { kind: "plan"; plan: PlanRecord }
  /** Replaces the record with the same `orderId`. It comes before that sortie's first order. */
  | { kind: "sortie"; sortie: SortieRecord }
  | { kind: "order"; drone: string; planId: number | null; order: Order }
  | { kind: "ack"; drone: string; time: string; ack: Ack }
  /** May come again with the same identity: the first stands. */
  | { kind: "inspection"; inspection: Inspection; evidence?: Evidence }
  /** This suspect reading's alert has reached the broker. */
  | { kind: "alerted"; inspection: Inspection }
  /** May come again with the same ship and time: the first stands. */
  | { kind: "passage"; passage: PassageRecord }
  /** From a neighbour. May come again with the same station, ship and time. */
  | { kind: "shared"; inspection: SharedInspection }
  /** Replaces the one with the same id. */
  | { kind: "alarm"; alarm: Alarm }
  | { kind: "notice"; notice: Notice }
  /** Replaces the one with the same MMSI. */
  | { kind: "ship"; ship: ShipRecord }
  | { kind: "command"; time: string; origin: string; command: Command }
  /** Replaces the one before. */
  | { kind: "controls"; controls: Controls }
  /** Replaces the one before. Null forgets it. */
  | { kind: "wind"; wind: WindRecord | null };

/** How far back, and for how many ships at most, the station remembers inspections. */
export const MEMORY_DAYS = 90;
export const MEMORY_INSPECTIONS = 20_000;
export const MEMORY_PASSAGES = 8000;
export const MEMORY_ALERTS = 1000;
export const MEMORY_SORTIES = 5000;
export const MEMORY_ALARMS = 200;
export const MEMORY_NOTICES = 1000;
export const MEMORY_SHIPS = 5000;

export interface StationMemory {
  /** Sorties ever opened and the highest `planId` ever stored. Retention never lowers either. */
  sortieCount: number;
  planCount: number;
  controls: Controls | null;
  /** `unreadable` if there were some, and it is not known which. */
  unstoredStops?: UnstoredStops | "unreadable";
  wind: WindRecord | null;
  /** The latest `MEMORY_SORTIES`, open or closed, oldest first. */
  sorties: SortieRecord[];
  /** Each sortie that isn't closed, with its highest revision. */
  openSorties: { sortie: SortieRecord; order: Order }[];
  /** The latest `MEMORY_INSPECTIONS` of each, oldest first. */
  inspections: Inspection[];
  shared: SharedInspection[];
  /** The latest `MEMORY_ALERTS` suspect readings whose alert may never have arrived, oldest first. */
  unalerted: Inspection[];
  /** The latest `MEMORY_PASSAGES`, oldest first. */
  passages?: PassageRecord[];
  /** The latest `MEMORY_ALARMS` that are not acknowledged or not over, oldest first. */
  alarms?: Alarm[];
  /** The latest `MEMORY_NOTICES` and `MEMORY_SHIPS`, oldest first. */
  notices?: Notice[];
  ships?: ShipRecord[];
}

/** The configured drones, and then those that have left the config while on a sortie. */
export function dronesToCommand(
  configured: DroneSettings[],
  { openSorties }: Pick<StationMemory, "openSorties">,
): DroneSettings[] {
  const former = openSorties
    .map(({ sortie }) => sortie.drone)
    .filter((id) => !configured.some((each) => each.id === id));
  // A former drone is only ever sent home, so another's figures will do.
  return [...configured, ...former.map((id) => ({ ...configured[0], id }))];
}
