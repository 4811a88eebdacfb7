import type { Connection } from "../../foundation/protocol/messages.js";

const MISSED_BEATS = 3;
const LATE_MS = 1000;

/** Whether the station is there. A broker can keep "online" for a station that is dead, so a heartbeat must go on. */
export class StationWatch {
  /** Undefined for a station that publishes no presence, which is never taken to be away. */
  private online?: boolean;
  private heartbeatMs?: number;
  private heardMs = Number.NEGATIVE_INFINITY;

  /** `connection` is undefined when the retained one has been cleared. */
  hearPresence(nowMs: number, connection: Connection | undefined, retained: boolean): void {
    this.online = connection?.online;
    this.heartbeatMs = connection?.heartbeatS && connection.heartbeatS * 1000;
    if (connection?.online && !retained) this.heardMs = nowMs;
  }

  /** Whoever sends an order is there, whatever an earlier station left as its presence. */
  hearOrder(nowMs: number): void {
    if (this.online === false) this.online = this.heartbeatMs === undefined ? undefined : true;
    this.heardMs = nowMs;
  }

  /** A broker that restarts may forget that the station had gone. */
  loseBroker(): void {
    if (this.online) this.online = false;
  }

  /** Undefined while it is there. With a heartbeat, it has been away since the last one, however late that was noticed. */
  awaySinceMs(nowMs: number): number | undefined {
    const { online, heartbeatMs, heardMs } = this;
    if (heartbeatMs === undefined) return online === false ? nowMs : undefined;
    if (online && nowMs - heardMs <= MISSED_BEATS * heartbeatMs + LATE_MS) return undefined;
    return Number.isFinite(heardMs) ? heardMs : nowMs;
  }
}
