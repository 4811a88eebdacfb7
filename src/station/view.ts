import { roundTo } from "../foundation/common/numbers.js";
import type { ClockReader } from "../foundation/common/steady-clock.js";
import type { Checkup } from "./checkup.js";
import type { DroneView, ShipState, ShipView, SortieView, StationSummary, StationView } from "./contract/view-types.js";
import type { Plans } from "./dispatch/plans.js";
import type { SortieLog } from "./dispatch/sortie-log.js";
import type { Drone } from "./fleet/drone.js";
import type { FleetReader } from "./fleet/fleet.js";
import type { FlightRules } from "./fleet/flight-rules.js";
import type { SharedAir } from "./fleet/shared-air.js";
import type { Sortie } from "./fleet/sortie.js";
import type { AlarmBoard } from "./journal/alarm-board.js";
import type { JournalWriter } from "./journal/journal.js";
import type { Orders } from "./orders/orders.js";
import type { Results } from "./results/results.js";
import type { OperatorReader } from "./site/operator.js";
import type { Site } from "./site/site.js";
import type { WeatherReader } from "./site/weather.js";
import type { HistoryReader } from "./targets/history.js";
import { factsOf } from "./targets/ship-register.js";
import type { Track } from "./traffic/track.js";
import type { TrafficReader } from "./traffic/traffic.js";

interface Shown {
  site: Site;
  clock: ClockReader;
  journal: Pick<JournalWriter, "linkUp" | "storageError" | "notices">;
  weather: WeatherReader;
  traffic: TrafficReader;
  operator: OperatorReader;
  history: HistoryReader;
  fleet: FleetReader;
  rules: FlightRules;
  air: Pick<SharedAir, "view">;
  sorties: Pick<SortieLog, "closed" | "awaitingApproval">;
  plans: Readonly<Pick<Plans, "plannedAt" | "explain" | "counts">>;
  orders: Pick<Orders, "counts" | "preview">;
  alarms: Pick<AlarmBoard, "unacknowledged">;
  results: Pick<Results, "recent" | "counts">;
  checkup: Checkup;
}

/** Describes the station to people, and changes nothing in it. */
export class Viewer {
  constructor(private readonly shown: Shown) {}

  summary(nowMs: number): StationSummary {
    const { site, clock, operator, fleet, rules, weather, journal, traffic, plans, orders, results } = this.shown;
    const { settings } = site;
    return {
      station: settings.station.id,
      time: clock.write(nowMs),
      paused: operator.paused,
      launch: settings.planning.launch,
      hold: rules.stationHold(nowMs),
      unfit: this.shown.checkup.unfitness(),
      wind: weather.describe(nowMs),
      problems: this.shown.checkup.problems(nowMs),
      alarms: this.shown.alarms.unacknowledged,
      linkUp: journal.linkUp,
      storageError: journal.storageError,
      plannedAt: plans.plannedAt,
      shipCount: traffic.size,
      drones: fleet.drones.map((drone) => this.drone(nowMs, drone)),
      counts: { ...plans.counts, ...orders.counts, ...results.counts },
    };
  }

  view(nowMs: number): StationView {
    const { site, clock, traffic, fleet, journal, sorties, results, orders } = this.shown;
    const { settings } = site;
    const flown = sorties.closed.map(({ sortie, closedMs }) => sortieView(sortie, closedMs, clock));
    return {
      ...this.summary(nowMs),
      bases: settings.bases,
      area: settings.area,
      ...this.shown.air.view(nowMs),
      ships: Array.from(traffic.all(), (track) => this.ship(nowMs, track)),
      launches: fleet.drones.flatMap((drone) => {
        const ships = sorties.awaitingApproval(nowMs, drone);
        return ships ? [{ drone: drone.id, ...orders.preview(nowMs, drone, ships) }] : [];
      }),
      sorties: [...flown, ...fleet.drones.flatMap((drone) => comingSorties(drone, clock))],
      results: [...results.recent],
      notices: [...journal.notices],
    };
  }

  shipNumbered(nowMs: number, mmsi: number): ShipView | undefined {
    const track = this.shown.traffic.get(mmsi);
    return track && this.ship(nowMs, track);
  }

  private drone(nowMs: number, drone: Drone): DroneView {
    const { site, clock, rules, operator, sorties } = this.shown;
    const { settings } = site;
    const { sighting, sortie } = drone;
    const state = sighting?.state;
    const silent = sighting && nowMs - sighting.heardMs > settings.safety.droneSilentS * 1000;
    return {
      id: drone.id,
      base: drone.settings.base,
      status: silent ? "silent" : (state?.status ?? "unheard"),
      position: state ? { lat: state.lat, lon: state.lon } : null,
      heightM: state?.heightM === undefined ? null : Math.round(state.heightM),
      speedMps: silent || drone.groundSpeedMps === null ? null : roundTo(drone.groundSpeedMps, 1),
      ...(!silent && state?.search && { search: state.search }),
      heardAt: sighting && clock.write(sighting.heardMs),
      enduranceS: state?.enduranceS ?? null,
      fullEnduranceS: drone.settings.enduranceS,
      reserveS: drone.settings.reserveS,
      cruiseHeightM: drone.cruiseHeightM,
      simulated: state?.simulated ?? false,
      grounded: operator.isGrounded(drone.id),
      hold: rules.droneHold(nowMs, drone),
      awaitingApproval: sorties.awaitingApproval(nowMs, drone),
      order: sortie?.revisions.order ?? null,
      orderConfirmed: sortie?.revisions.confirmed ?? false,
    };
  }

  private ship(nowMs: number, track: Track): ShipView {
    const { site, clock, history, operator, plans } = this.shown;
    const { mmsi, lat, lon, headingDeg } = track;
    const { chosen, target, reason } = plans.explain(nowMs, track);
    const verdict = history.lastSample(nowMs, mmsi)?.verdict;
    let state: ShipState = target || history.isAwaited(mmsi) ? "waiting" : "ignored";
    if (verdict === "suspect" || (verdict && !target)) state = verdict === "inconclusive" ? "inspected" : verdict;
    if (chosen && state !== "suspect") state = "assigned";
    return {
      mmsi,
      lat,
      lon,
      ...factsOf(nowMs, track, clock),
      time: clock.write(track.fixMs),
      ...(track.motionKnown ? site.plane.toCourse(track, track.velocity) : { sogKn: null, cogDeg: null }),
      headingDeg,
      state,
      reason,
      command: operator.markOf(mmsi),
    };
  }
}

function sortieView(sortie: Sortie, closedMs: number | null, clock: ClockReader): SortieView {
  const { order } = sortie.revisions;
  const ahead = closedMs === null ? (order?.visits ?? []) : [];
  return {
    drone: sortie.drone,
    orderId: sortie.orderId,
    phase: closedMs === null ? "live" : "flown",
    launchAt: clock.write(sortie.launchedMs ?? sortie.launchMs),
    landAt: closedMs === null && order ? order.home.eta : clock.write(closedMs ?? sortie.launchMs),
    visits: [
      ...sortie.flown.map(({ mmsi, etaMs, outcome }) => ({ mmsi, eta: clock.write(etaMs), outcome })),
      ...ahead.map(({ mmsi, eta }) => ({ mmsi, eta, outcome: null })),
    ],
  };
}

function comingSorties({ id, sortie, intended }: Drone, clock: ClockReader): SortieView[] {
  const planned = intended.map(
    ({ launchMs, landMs, visits }): SortieView => ({
      drone: id,
      orderId: null,
      phase: "planned",
      launchAt: clock.write(launchMs),
      landAt: clock.write(landMs),
      visits: visits.map(({ mmsi, etaMs }) => ({ mmsi, eta: clock.write(etaMs), outcome: null })),
    }),
  );
  return sortie ? [sortieView(sortie, null, clock), ...planned] : planned;
}
