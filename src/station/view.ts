import { isoTime } from "../foundation/common/time.js";
import type { Inspection } from "./contract/records.js";
import type { DroneView, ShipState, ShipView, SortieView, StationSummary, StationView } from "./contract/view-types.js";
import type { Dispatcher } from "./dispatch/dispatcher.js";
import type { Plans } from "./dispatch/plans.js";
import type { Drone } from "./fleet/drone.js";
import type { Sortie } from "./fleet/sortie.js";
import type { StationParts } from "./parts.js";
import type { Track } from "./traffic/track.js";

/** Describes the station to people, and changes nothing in it. */
export class Viewer {
  constructor(
    private readonly parts: StationParts,
    private readonly dispatcher: Dispatcher,
    private readonly plans: Plans,
  ) {}

  summary(nowMs: number): StationSummary {
    const { settings, operator, fleet, weather, journal, traffic, counts } = this.parts;
    return {
      station: settings.station.id,
      time: isoTime(nowMs),
      paused: operator.paused,
      launch: settings.planning.launch,
      hold: fleet.stationHold(nowMs),
      wind: { ...weather.wind, limitMps: settings.safety.maxWindMps },
      linkUp: journal.linkUp,
      storageError: journal.storageError,
      plannedAt: this.plans.plannedMs === null ? null : isoTime(this.plans.plannedMs),
      shipCount: traffic.size,
      drones: fleet.drones.map((drone) => this.drone(nowMs, drone)),
      counts: { ...counts },
    };
  }

  view(nowMs: number, results: readonly Inspection[]): StationView {
    const { settings, traffic, fleet, journal } = this.parts;
    const flown = this.dispatcher.closed.map(({ sortie, closedMs }) => sortieView(sortie, closedMs));
    return {
      ...this.summary(nowMs),
      bases: settings.bases,
      area: settings.area,
      keepOut: settings.safety.keepOut,
      ships: Array.from(traffic.all(), (track) => this.ship(nowMs, track)),
      sorties: [...flown, ...fleet.drones.flatMap(comingSorties)],
      results: [...results],
      notices: [...journal.notices],
    };
  }

  private drone(nowMs: number, drone: Drone): DroneView {
    const { fleet, operator, settings } = this.parts;
    const { sighting, sortie } = drone;
    const state = sighting?.state;
    const silent = sighting && nowMs - sighting.heardMs > settings.safety.droneSilentS * 1000;
    return {
      id: drone.id,
      base: drone.settings.base,
      status: silent ? "silent" : (state?.status ?? "unheard"),
      position: state ? { lat: state.lat, lon: state.lon } : null,
      heardAt: sighting && isoTime(sighting.heardMs),
      enduranceS: state?.enduranceS ?? null,
      fullEnduranceS: drone.settings.enduranceS,
      reserveS: drone.settings.reserveS,
      cruiseHeightM: drone.cruiseHeightM,
      simulated: state?.simulated ?? false,
      grounded: operator.isGrounded(drone.id),
      hold: fleet.droneHold(nowMs, drone),
      awaitingApproval: settings.planning.launch === "approve" ? this.dispatcher.dueLaunch(nowMs, drone) : null,
      order: sortie?.order ?? null,
      orderConfirmed: sortie?.confirmed ?? false,
    };
  }

  private ship(nowMs: number, track: Track): ShipView {
    const { site, history, operator } = this.parts;
    const { mmsi, lat, lon, headingDeg, particulars } = track;
    const { chosen, target, reason } = this.plans.explain(nowMs, track);
    const verdict = history.lastSample(nowMs, mmsi)?.verdict;
    let state: ShipState = target || history.isAwaited(mmsi) ? "waiting" : "ignored";
    if (verdict === "suspect" || (verdict && !target)) state = verdict === "inconclusive" ? "inspected" : verdict;
    if (chosen && state !== "suspect") state = "assigned";
    return {
      mmsi,
      lat,
      lon,
      name: particulars.name,
      imo: particulars.imo,
      shipType: particulars.shipType,
      lengthM: particulars.lengthM,
      time: isoTime(track.fixMs),
      ...(track.motionKnown ? site.plane.toCourse(track, track.velocity) : { sogKn: null, cogDeg: null }),
      headingDeg,
      state,
      reason,
      command: operator.markOf(mmsi),
    };
  }
}

function sortieView(sortie: Sortie, closedMs: number | null): SortieView {
  const ahead = closedMs === null ? (sortie.order?.visits ?? []) : [];
  return {
    drone: sortie.drone,
    orderId: sortie.orderId,
    phase: closedMs === null ? "live" : "flown",
    launchAt: isoTime(sortie.launchedMs ?? sortie.launchMs),
    landAt: closedMs === null && sortie.order ? sortie.order.home.eta : isoTime(closedMs ?? sortie.launchMs),
    visits: [
      ...sortie.flown.map(({ mmsi, etaMs, outcome }) => ({ mmsi, eta: isoTime(etaMs), outcome })),
      ...ahead.map(({ mmsi, eta }) => ({ mmsi, eta, outcome: null })),
    ],
  };
}

function comingSorties({ id, sortie, intended }: Drone): SortieView[] {
  const planned = intended.map(
    ({ launchMs, landMs, visits }): SortieView => ({
      drone: id,
      orderId: null,
      phase: "planned",
      launchAt: isoTime(launchMs),
      landAt: isoTime(landMs),
      visits: visits.map(({ mmsi, etaMs }) => ({ mmsi, eta: isoTime(etaMs), outcome: null })),
    }),
  );
  return sortie ? [sortieView(sortie, null), ...planned] : planned;
}
