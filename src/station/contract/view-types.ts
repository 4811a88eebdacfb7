import type { Region } from "../../foundation/geo/geojson.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Wind } from "../../foundation/geo/vector.js";
import type { Order, State } from "../../foundation/protocol/messages.js";
import type { DrawnZone } from "./drawn-zone.js";
import type { Notice } from "./events.js";
import type { Alarm, Inspection, ShipFacts } from "./records.js";

/** `inspected` is sampled with no clear verdict; `ignored` is any ship that is not a target. */
export type ShipState = "waiting" | "assigned" | "compliant" | "suspect" | "inspected" | "ignored";

export interface ShipView extends LatLon, ShipFacts {
  mmsi: number;
  time: string;
  sogKn: number | null;
  cogDeg: number | null;
  headingDeg: number | null;
  state: ShipState;
  /** Why it is or isn't planned, in words. */
  reason: string;
  /** The operator's standing command for it. */
  command: "inspect" | "ignore" | null;
}

export interface DroneView {
  id: string;
  base: string;
  /** `unheard` before its first fresh state, `silent` when they have stopped. */
  status: State["status"] | "unheard" | "silent";
  position: LatLon | null;
  /** Above sea level, if it says. */
  heightM: number | null;
  /** Over the ground, between its last two states. */
  speedMps: number | null;
  /** While it steers by the gas. */
  search?: State["search"];
  heardAt: string | null;
  enduranceS: number | null;
  fullEnduranceS: number;
  reserveS: number;
  cruiseHeightM: number;
  simulated: boolean;
  grounded: boolean;
  /** What keeps it from taking ships, in words. */
  hold: string | null;
  /** The ships of a launch that is waiting for a person. */
  awaitingApproval: number[] | null;
  order: Order | null;
  orderConfirmed: boolean;
}

/** The route that a launch would fly if it were approved now. */
export interface LaunchView extends Pick<Order, "visits" | "home"> {
  drone: string;
}

export interface AircraftView extends LatLon {
  id: string;
  name: string | null;
  sogKn: number;
  cogDeg: number;
  /** As it reports it, by pressure or by GNSS. */
  altitudeM: number | null;
  /** Low enough for drones to give way to it. */
  low: boolean;
}

export interface SortieView {
  drone: string;
  orderId: string | null;
  phase: "flown" | "live" | "planned";
  launchAt: string;
  landAt: string;
  visits: { mmsi: number; eta: string; outcome: "sampled" | "missed" | null }[];
}

/** The station's state in brief, cheap enough to ask for at any time. */
export interface StationSummary {
  station: string;
  time: string;
  paused: boolean;
  launch: "auto" | "approve";
  /** What stops all launches, in words. */
  hold: string | null;
  /** Why it tells its drones that it is offline. */
  unfit: string | null;
  /** `ageS` is that of the sensor's last reading. With no known direction, `fromDeg` is the configured one. */
  wind: Wind & { source: "config" | "sensor"; directionKnown: boolean; ageS: number | null; limitMps: number };
  /** What the station is ignoring or failing to do, each with its cause. */
  problems: string[];
  /** Those that nobody has acknowledged, oldest first. */
  alarms: Alarm[];
  linkUp: boolean;
  /** Why the last commit failed, until one succeeds. */
  storageError: string | null;
  plannedAt: string | null;
  shipCount: number;
  drones: DroneView[];
  /** Since this start. */
  counts: {
    plans: number;
    solverFailures: number;
    orders: number;
    unsafeOrders: number;
    sampled: number;
    missed: number;
    suspect: number;
  };
}

export interface StationView extends StationSummary {
  bases: ({ id: string } & LatLon)[];
  area: { radiusKm: number } | Region[];
  /** The zones that are closed now. */
  keepOut: Region[];
  /** Those of them that an operator has drawn, as they were given. */
  drawnZones: DrawnZone[];
  aircraft: AircraftView[];
  ships: ShipView[];
  /** Those that are waiting for a person. */
  launches: LaunchView[];
  /** The latest flown, the live and the planned. */
  sorties: SortieView[];
  /** The latest 100 of each, oldest first. */
  results: Inspection[];
  notices: Notice[];
}
