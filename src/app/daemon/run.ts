import { isatty } from "node:tty";
import { messageOf } from "../../foundation/common/input-error.js";
import { ConfigFile } from "./config-file.js";
import { Daemon } from "./daemon.js";
import { createLogger, type Logger } from "./log.js";
import { reportToSystemd } from "./systemd.js";

/** Everything is committed as it happens, so cutting a slow stop short loses nothing. */
const STOP_LIMIT_MS = 4000;

/** Resolves with the name of the first signal to stop. From then on the process has a few seconds left. */
export function stopSignal(signals = ["SIGTERM", "SIGINT", "SIGHUP"]): Promise<string> {
  return new Promise((resolve) => {
    for (const signal of signals) {
      process.on(signal, () => {
        exitSoon();
        resolve(signal);
      });
    }
  });
}

function exitSoon(): void {
  setTimeout(() => process.exit(), STOP_LIMIT_MS).unref();
}

function logCrashes(log: Logger): void {
  process.on("uncaughtException", (error) => {
    log.fatal({ err: error }, `The station crashed: ${messageOf(error)}`);
    process.exit(1);
  });
}

/** `plumewatch run`. */
export async function run(configPath: string): Promise<void> {
  const file = new ConfigFile(configPath);
  const { config } = file.atStart;
  const log = createLogger(config.log);
  logCrashes(log);
  // On a terminal, SIGHUP says that it has been closed. Elsewhere it asks for a reload, as with other daemons.
  const isOnTerminal = [0, 1, 2].some(isatty);
  const stopping = stopSignal(isOnTerminal ? undefined : ["SIGTERM", "SIGINT"]);
  const starting = Daemon.start(file, log);
  if (!isOnTerminal) process.on("SIGHUP", () => starting.then((started) => started.reload("SIGHUP")).catch(() => {}));
  const daemon = await starting;
  log.info({ station: config.station.id, console: daemon.console.url }, "The station is running.");
  const systemd = reportToSystemd(() => daemon.isAlive(), log);
  try {
    log.info({ signal: await Promise.race([stopping, daemon.failed]) }, "Stopping.");
  } catch (error) {
    process.exitCode = 1;
    exitSoon();
    throw error;
  } finally {
    systemd.stop();
    await daemon.stop();
  }
}
