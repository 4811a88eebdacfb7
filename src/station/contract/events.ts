import type { Report } from "../../foundation/ais/report.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import type { SharedDrones, TrafficMessage } from "../../foundation/protocol/air-traffic.js";
import type { AlarmMessage } from "../../foundation/protocol/alarm-message.js";
import type {
  AirspaceMessage,
  Alert,
  Claims,
  Connection,
  DroneMessage,
  Order,
  Receipt,
  Refused,
  SharedInspections,
} from "../../foundation/protocol/messages.js";
import type { PlanAnswer, PlanRequest } from "../planning/request.js";
import type { Notice, StationRecord, UnstoredStops } from "./records.js";

export type StationEvent =
  | { kind: "report"; report: Report }
  | { kind: "drone"; drone: string; message: DroneMessage }
  /** A message that could not be used. `from` is set if it came on one of a drone's topics. */
  | { kind: "unusable"; topic: string; reason: string; from?: { drone: string; name: string } }
  | { kind: "aircraft"; report: AircraftReport }
  | { kind: "neighbourDrones"; station: string; drones: SharedDrones }
  | { kind: "claims"; station: string; claims: Claims }
  | { kind: "inspections"; station: string; inspections: SharedInspections }
  /** About once a second: timeouts, corrections, launches and resends. */
  | { kind: "tick" }
  /** The planning schedule fired. */
  | { kind: "replan" }
  /** Every request gets one of these; `answer` is null if the solver crashed or hung. */
  | { kind: "planned"; requestId: number; answer: PlanAnswer | null }
  /** The broker connection came up or went down. It starts down. */
  | { kind: "link"; up: boolean }
  /** Something done outside the station that belongs among its events. */
  | { kind: "announced"; text: string; level?: Notice["level"] }
  /** What is wrong with the disk, although no commit may have failed. It stands until the next of these. */
  | { kind: "disk"; trouble: string | null; isFatal?: boolean }
  /** No event could be handled for so long. */
  | { kind: "stalled"; forMs: number }
  /** The wall clock jumped; the time given with this event is already the new one. */
  | { kind: "clockStepped"; byMs: number };

/** To be published at QoS 1, now or not at all: the station does its own resending. */
export type Outgoing = {
  topic: string;
  retain: boolean;
  /** It can only make flying safer, so it goes out whether or not the disk works, and doesn't wait for it. */
  urgent?: boolean;
} & (
  | { name: "order"; drone: string; payload: Order }
  | { name: "receipt"; drone: string; payload: Receipt }
  | { name: "refused"; drone: string; payload: Refused }
  | { name: "connection"; payload: Connection }
  | { name: "alert"; payload: Alert }
  | { name: "airspace"; payload: AirspaceMessage }
  | { name: "traffic"; payload: TrafficMessage }
  | { name: "share/drones"; payload: SharedDrones }
  | { name: "share/claims"; payload: Claims }
  | { name: "share/inspections"; payload: SharedInspections }
);

export type { Notice };

/** The station's only ways out. None of them may call back into it before returning. */
export interface StationPorts {
  /** Stores all of the records durably, or none and throws. Only what is urgent is published without it. */
  commit(records: readonly StationRecord[]): void;
  /** Keeps the stops for the next start while `commit` fails, or throws. Null once they are committed. */
  keepStops(stops: UnstoredStops | null): void;
  publish(message: Outgoing): void;
  /** At most one request is open at a time. */
  solve(request: PlanRequest): void;
  notify(notice: Notice): void;
  /** A new alarm, ahead of its commit, which may never succeed. If it should come twice, `key` is the same. */
  alarm?(key: string, message: AlarmMessage): void;
}
