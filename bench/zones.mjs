// How long a national zone file takes to load, and what its zones cost the planner. The files are generated.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadConfig } from "../dist/app/config/load.js";
import { Random } from "../dist/foundation/common/random.js";
import { formatTable } from "../dist/foundation/common/text.js";
import { fromBearing } from "../dist/foundation/geo/vector.js";
import { Site } from "../dist/station/site/site.js";

const BYTES = 20e6;
const LIMIT_S = 3;
const BASE = { lat: 54.473, lon: 12.502 };
const CLI = new URL("../dist/app/cli/main.js", import.meta.url).pathname;
const ROUTES = 200;

/** Circles, plain polygons and ragged reserves, over a country of 650 by 900 km. */
function drawShape(random) {
  const [lon, lat] = [BASE.lon + random.between(-5, 5), BASE.lat + random.between(-4, 4)];
  let radiusM = random.between(200, 2000);
  if (Math.hypot((lon - BASE.lon) * 65, (lat - BASE.lat) * 111) < 4) return drawShape(random);
  if (random.chance(0.3)) return { centre: [lon, lat], radiusM };
  const count = random.pick([6, 12, 40, 90, 800]);
  const ring = Array.from({ length: count }, (_, step) => {
    radiusM *= random.between(0.98, 1.02);
    const { x, y } = fromBearing((360 * step) / count, radiusM);
    return [lon + x / 65_000, lat + y / 111_000].map((degrees) => Number(degrees.toFixed(7)));
  });
  return { polygon: { type: "Polygon", coordinates: [[...ring, ring[0]]] } };
}

const schedule = [{ day: ["MON", "TUE", "WED"], startTime: "07:00Z", endTime: "16:00Z" }];
const FORMATS = {
  "ED-269": ({ polygon, centre, radiusM }, identifier) => ({
    identifier,
    restriction: "PROHIBITED",
    applicability: [{ permanent: "NO", schedule }],
    geometry: [
      {
        uomDimensions: "M",
        lowerLimit: 0,
        upperLimit: 150,
        horizontalProjection: polygon ?? { type: "Circle", center: centre, radius: radiusM },
      },
    ],
  }),
  "ED-318": ({ polygon, centre, radiusM }, identifier) => ({
    type: "Feature",
    properties: { identifier, type: "REQ_AUTHORIZATION", limitedApplicability: [{ schedule }] },
    geometry: {
      ...(polygon ?? { type: "Point", coordinates: centre, extent: { subType: "Circle", radius: radiusM } }),
      layer: { lower: 0, upper: 150, uom: "m" },
    },
  }),
};

function cpuS(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [(user + system) / 1e6, result];
}

const folder = mkdtempSync(join(tmpdir(), "plumewatch-zones-"));
const rows = [["format", "MB", "zones", "near", "corners", "load, CPU s", "check, s", "a route, CPU ms"]];
try {
  for (const [name, write] of Object.entries(FORMATS)) {
    const [random, zones] = [new Random(1), []];
    for (let bytes = 0; bytes < BYTES; bytes += zones.at(-1).length + 1) {
      zones.push(JSON.stringify(write(drawShape(random), `Z${zones.length}`)));
    }
    const [file, path] = [join(folder, "zones.json"), join(folder, "plumewatch.yaml")];
    writeFileSync(file, `{"type":"FeatureCollection","features":[${zones}]}`);
    const config = { bases: [{ id: "b1", ...BASE }], drones: [{ id: "d1", base: "b1" }], safety: { keepOut: file } };
    writeFileSync(path, JSON.stringify(config));

    const [loadS, site] = cpuS(() => new Site(loadConfig(path)));
    const startMs = performance.now();
    execFileSync(process.execPath, ["--max-old-space-size=256", CLI, "check", "--offline", "--config", path]);
    const checkS = (performance.now() - startMs) / 1000;
    const place = () => fromBearing(random.between(0, 360), random.between(0, 20_000));
    const [routesS] = cpuS(() => Array.from({ length: ROUTES }, () => site.airspace.waypoints(place(), place())));
    const figures = [loadS, checkS, (routesS * 1000) / ROUTES].map((each) => each.toFixed(2));
    rows.push([
      name,
      (statSync(file).size / 1e6).toFixed(1),
      zones.length,
      site.zones.length,
      site.shape.keepOut.flat().length,
      ...figures,
    ]);
    if (loadS > LIMIT_S) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(formatTable(rows));
if (process.exitCode) console.error(`A file took over ${LIMIT_S} s to load.`);
