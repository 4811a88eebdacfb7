import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { formatTable, printableJson } from "../../foundation/common/text.js";
import { Link } from "../../foundation/link/broker-link.js";
import { SILENT } from "../../foundation/link/quiet-log.js";
import { type FeedStatus, startFeeds } from "../../io/feeds/feeds.js";
import { readCertificate } from "../../io/http/certificate.js";
import { readCoastline } from "../../io/http/page.js";
import { readToken } from "../../io/http/token.js";
import { EmbeddedBroker } from "../../io/mqtt/embedded.js";
import { stationEndpoint } from "../../io/mqtt/endpoint.js";
import { checkIntegrity, explained, openReadOnly } from "../../io/store/database.js";
import { destinationOf } from "../../io/webhooks/send-post.js";
import { subscriptionsOf } from "../../station/contract/incoming.js";
import { type Config, loadConfig } from "../config/load.js";
import { checkAirFeeds, checkAirspace } from "./check-airspace.js";

export interface CheckOptions {
  config: string;
  /** Seconds. */
  wait: number;
  offline?: boolean;
  json?: boolean;
}

interface Finding {
  part: string;
  /** `invalid` is for the config to mend, `failed` for the world outside. */
  result: "ok" | "warning" | "failed" | "invalid";
  detail: string;
}

const NEAR_BOX_DEG = 1;
const IN_USE = /EADDRINUSE|in use|\block\b/;

/** `plumewatch check`. It publishes nothing and changes no file. */
export async function check(options: CheckOptions): Promise<void> {
  const config = loadConfig(options.config);
  const waitMs = options.wait * 1000;
  const probes: Record<string, () => Finding[] | Promise<Finding[]>> = {
    config: () => checkFiles(config),
    airspace: () => checkAirspace(config, Date.now()),
    ...(!options.offline && {
      database: () => checkDatabase(config.database.path),
      broker: () => checkBroker(config, waitMs),
      feeds: () => checkFeeds(config, waitMs),
      "air traffic": () => checkAirFeeds(config.airTraffic.sources, waitMs),
    }),
  };
  const findings: Finding[] = [];
  const has = (result: Finding["result"]): boolean => findings.some((each) => each.result === result);
  for (const [part, probe] of Object.entries(probes)) {
    try {
      findings.push(...(await probe()));
    } catch (error) {
      findings.push({ part, result: error instanceof InputError ? "invalid" : "failed", detail: messageOf(error) });
      if (part === "config") break;
    }
  }
  process.exitCode = has("invalid") ? 2 : Number(has("failed"));
  const table = formatTable(findings.map(({ result, part, detail }) => [result, part, detail]));
  console.log(options.json ? printableJson(JSON.stringify({ ok: process.exitCode === 0, findings })) : table);
}

function checkFiles(config: Config): Finding[] {
  const { station, bases, drones, mqtt, http, database } = config;
  if (mqtt.url) stationEndpoint(config);
  readCoastline(http);
  config.alerts.webhooks.forEach(destinationOf);
  readCertificate(http);
  if (http.token) readToken(http, database.path);
  const ids = (items: { id: string }[]): string => items.map(({ id }) => id).join(", ");
  return [
    { part: "config", result: "ok", detail: `station ${station.id}; bases ${ids(bases)}; drones ${ids(drones)}` },
    ...checkBoxes(config),
  ];
}

function checkBoxes({ sources, bases }: Config): Finding[] {
  const isBetween = (valueDeg: number, aDeg: number, bDeg: number): boolean =>
    valueDeg >= Math.min(aDeg, bDeg) - NEAR_BOX_DEG && valueDeg <= Math.max(aDeg, bDeg) + NEAR_BOX_DEG;
  return sources.flatMap((source, index): Finding[] => {
    if (source.type !== "aisstream") return [];
    const isNear = source.boundingBoxes.some(([from, to]) =>
      bases.some(({ lat, lon }) => isBetween(lat, from[0], to[0]) && isBetween(lon, from[1], to[1])),
    );
    const detail = `no bounding box of sources[${index}] is near a base: each corner is [latitude, longitude]`;
    return isNear ? [] : [{ part: "config", result: "warning", detail }];
  });
}

function checkDatabase(path: string): Finding[] {
  const found = (detail: string): Finding[] => [{ part: "database", result: "ok", detail: `${path} ${detail}` }];
  try {
    let folder = dirname(path);
    while (!existsSync(folder)) folder = dirname(folder);
    accessSync(`${folder}/`, constants.W_OK);
    if (!existsSync(path)) return found("will be created");
    accessSync(path, constants.W_OK);
    const { database, version } = openReadOnly(path);
    try {
      checkIntegrity(database);
    } finally {
      database.close();
    }
    if (version === 0)
      return [{ part: "database", result: "warning", detail: `${path} is empty: it holds no history` }];
    return found(`is sound, at schema version ${version}`);
  } catch (error) {
    throw explained(error, path);
  }
}

async function checkBroker(config: Config, waitMs: number): Promise<Finding[]> {
  const broker = config.mqtt.url ? undefined : new EmbeddedBroker(config, SILENT);
  const endpoint = broker?.endpoint ?? stationEndpoint(config);
  const link = new Link({
    endpoint,
    clientId: `plumecheck${randomBytes(6).toString("hex")}`,
    subscriptions: subscriptionsOf(config),
    log: SILENT,
    onMessage: () => {},
    onLink: () => {},
  });
  await link.settled(waitMs);
  const { up, error } = link;
  await link.stop();
  await broker?.stop();
  const success = broker ? "is free for the embedded broker" : "accepts the station";
  const detail = `${endpoint.url}${up ? ` ${success}` : `: ${withHint(error ?? "no answer")}`}`;
  return [{ part: "broker", result: up ? "ok" : "failed", detail }];
}

async function checkFeeds({ sources, windSensor }: Config, waitMs: number): Promise<Finding[]> {
  if (sources.length === 0) return [{ part: "feeds", result: "warning", detail: "sources is empty" }];
  let feeds: Awaited<ReturnType<typeof startFeeds>>;
  try {
    feeds = await startFeeds({ sources, windSensor, log: SILENT, onReport: () => {} });
  } catch (error) {
    // A port that is taken says nothing against the config.
    throw IN_USE.test(messageOf(error)) ? new Error(withHint(messageOf(error))) : error;
  }
  const isUndecided = ({ reports, state }: FeedStatus): boolean => reports === 0 && state !== "down";
  for (const endMs = performance.now() + waitMs; feeds.status().some(isUndecided) && performance.now() < endMs; )
    await sleep(50);
  const statuses = feeds.status();
  await feeds.stop();
  return statuses.flatMap((status) => {
    const part = `feed ${status.name}`;
    const warnings = status.problems.map((detail): Finding => ({ part, result: "warning", detail }));
    return [{ part, ...feedFinding(status, waitMs) }, ...warnings];
  });
}

function feedFinding({ state, error, lines, reports, duplicates }: FeedStatus, waitMs: number): Omit<Finding, "part"> {
  if (reports + duplicates > 0) return { result: "ok", detail: `reports: ${reports + duplicates}, lines: ${lines}` };
  if (state === "down" || state === "connecting") return { result: "failed", detail: withHint(error ?? "no answer") };
  const heard = lines > 0 ? `no report among its ${lines} lines` : "nothing arrived";
  return { result: "warning", detail: `it is open, but ${heard} in ${waitMs / 1000} s` };
}

function withHint(error: string): string {
  return IN_USE.test(error) ? `${error}. If the station is running, use \`plumewatch status\`.` : error;
}
