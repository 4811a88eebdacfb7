import { setTimeout as sleep } from "node:timers/promises";
import { counted } from "../../foundation/common/text.js";
import { DAY_MS, isoTime } from "../../foundation/common/time.js";
import { Airspace } from "../../foundation/geo/airspace.js";
import { spansOf } from "../../foundation/geo/airspace-times.js";
import { fitZones } from "../../foundation/geo/geozone-fit.js";
import type { Geozone } from "../../foundation/geo/geozones.js";
import { USUAL_CEILING_M } from "../../foundation/geo/heights.js";
import { SILENT } from "../../foundation/link/quiet-log.js";
import { AirFeed } from "../../io/feeds/air-feed.js";
import type { AirSource } from "../../io/feeds/air-source-config.js";
import { nextHours } from "../../station/airspace/operating-hours.js";
import type { Settings } from "../../station/contract/settings.js";
import { ceilingM, sharedLayersM } from "../../station/site/layers.js";
import { Site } from "../../station/site/site.js";
import { exemption, reachOf } from "../../station/site/zone-list.js";
import type { Config } from "../config/load.js";

interface AirFinding {
  part: string;
  result: "ok" | "warning" | "failed";
  detail: string;
}

const LOOK_AHEAD_MS = 8 * DAY_MS;

/** What `check` says of heights, hours and zones. */
export function checkAirspace(settings: Config, nowMs: number): AirFinding[] {
  return [checkHeights(settings), ...checkHours(settings, nowMs), ...checkZones(settings, nowMs)];
}

export async function checkAirFeeds(sources: readonly AirSource[], waitMs: number): Promise<AirFinding[]> {
  const feeds = sources.map((source) => new AirFeed(source, SILENT, () => {}));
  const isUndecided = ({ hasSpoken, problem }: AirFeed): boolean => !hasSpoken && !problem;
  for (const endMs = performance.now() + waitMs; feeds.some(isUndecided) && performance.now() < endMs; )
    await sleep(50);
  return feeds.map((feed): AirFinding => {
    feed.stop();
    const part = `air traffic ${feed.name}`;
    if (feed.hasSpoken) return { part, result: "ok", detail: "it is sending" };
    if (feed.problem) return { part, result: "failed", detail: feed.problem };
    return { part, result: "warning", detail: `nothing arrived in ${waitMs / 1000} s, as may be under an empty sky` };
  });
}

function minute(timeMs: number): string {
  return `${isoTime(timeMs).slice(0, 16)}Z`;
}

function checkHeights(settings: Settings): AirFinding {
  const layersM = sharedLayersM(settings);
  const sharing = settings.drones.filter(({ cruiseHeightM }) => cruiseHeightM === undefined).length;
  const topM = ceilingM(settings);
  const warnings = [
    sharing > layersM.length &&
      `${sharing} drones share ${counted(layersM.length, "layer")}, so some may have to wait on the ground`,
    settings.safety.ceilingM === undefined &&
      topM > USUAL_CEILING_M &&
      `the config names a height over ${USUAL_CEILING_M} m; set safety.ceilingM if that is meant`,
  ].filter((each) => each !== false);
  const layers = sharing > 0 ? [`layers at ${layersM.slice(0, sharing).join(", ")} m`] : [];
  const detail = [`ceiling ${topM} m`, ...layers, ...warnings].join("; ");
  return { part: "heights", result: warnings.length > 0 ? "warning" : "ok", detail };
}

function checkHours(settings: Settings, nowMs: number): AirFinding[] {
  if (!settings.safety.hours) return [];
  const hours = nextHours(settings, nowMs);
  if (!hours) return [{ part: "hours", result: "warning", detail: "closed for the next week" }];
  const start = hours.fromMs <= nowMs ? "open now" : `closed now; open from ${minute(hours.fromMs)}`;
  const end = hours.toMs - nowMs < LOOK_AHEAD_MS ? ` until ${minute(hours.toMs)}` : "";
  return [{ part: "hours", result: "ok", detail: start + end }];
}

function checkZones(settings: Config, nowMs: number): AirFinding[] {
  const { keepOut, authorisedZones } = settings.safety;
  const reach = reachOf(settings);
  const site = new Site(settings);
  const near = keepOut.filter((zone) => fitZones([zone], reach).length > 0);
  const findings = near.map((zone) => describeZone(zone, site, nowMs));
  const unknown = authorisedZones.filter((id) => !near.some((zone) => zone.id === id));
  if (settings.hasZones) {
    const count = new Set(near.map(({ id }, index) => id || index)).size;
    const detail = `${counted(count, "zone")} within ${Math.round(reach.reachM / 1000)} km of a base`;
    findings.unshift({ part: "zones", result: count > 0 ? "ok" : "warning", detail });
  }
  for (const id of unknown) {
    findings.push({ part: "zones", result: "warning", detail: `no zone within reach has the authorised id "${id}"` });
  }
  return [...new Map(findings.map((each) => [each.part + each.detail, each])).values()];
}

function describeZone(zone: Geozone, { settings, zones, plane, shape }: Site, nowMs: number): AirFinding {
  const { id, name, restriction, lowerM, upperM, unread } = zone;
  const heights = `${Math.round(lowerM)} m ${upperM === null ? "and up" : `to ${Math.round(upperM)} m`}`;
  const exempt = exemption(zone, settings);
  const [next] = spansOf(zone.periods, zone.outline[0], { fromMs: nowMs, toMs: nowMs + LOOK_AHEAD_MS });
  let standing = "not in force in the next week";
  if (exempt) standing = `not obeyed: ${exempt}`;
  else if (next && next.fromMs > nowMs) standing = `not in force until ${minute(next.fromMs)}`;
  else if (next) standing = `in force${next.toMs - nowMs < LOOK_AHEAD_MS ? ` until ${minute(next.toMs)}` : ""}`;

  const rings = zones.filter((each) => each.id === id).map(({ outline }) => outline.map((at) => plane.toPlane(at)));
  const airspace = new Airspace({ ...shape, keepOut: next && !exempt ? rings : [] });
  const shut = settings.bases.filter((base) => !airspace.isClear(plane.toPlane(base)));
  const warnings = [
    ...shut.map((base) => `no drone can fly from ${base.id} while it is in force`),
    ...unread.map((what) => `could not read ${what}, and took it at its strictest`),
  ];
  const terms = [name !== id && name, restriction, heights].filter(Boolean).join(", ");
  return {
    part: `zone ${id}`.trim(),
    result: warnings.length > 0 ? "warning" : "ok",
    detail: [standing, terms, ...warnings].join("; "),
  };
}
