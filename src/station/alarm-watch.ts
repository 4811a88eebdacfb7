import { roundTo } from "../foundation/common/numbers.js";
import type { ClockReader } from "../foundation/common/steady-clock.js";
import { printable } from "../foundation/common/text.js";
import { timeOfDay } from "../foundation/common/time.js";
import { contactAt } from "../foundation/geo/air-contact.js";
import { distanceToSegmentM } from "../foundation/geo/polygon.js";
import { distanceM } from "../foundation/geo/vector.js";
import type { Drone } from "./fleet/drone.js";
import type { FleetReader } from "./fleet/fleet.js";
import type { SharedAir } from "./fleet/shared-air.js";
import type { AlarmBoard, Cause } from "./journal/alarm-board.js";
import type { JournalWriter } from "./journal/journal.js";
import type { WeatherReader } from "./site/weather.js";

/** A backup or a query may hold the database's lock for a moment. */
const DISK_PATIENCE_MS = 5000;
/** An aircraft is near if it will come this close to where a drone is, within this time. */
const NEAR = { withinM: 2000, aheadMs: 60_000 };
/** A broken feed can invent any number of aircraft. */
const MAX_NEAR_AIRCRAFT = 3;

interface Watched {
  clock: ClockReader;
  journal: Pick<JournalWriter, "storageError" | "failingMs">;
  alarms: Pick<AlarmBoard, "update" | "isStanding">;
  weather: WeatherReader;
  fleet: FleetReader;
  air: Pick<SharedAir, "aircraft">;
}

/** Looks for what a person must be told at once. */
export class AlarmWatch {
  private disk: { trouble: string; sinceMs: number } | null = null;

  constructor(private readonly watched: Watched) {}

  hearDisk(nowMs: number, trouble: string | null, isFatal = false): void {
    const sinceMs = isFatal ? Number.NEGATIVE_INFINITY : (this.disk?.sinceMs ?? nowMs);
    this.disk = trouble === null ? null : { trouble, sinceMs };
    if (isFatal) this.look(nowMs);
  }

  look(nowMs: number): void {
    const { alarms, fleet } = this.watched;
    const lost = fleet.drones.flatMap((drone) => this.loss(nowMs, drone));
    alarms.update(nowMs, [...lost, ...this.nearAircraft(nowMs), ...this.gale(nowMs), ...this.failingDisk(nowMs)]);
  }

  private loss(nowMs: number, drone: Drone): Cause[] {
    const { fleet, alarms, clock } = this.watched;
    const { id, sortie, sighting } = drone;
    if (fleet.lastWord(nowMs, drone)) return [];
    const mayBeOut = drone.airborne || (sortie !== null && sortie.launchedMs !== null);
    // Neither a restart nor the end of its battery finds a drone again.
    if (!alarms.isStanding("lost-drone", id) && !(mayBeOut && fleet.isSilent(nowMs, drone))) return [];
    const cause = { kind: "lost-drone", subject: id, drone: id } as const;
    if (!sighting)
      return [{ ...cause, message: `${id} was in the air, and has not been heard since the station started.` }];
    const [lat, lon] = [sighting.state.lat, sighting.state.lon].map((degrees) => roundTo(degrees, 5));
    const heard = `${timeOfDay(clock.write(sighting.heardMs))} UTC at ${lat}, ${lon}`;
    return [{ ...cause, lat, lon, message: `Contact with ${id} is lost in flight. It was last heard at ${heard}.` }];
  }

  private nearAircraft(nowMs: number): Cause[] {
    const { air, fleet } = this.watched;
    const out = fleet.drones.filter((drone) => drone.sortie || (drone.airborne && !fleet.isSilent(nowMs, drone)));
    if (out.length === 0) return [];
    const near = air.aircraft.low().flatMap((contact) => {
      const [from, to] = [contactAt(contact, nowMs), contactAt(contact, nowMs + NEAR.aheadMs)];
      const placed = out.map(({ id, sighting, base }) => ({ id, at: sighting?.position ?? base }));
      const drone = placed.find(({ at }) => distanceToSegmentM(from, to, at) < NEAR.withinM);
      return drone ? [{ id: contact.id, drone: drone.id, awayM: distanceM(from, drone.at) }] : [];
    });
    if (near.length === 0) return [];
    const seen = air.aircraft.view(nowMs);
    return near
      .sort((a, b) => a.id.localeCompare(b.id))
      .slice(0, MAX_NEAR_AIRCRAFT)
      .flatMap(({ id, drone, awayM }): Cause[] => {
        const aircraft = seen.find((each) => each.id === id);
        if (!aircraft) return [];
        const height = aircraft.altitudeM === null ? "an unknown height" : `${aircraft.altitudeM} m`;
        const message = `The aircraft ${printable(aircraft.name ?? id)}, at ${height}, is ${(awayM / 1000).toFixed(1)} km from ${drone}.`;
        return [
          {
            kind: "aircraft",
            subject: id,
            drone,
            lat: roundTo(aircraft.lat, 5),
            lon: roundTo(aircraft.lon, 5),
            message,
          },
        ];
      });
  }

  private gale(nowMs: number): Cause[] {
    const { weather, fleet } = this.watched;
    const held = fleet.drones.filter(({ settings }) => weather.tooStrong(nowMs, settings.speedMps));
    if (held.length === 0) return [];
    const whom = held.length === fleet.drones.length ? "every drone" : held.map(({ id }) => id).join(", ");
    const message = `A wind of ${weather.describe(nowMs).speedMps.toFixed(1)} m/s is too strong for ${whom}. Any in the air are recalled.`;
    return [{ kind: "gale", subject: "wind", message }];
  }

  private failingDisk(nowMs: number): Cause[] {
    const { journal } = this.watched;
    const isLasting = (sinceMs: number | null): boolean => sinceMs !== null && nowMs - sinceMs >= DISK_PATIENCE_MS;
    // Each is an alarm of its own: a disk that is known to be nearly full must not hide the moment when it fails.
    const causes: Cause[] = [];
    if (isLasting(journal.failingMs))
      causes.push({
        kind: "disk",
        subject: "commit",
        message: `The database cannot be written: ${journal.storageError}.`,
      });
    else if (this.disk && isLasting(this.disk.sinceMs))
      causes.push({ kind: "disk", subject: "disk", message: this.disk.trouble });
    return causes;
  }
}
