export const LEAST = "bases: [{ id: b1, lat: 54.473, lon: 12.502 }]\ndrones: [{ id: d1, base: b1 }]\n";

const times = (count, make, between = "") => Array.from({ length: count }, (_, index) => make(index)).join(between);
const short = (index) => index.toString(36);
const polygon = (corners) => `{"type":"Polygon","coordinates":[[${corners}]]}`;
const config = (text) => () => ({ "plumewatch.yaml": LEAST + text() });

const MAPS = {
  "6 MB in UTM metres": [() => polygon(times(280_000, (n) => `[${330_000 + n}.25,6040000.5]`, ",")), /UTM/],
  "4 MB of malformed corners": [() => polygon(times(400_000, () => '["a","b"]', ",")), /corner|number/],
  "empty corners": [() => polygon(times(1_400_000, () => "[]", ",")), /corner|number|not GeoJSON/],
  "corners in the wrong order": [() => polygon(times(400_000, () => "[35.1,139.7]", ",")), /longitude/],
  "millions of empty features": [
    () => `{"type":"FeatureCollection","features":[${times(2_700_000, () => "{}", ",")}]}`,
    /too many values/,
  ],
  "numbers for features": [
    () => `{"type":"FeatureCollection","features":[${times(3_000_000, () => "1", ",")}]}`,
    /over 20,000|not GeoJSON|zone|feature/,
  ],
  "brackets without end": [() => "[".repeat(6e6), /nested over 64 deep/],
  KML: [() => `<?xml version="1.0"?><kml>${"<Placemark/>".repeat(400_000)}</kml>`, /KML/],
};
const PLACES = {
  area: "area: map.json",
  zones: "safety: { keepOut: map.json }",
  coastline: "http: { coastline: map.json }",
};

/** Files that must be refused quickly and in little memory: what each is, its files by name, and its cause. */
export const WRONG_FILES = [
  ...Object.entries(PLACES).flatMap(([place, line]) =>
    Object.entries(MAPS).map(([name, [text, cause]]) => [
      `${place} with ${name}`,
      () => ({ "plumewatch.yaml": LEAST + line, "map.json": text() }),
      cause,
    ]),
  ),
  ["90,000 keys", config(() => times(90_000, (n) => `k${short(n)}: 1\n`)), /over 20,000 keys/],
  ["19,000 keys", config(() => times(19_000, (n) => `key${n}: 1\n`)), /over 40 problems[\s\S]*key0.*unknown key/],
  ["19,000 keys in the area", config(() => `area: {${times(19_000, (n) => `r${n}: 1`, ",")}}`), /area\.r0/],
  ["100,000 keys with no values", config(() => `log: {${times(100_000, short, ",")}}`), /keys|unique/],
  ["30,000 aliases", config(() => `x: [${times(30_000, (n) => `&${short(n)} 1,*${short(n)}`, ",")}]`), /aliases/],
  [
    "aliases that unfold without end",
    config(() => `a0: &a0 [1]\n${times(90, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`)}`),
    /aliases are unfolded/,
  ],
  [
    "merges that unfold without end",
    config(() => `a0: &a0 {k: 1}\n${times(90, (n) => `a${n + 1}: &a${n + 1} {<<: [*a${n}, *a${n}]}\n`)}`),
    /aliases are unfolded/,
  ],
  [
    "merges beside a long list",
    config(() => `a: &a {k: 1}\nb: [${times(1900, () => "{<<: *a}", ",")}]\nc: [${times(50_000, () => 1, ",")}]`),
    /unknown key/,
  ],
  ["an alias inside its anchor", config(() => "area: &a { geometry: *a }"), /aliases are unfolded/],
  ["half a million values", config(() => `x: [${times(500_000, () => 1, ",")}]`), /over 120,000 values/],
  [
    "a long list of wrong ships",
    config(() => `inspection: { watch: { mmsi: [${times(110_000, () => "-1.5", ",")}] } }`),
    /mmsi\[0\]/,
  ],
  [
    "a long list of wrong types",
    config(() => `inspection: { shipTypes: [${times(110_000, () => "x", ",")}] }`),
    /shipTypes/,
  ],
  ["a long list of empty sources", config(() => `sources:\n${"-\n".repeat(130_000)}`), /sources/],
  ["a fault in every byte", config(() => "]".repeat(1e6)), /too many/],
  ["a fault on every line", config(() => "x: [\n".concat(times(50_000, () => '"\\q" ,\n'))), /line 4/],
  ["lists within lists", config(() => `x:\n${"- ".repeat(100_000)}`), /nested over 64 deep/],
  ["a million empty lines", config(() => "\n".repeat(1e6)), /lines/],
  ["a secret with no end", config(() => "http: { token: { file: /dev/zero } }"), /over the limit of 1 MiB/],
  [
    "a certificate with no end",
    config(() => "mqtt: { url: mqtts://127.0.0.1, tls: { ca: /dev/zero } }"),
    /over the limit/,
  ],
  ["a coastline with no end", config(() => "http: { coastline: /dev/zero }"), /over the limit/],
];
