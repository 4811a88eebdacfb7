import { PeerClock } from "../../foundation/common/peer-clock.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import { type Contact, isWorthKeeping } from "../../foundation/geo/air-contact.js";
import type { LocalPlane } from "../../foundation/geo/plane.js";
import { readContact, trafficSchema } from "../../foundation/protocol/air-traffic.js";

/** With no news, an aircraft is taken to fly straight on for this long. */
const AIRCRAFT_KEPT_MS = 90_000;
/** The station keeps a pad for longer than this after it last cleared a drone. */
const CLEARANCE_MS = 4000;
const FRESH_MS = 10_000;
/** From a drone's last clearance until it is seen over the pad. */
const ENTRY_MS = 15_000;

/** What the station last said is in the air. */
export class AirPicture {
  private readonly station = new PeerClock();
  private sentMs = Number.NEGATIVE_INFINITY;
  private cleared = false;
  /** When each drone was last cleared, by the id of its contact. */
  private readonly clearedMs = new Map<string, number>();
  private known: Contact[] = [];
  /** As the station names this drone. */
  ownId = "";

  constructor(
    private readonly drone: string,
    private readonly plane: LocalPlane,
    private readonly clock: ClockReader,
  ) {}

  /** False if the station is an older one, or the broker doesn't let its messages through. */
  get isHeard(): boolean {
    return this.station.isKnown;
  }

  isFresh(nowMs: number): boolean {
    return nowMs - this.sentMs < FRESH_MS;
  }

  /** Whether it was a valid `traffic` message. */
  hear(nowMs: number, payload: unknown): boolean {
    const { data } = trafficSchema.safeParse(payload);
    if (!data) return false;
    const sentMs = this.station.hear(nowMs, this.clock.toWall(this.clock.read(data.time)));
    if (sentMs < this.sentMs) return true;
    this.sentMs = sentMs;
    this.ownId = `${data.station}/${this.drone}`;
    this.cleared = data.cleared.includes(this.drone);
    for (const [id, atMs] of this.clearedMs) if (sentMs - atMs >= ENTRY_MS) this.clearedMs.delete(id);
    for (const id of data.cleared) this.clearedMs.set(`${data.station}/${id}`, sentMs);
    this.known = data.contacts
      .filter(({ id }) => id !== this.ownId)
      .map((each) => readContact(each, this.plane, sentMs));
    return true;
  }

  contacts(nowMs: number): Contact[] {
    return this.known.filter((contact) =>
      contact.kind === "aircraft" ? nowMs - this.sentMs < AIRCRAFT_KEPT_MS : isWorthKeeping(contact, nowMs),
    );
  }

  isCleared(nowMs: number): boolean {
    return this.cleared && nowMs - this.sentMs < CLEARANCE_MS;
  }

  /** Whether another drone may be on its way to its pad, or off it, by the station's leave. */
  wasJustCleared(nowMs: number, { id }: Contact): boolean {
    return nowMs - (this.clearedMs.get(id) ?? Number.NEGATIVE_INFINITY) < ENTRY_MS;
  }

  /** Turns at a pad go by the station's clock, which all of its drones share. */
  stationWallMs(nowMs: number): number {
    return this.station.isKnown ? this.station.at(nowMs) : this.clock.toWall(nowMs);
  }
}
