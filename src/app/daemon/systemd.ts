import { execFile } from "node:child_process";
import type { Logger } from "./log.js";

const NOTIFY_TIMEOUT_MS = 10_000;

/**
 * Tells systemd that the station is ready, then feeds its watchdog for as long as `isAlive` says so. Outside systemd
 * it does nothing. Node has no Unix datagram sockets, so the messages go through `systemd-notify`.
 */
export function reportToSystemd(isAlive: () => boolean, log: Logger): { stop(): void } {
  const { NOTIFY_SOCKET, WATCHDOG_USEC, WATCHDOG_PID } = process.env;
  const notify = (message: string): void => {
    if (!NOTIFY_SOCKET) return;
    execFile("systemd-notify", [message], { timeout: NOTIFY_TIMEOUT_MS }, (error) => {
      if (error) log.warn(`Cannot send ${message} to systemd (${error.code ?? error.signal}).`);
    });
  };
  notify("READY=1");
  const isWatched = Number(WATCHDOG_USEC) > 0 && Number(WATCHDOG_PID ?? process.pid) === process.pid;
  const feed = (): void => {
    if (isAlive()) notify("WATCHDOG=1");
  };
  const timer = isWatched ? setInterval(feed, Number(WATCHDOG_USEC) / 1000 / 4) : undefined;
  return { stop: () => clearInterval(timer) };
}
