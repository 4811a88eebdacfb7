import { PeerClock } from "../../foundation/common/peer-clock.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { type Contact, PAD_RING_M } from "../../foundation/geo/air-contact.js";
import { advance, distanceM, subtract, type Vector, ZERO } from "../../foundation/geo/vector.js";
import type { Site } from "../site/site.js";
import type { Drone, Sighting } from "./drone.js";

/** This near its ship, a drone may leave its layer at any moment. */
const NEAR_SHIP_M = 400;
/** One that gives no height is taken to need this long to get back to its layer. */
const REJOIN_MS = 25_000;
const SAME_HEIGHT_M = 4;
const LEAST_BASELINE_MS = 900;

interface Trail {
  clock: PeerClock;
  sighting?: Sighting;
  seenMs: number;
  mark?: { at: Vector; wallMs: number };
  velocity: Vector;
  offLayerUntilMs: number;
}

/** Where each drone is going, and at which heights it may be, from its states. */
export class Whereabouts {
  private readonly trails = new Map<string, Trail>();

  constructor(
    private readonly site: Site,
    private readonly clock: ClockReader,
  ) {}

  /** One that is yet to take off is on its pad. */
  contactOf(nowMs: number, drone: Drone): Contact {
    const { sighting, base, cruiseHeightM } = drone;
    const own = { id: `${this.site.settings.station.id}/${drone.id}`, kind: "drone" } as const;
    if (!sighting) return { ...own, at: base, velocity: ZERO, seenMs: nowMs, lowM: 0, highM: cruiseHeightM };
    const trail = this.follow(drone, sighting);
    const { velocity, seenMs } = trail;
    return { ...own, at: sighting.position, velocity, seenMs, ...this.heights(nowMs, drone, sighting, trail) };
  }

  private follow({ id }: Drone, sighting: Sighting): Trail {
    const trail: Trail = this.trails.get(id) ?? {
      clock: new PeerClock(),
      seenMs: 0,
      velocity: ZERO,
      offLayerUntilMs: 0,
    };
    this.trails.set(id, trail);
    if (trail.sighting === sighting) return trail;
    const wallMs = this.clock.toWall(this.clock.read(sighting.state.time));
    trail.sighting = sighting;
    trail.seenMs = trail.clock.hear(sighting.heardMs, wallMs);
    const { mark } = trail;
    if (mark && Math.abs(wallMs - mark.wallMs) < LEAST_BASELINE_MS) return trail;
    trail.velocity = mark ? advance(ZERO, subtract(sighting.position, mark.at), 1000 / (wallMs - mark.wallMs)) : ZERO;
    trail.mark = { at: sighting.position, wallMs };
    return trail;
  }

  private heights(nowMs: number, drone: Drone, sighting: Sighting, trail: Trail): Pick<Contact, "lowM" | "highM"> {
    const { cruiseHeightM: layerM, sortie, base } = drone;
    const { position, state } = sighting;
    const heightM = state.heightM ?? undefined;
    const next = sortie?.revisions.route?.visits[0];
    const shipM = next
      ? distanceM(advance(next.sample, next.velocity, (nowMs - next.etaMs) / 1000), position)
      : Infinity;
    if (state.status === "sampling" || (state.status === "flying" && shipM < NEAR_SHIP_M)) {
      trail.offLayerUntilMs = nowMs + REJOIN_MS;
      return { lowM: 0, highM: this.site.ceilingM };
    }
    if (distanceM(position, base) < PAD_RING_M / 2) {
      return { lowM: 0, highM: state.status === "returning" ? Math.max(1, heightM ?? layerM) : layerM };
    }
    const isOff = heightM === undefined ? nowMs < trail.offLayerUntilMs : Math.abs(heightM - layerM) > SAME_HEIGHT_M;
    return isOff ? { lowM: 0, highM: this.site.ceilingM } : { lowM: layerM, highM: layerM };
  }
}
