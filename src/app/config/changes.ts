import { isDeepStrictEqual } from "node:util";
import type { Loaded } from "./reading.js";
import type { CheckedConfig } from "./schema.js";

/** For every section, the keys in it that only a restart takes up. A new section has to be entered here to compile. */
const NEED_RESTART: Record<keyof CheckedConfig, string[]> = {
  station: ["id"],
  bases: [],
  drones: [],
  area: [],
  inspection: [],
  sulphur: [],
  wind: [],
  safety: [],
  planning: ["learn"],
  cooperation: ["neighbours"],
  sources: [],
  windSensor: [],
  airTraffic: [],
  alerts: [],
  recording: [],
  mqtt: ["url", "version", "username", "password", "tls", "allowAnonymous", "embedded.host", "embedded.port"],
  database: ["path"],
  http: ["host", "port", "token"],
  log: ["format"],
};

const SECTIONS = Object.keys(NEED_RESTART) as (keyof CheckedConfig)[];

/** How a config differs from the one that is running, by keys such as `safety.maxWindMps`. */
export interface Changes {
  /** What a reload takes up. */
  live: string[];
  needRestart: string[];
  /** What runs after that reload: the new config, with the old values of whatever needs a restart. */
  next: Loaded;
}

type Mapping = Record<string, unknown>;

const isMapping = (value: unknown): value is Mapping =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const valueAt = (root: unknown, key: string): unknown =>
  key.split(".").reduce((value, name) => (isMapping(value) ? value[name] : undefined), root);

function withValue<Root>(root: Root, [name, ...rest]: string[], value: unknown): Root {
  return { ...root, [name]: rest.length === 0 ? value : withValue((root as Mapping)[name], rest, value) };
}

/** A list counts as one value, and so does a secret. */
function differences(before: unknown, after: unknown, key: string): string[] {
  if (!isMapping(before) || !isMapping(after)) return isDeepStrictEqual(before, after) ? [] : [key];
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  const keys = names.flatMap((name) => differences(before[name], after[name], `${key}.${name}`));
  return [...new Set(keys.map((each) => each.replace(/\.(env|file)$/, "")))];
}

export function changesBetween(running: Loaded, wanted: Loaded): Changes {
  const [before, after] = [running.comparable, wanted.comparable];
  const differs = (key: string): boolean => differences(valueAt(before, key), valueAt(after, key), key).length > 0;
  // A port can be given a new certificate, but can't begin or cease to use one.
  const isSwitched = (key: string): boolean => !valueAt(before, key) !== !valueAt(after, key);
  const needRestart = [
    ...SECTIONS.flatMap((section) => NEED_RESTART[section].map((key) => `${section}.${key}`)).filter(differs),
    ...["http.tls", "mqtt.embedded.tls"].filter(isSwitched),
  ];
  if (!needRestart.includes("mqtt.embedded.tls") && differs("mqtt.embedded.tls.ca"))
    needRestart.push("mqtt.embedded.tls");
  // The accounts were checked against the broker's new address and certificates, and may be unsafe with the old.
  if (needRestart.some((key) => key.startsWith("mqtt.")))
    needRestart.push(
      ...["mqtt.accounts", "mqtt.embedded.tls"].filter((key) => differs(key) && !needRestart.includes(key)),
    );
  const kept = (part: keyof Loaded): Loaded["config"] =>
    needRestart.reduce((config, key) => withValue(config, key.split("."), valueAt(running[part], key)), wanted[part]);
  const next = { config: kept("config"), comparable: kept("comparable") };
  const live = SECTIONS.flatMap((section) => differences(before[section], next.comparable[section], section));
  return { live, needRestart, next };
}
