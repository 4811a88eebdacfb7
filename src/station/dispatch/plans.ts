import { roundTo } from "../../foundation/common/numbers.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { MINUTE_MS } from "../../foundation/common/time.js";
import { distanceM, KNOT_MPS } from "../../foundation/geo/vector.js";
import type { PlanRecord } from "../contract/records.js";
import type { Drone, IntendedSortie } from "../fleet/drone.js";
import type { FleetReader } from "../fleet/fleet.js";
import type { FlightRules } from "../fleet/flight-rules.js";
import type { Sortie } from "../fleet/sortie.js";
import type { JournalWriter } from "../journal/journal.js";
import type { Orders } from "../orders/orders.js";
import type { LeftReason, PlanAnswer, PlannedSortie, PlanRequest, PlanShip } from "../planning/request.js";
import type { OperatorReader } from "../site/operator.js";
import type { Site } from "../site/site.js";
import type { WeatherReader } from "../site/weather.js";
import { ExpectedTraffic } from "../targets/expected-traffic.js";
import type { Targets } from "../targets/targets.js";
import type { Track } from "../traffic/track.js";
import type { TrafficReader } from "../traffic/traffic.js";

/** Several times what a large fleet can visit within the planner's horizon. */
const MAX_PLAN_SHIPS = 150;
const MAX_EXPLAINED_SHIPS = 500;
/** A plan that changes no drone's present or next sortie is stored at most this often, to spare the disk. */
const MINOR_PLAN_MS = MINUTE_MS;
/** A solver gets a new thread each time that it fails, which mends a passing fault. */
const FAILURES_TO_GIVE_UP = 3;

const LEFT_REASONS: Record<LeftReason, string> = {
  "outside-area": "Not expected inside the area",
  "keep-out": "Too close to a keep-out zone",
  "out-of-range": "Out of the drones' range",
  plume: "A drone can't hold its plume in this wind",
  "too-slow": "Expected to slow down or stop",
  "no-time": "Each drone that could reach it is planned for other ships",
  "too-late": "No drone can reach it in time",
  "no-battery": "No drone has enough flight time left for it",
  unsure: "A meeting is too unsure or too far ahead to fly for yet",
  "waiting-pays": "A drone is free, but the plan expects more from waiting",
};

interface Needs {
  site: Site;
  clock: ClockReader;
  journal: JournalWriter;
  weather: WeatherReader;
  traffic: TrafficReader;
  operator: OperatorReader;
  fleet: FleetReader;
  rules: FlightRules;
  targets: Omit<Targets, "restore">;
  orders: Pick<Orders, "planDrone">;
}

interface OpenRequest {
  request: PlanRequest;
  askedMs: number;
  /** The sortie that each drone was on then. */
  sorties: Map<string, Sortie | null>;
}

/** Asks the solver for plans, and hands each answer to the drones as they are by then. */
export class Plans {
  readonly counts = { plans: 0, solverFailures: 0 };
  /** The last stored plan, once this run has had an answer. */
  lastPlanId: number | null = null;
  wanted = false;
  failuresInARow = 0;
  private readonly expected: ExpectedTraffic;
  private plannedMs: number | null = null;
  private open: OpenRequest | null = null;
  private requestCount = 0;
  private previous: PlannedSortie[] = [];
  private chosenFor = new Map<number, string>();
  private leftFor = new Map<number, string>();
  private stored = { major: "", minor: "", atMs: Number.NEGATIVE_INFINITY };

  constructor(
    private readonly needs: Needs,
    private readonly seed: number,
    private planCount: number,
  ) {
    this.expected = new ExpectedTraffic(needs.site, needs.traffic, needs.targets);
  }

  get plannedAt(): string | null {
    return this.plannedMs === null ? null : this.needs.clock.write(this.plannedMs);
  }

  get keepsFailing(): boolean {
    return this.failuresInARow >= FAILURES_TO_GIVE_UP;
  }

  /** Ships or drones have come free, so the next plan shouldn't wait for the schedule. */
  requestSoon(): void {
    this.wanted = true;
  }

  /** Null while another request is open. */
  ask(nowMs: number): PlanRequest | null {
    if (this.open) return null;
    this.wanted = false;
    const { fleet, rules, site, weather, orders } = this.needs;
    const drones = fleet.drones.filter((drone) => rules.droneHold(nowMs, drone) === null);
    const elapsedS = (nowMs - (this.plannedMs ?? nowMs)) / 1000;
    const request: PlanRequest = {
      id: ++this.requestCount,
      policy: site.settings.planning.policy,
      seed: (Math.imul(this.seed, 1_000_003) + this.requestCount) >>> 0,
      conditions: site.conditions(weather.velocity),
      drones: drones.map((drone) => orders.planDrone(nowMs, drone)),
      ships: drones.length > 0 ? this.candidates(nowMs, drones).map((track) => this.planShip(nowMs, track)) : [],
      previous: this.previous.map(({ drone, launchS, landS, visits }) => ({
        drone,
        launchS: launchS - elapsedS,
        landS: landS - elapsedS,
        visits: visits.map(({ mmsi, etaS }) => ({ mmsi, etaS: etaS - elapsedS })),
      })),
    };
    if (request.policy === "plan" && request.ships.length > 0) request.outlook = this.expected.outlook(nowMs);
    this.open = { request, askedMs: nowMs, sorties: new Map(drones.map(({ id, sortie }) => [id, sortie])) };
    return request;
  }

  take(nowMs: number, requestId: number, answer: PlanAnswer | null): void {
    const { open } = this;
    if (open?.request.id !== requestId) return;
    this.open = null;
    const { fleet, journal } = this.needs;
    for (const drone of fleet.drones) drone.intend([]);
    this.failuresInARow = answer ? 0 : this.failuresInARow + 1;
    if (!answer) {
      this.counts.solverFailures++;
      journal.notify(nowMs, "error", "The solver gave no plan: sorties in the air go on, and nothing is launched");
      return;
    }
    this.counts.plans++;
    this.plannedMs = open.askedMs;
    this.previous = answer.sorties;
    this.leftFor = new Map(answer.left.map(({ mmsi, reason }) => [mmsi, LEFT_REASONS[reason]]));
    this.chosenFor = new Map(
      answer.sorties.flatMap(({ drone, visits }) => visits.map(({ mmsi }) => [mmsi, drone] as const)),
    );
    for (const drone of fleet.drones) this.assign(nowMs, drone, open, answer);
    if (journal.storageError === null) this.store(nowMs, open.askedMs, answer);
    this.lastPlanId = this.planCount || null;
  }

  /** Why a ship is or isn't planned. */
  explain(nowMs: number, track: Track): { chosen: boolean; target: boolean; reason: string } {
    const { targets, fleet, rules } = this.needs;
    const sampler = fleet.drones.find(({ sortie }) => sortie?.sampling?.mmsi === track.mmsi);
    if (sampler) return { chosen: true, target: true, reason: `Being sampled by ${sampler.id}` };
    const exclusion = targets.exclusion(nowMs, track);
    if (exclusion !== null) return { chosen: false, target: false, reason: exclusion };
    const drone = this.chosenFor.get(track.mmsi);
    if (drone)
      return { chosen: true, target: true, reason: `Planned for ${drone}: ${targets.worth(nowMs, track).reason}` };
    const noDrone = fleet.drones.every((each) => rules.droneHold(nowMs, each) !== null)
      ? "No drone is available"
      : null;
    const reason =
      rules.stationHold(nowMs) ?? noDrone ?? this.leftFor.get(track.mmsi) ?? "Not among the ships of the last plan";
    return { chosen: false, target: true, reason };
  }

  private planShip(nowMs: number, track: Track): PlanShip {
    const { targets, traffic, site } = this.needs;
    const ship = targets.planShip(nowMs, track);
    return { ...ship, prospects: traffic.prospects(ship.forecast, site.settings.inspection.minSpeedKn * KNOT_MPS) };
  }

  private candidates(nowMs: number, drones: Drone[]): Track[] {
    const { traffic, targets, fleet } = this.needs;
    const taken = new Set(
      fleet.drones.flatMap((drone) =>
        drones.includes(drone)
          ? (drone.sortie?.sampling?.mmsi ?? [])
          : (drone.sortie?.wanted.filter(() => drone.sortie?.recalled === null) ?? []),
      ),
    );
    const tracks = [...traffic.all()].filter(
      (track) => !taken.has(track.mmsi) && targets.exclusion(nowMs, track) === null,
    );
    if (tracks.length <= MAX_PLAN_SHIPS) return tracks;
    const promise = (track: Track): number => {
      if (this.chosenFor.has(track.mmsi) || this.needs.operator.isRequested(track.mmsi)) return Number.MAX_VALUE;
      const nearestM = Math.min(
        ...drones.map(({ sighting, base }) => distanceM(track.position, sighting?.position ?? base)),
      );
      // Sampling takes as long as flying a few kilometres, so being nearer than that adds little.
      return targets.worth(nowMs, track).value / (nearestM + 3000);
    };
    return best(tracks, promise, MAX_PLAN_SHIPS);
  }

  private assign(nowMs: number, drone: Drone, open: OpenRequest, answer: PlanAnswer): void {
    // A drone that has launched or landed since keeps what it has until the next plan.
    if (open.sorties.get(drone.id) !== drone.sortie) return;
    const toMs = (timeS: number): number => open.askedMs + timeS * 1000;
    const sorties = answer.sorties
      .filter((sortie) => sortie.drone === drone.id)
      .map(
        ({ launchS, landS, visits }): IntendedSortie => ({
          launchMs: toMs(launchS),
          landMs: toMs(landS),
          visits: visits.map(({ mmsi, etaS }) => ({ mmsi, etaMs: toMs(etaS) })),
        }),
      );
    const { sortie } = drone;
    if (sortie) {
      const planned = sorties.shift()?.visits.map(({ mmsi }) => mmsi) ?? [];
      // The planner can't have chosen ships that the feeds have yet to report again after a restart.
      const unheard = sortie.revisions.route ? [] : sortie.wanted.filter((mmsi) => !this.needs.traffic.get(mmsi));
      sortie.want(nowMs, unheard.length === 0 ? planned : sortie.wanted);
    }
    drone.intend(sorties.filter(({ visits }) => visits.length > 0));
  }

  private store(nowMs: number, askedMs: number, answer: PlanAnswer): void {
    const { traffic, targets, site, journal, fleet, clock } = this.needs;
    const sorties = answer.sorties.filter(({ visits }) => visits.length > 0);
    const major = fleet.drones
      .map(({ id }) => sorties.find(({ drone }) => drone === id)?.visits.map(({ mmsi }) => mmsi))
      .join("/");
    if (major === this.stored.major && nowMs - this.stored.atMs < MINOR_PLAN_MS) return;

    const near = [...traffic.all()].filter((track) => targets.isNear(track));
    const interest = ({ mmsi, position }: Track): number =>
      this.chosenFor.has(mmsi) ? 1 : -Math.min(...fleet.drones.map(({ base }) => distanceM(base, position)));
    const ships = best(near, interest, MAX_EXPLAINED_SHIPS).map((track) => {
      const { chosen, target, reason } = this.explain(nowMs, track);
      return {
        mmsi: track.mmsi,
        chosen,
        value: target ? roundTo(targets.worth(nowMs, track).value, 2) : 0,
        reason,
      };
    });
    const minor = ships.map(({ mmsi, reason }) => `${mmsi}${reason}`).join();
    const unchanged = minor === this.stored.minor && (major === this.stored.major || ships.length === 0);
    this.stored = { major, minor, atMs: ships.length > 0 ? nowMs : Number.NEGATIVE_INFINITY };
    if (unchanged) return;

    const at = (timeS: number): string => clock.write(askedMs + timeS * 1000);
    const plan: PlanRecord = {
      planId: ++this.planCount,
      time: clock.write(askedMs),
      policy: site.settings.planning.policy,
      sorties: sorties.map(({ drone, launchS, landS, visits }) => ({
        drone,
        launchAt: at(launchS),
        landAt: at(landS),
        visits: visits.map(({ mmsi, etaS }) => ({ mmsi, eta: at(etaS) })),
      })),
      ships,
    };
    journal.store({ kind: "plan", plan });
  }
}

/** The `count` tracks with the highest scores. */
function best(tracks: Track[], score: (track: Track) => number, count: number): Track[] {
  if (tracks.length <= count) return tracks;
  const scored = tracks.map((track) => ({ track, score: score(track) }));
  return scored
    .sort((a, b) => b.score - a.score)
    .slice(0, count)
    .map(({ track }) => track);
}
