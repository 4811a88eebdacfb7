import { DEGREE_RAD, KNOT_MPS } from "../../../foundation/geo/vector.js";

/** What a column can be taken for, with the ways to say it, best first. They match a name without its unit. */
const MEANINGS = {
  mmsi: ["mmsi(n[or]|num(ber)?|id)?", "(source|src)mmsi", "userid|ssvid|maritimemobileserviceidentity"],
  time: [
    "basedatetime|(position|pos|fix)(timestamp|time|datetime|updatedat)|dtpos",
    "t(ime)?stamp|datetime(stamp)?|dateandtime|(msg|message|report|rx|gps|event|observation|unix|epoch)(time(stamp)?|datetime)",
    "time|epoch|unix|ts|dt|dtg|t|utc|zeit(stempel)?|uhrzeit|tid(spunkt)?|tijd|heure|hora|horodatage|received(at|time)?",
  ],
  date: ["date|datum|dato|fecha|data|day"],
  zone: ["timezone|tz"],
  lat: ["lat(itude?)?|latitud[ie]ne|breite(ngrad)?|bredde(grad)?|breedte(graad)?", "y"],
  lon: ["lo?ng(itude?)?|lon|longitudine|lae?ngengrad|lengdegrad|lengtegraad", "x"],
  point: ["geom(etry)?|wkt|point|location|position|shape"],
  sog: ["sog|speedoverground|groundspeed", "speed|spd|velocity|geschwindigkeit|vitesse|velocidad|fart|snelheid|knots"],
  cog: ["cog|courseoverground|groundcourse", "(true)?course|crs|kurs|koers|rumbo"],
  heading: ["(true)?heading|hdg|hdt|headingtrue"],
  turn: ["rot|rateturn|turn(rate)?"],
  status: ["nav(igation(al)?)?stat(us|e)?", "status"],
  sender: ["typemobile|mobiletype|transc(ei|ie)ver(class)?|(ais|transponder|device)class", "class"],
  message: ["(message|msg)(type|id|n[or])|aistype"],
  name: ["(vessel|ship)name", "name|navn|naam|nom"],
  imo: ["imo(n[or]|num(ber)?)?"],
  callSign: ["(radio)?callsign|ircs"],
  shipType: [
    "(vessel|ship)type(code|id|num(ber)?)?|(shipandcargotype|typeshipandcargo(type)?|typeship|typeandcargo)",
    "type(name|summary|text|desc(ription)?|main|group|generic|detailed)?|schiffstyp|skibstype|skipstype",
  ],
  length: ["length(overall)?|loa|lae?nge"],
  beam: ["width|beam|breadth"],
  toBow: ["(dim(ension)?s?|size|dist(ance)?)?(bow|a)"],
  toStern: ["(dim(ension)?s?|size|dist(ance)?)?(stern|b)"],
  toPort: ["(dim(ension)?s?|size|dist(ance)?)?(port|c)"],
  toStarboard: ["(dim(ension)?s?|size|dist(ance)?)?(starboard|stbd|d)"],
};

export type Role = keyof typeof MEANINGS;
export const ROLES = Object.keys(MEANINGS) as Role[];
const PATTERNS = ROLES.map((role) => [role, MEANINGS[role].map((words) => new RegExp(`^(${words})$`))] as const);

/** Words that leave a name's meaning as it is. Any other makes it another thing, as in "wind speed". */
const FILLER =
  /^(ais|vessel|ship|pos|position|gps|last|current|reported|decimal|dd|wgs|84|value|code|local|north|east|true)$/;
const GLUE = /^(of|to|the|in)$/;

/** A cell's number, divided by `per`, is in the product's own unit. */
export interface Unit {
  words: string;
  per: number;
}

export const UNITS = {
  knots: { words: "knots", per: 1 },
  tenthsOfKnot: { words: "tenths of a knot", per: 10 },
  kmh: { words: "km/h", per: 3.6 * KNOT_MPS },
  mps: { words: "m/s", per: KNOT_MPS },
  tenthsOfDegree: { words: "tenths of a degree", per: 10 },
} satisfies Record<string, Unit>;

const UNIT_WORDS: [RegExp, Unit][] = [
  [/\b(km ?(\/|per)? ?hr?|kph|kmph)\b/, UNITS.kmh],
  [/\b(m ?\/ ?s|m s( ?-1)?|mps|met(re|er)s? per sec(ond)?)\b/, UNITS.mps],
  [/\bmph\b/, { words: "miles an hour", per: KNOT_MPS / 0.44704 }],
  [/(?<!^)(\b(kn|kts?)|knots?)\b/, UNITS.knots],
  [/(\bdeg|degrees?|\bgrad)\b( ?\/ ?min)?/, { words: "degrees", per: 1 }],
  [/\b(rad|radians?)\b/, { words: "radians", per: DEGREE_RAD }],
  [/\b(ft|feet)\b/, { words: "feet", per: 1 / 0.3048 }],
  [/(?<!^)\b(m|met(re|er)s?)\b/, { words: "metres", per: 1 }],
];
const SCALE = /(?:[x*] ?|\b1 ?\/ ?)(\d+0)\b|\b(?:1 )?e (\d)\b|\b0\.(0*)1\b|\btenths?\b/;
/** Units and patterns of time say nothing that the values do not. */
const TIME_WORDS = /(?<!^)(utc|gmt)\b|(?<!^)\b(iso( 8601)?|ms|s|sec(ond)?s|z|yyyy|dd|mm|hh|ss|[ce]es?t)\b/g;

export interface ColumnName {
  /** In lower case, without accents, spaces or its unit. */
  plain: string;
  unit: Unit | undefined;
  /** For each role that the name could mean, how well: 0 is best. */
  ranks: Partial<Record<Role, number>>;
}

/** A column, with its values in the table's first rows. */
export interface Column extends ColumnName {
  at: number;
  header: string;
  values: string[];
}

/** "SPEED_KNOTSx10" as "speed knotsx 10", and "dimBow" as "dim bow". */
export function spacedWords(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replaceAll("×", "x")
    .replace(/([a-z])(\d)|(\d)([a-z])/g, "$1$3 $2$4")
    .replace(/[^a-z\d/*.]+|(?<!\d)\./g, " ")
    .trim();
}

/** Letters only, in lower case. */
export function plainWords(text: string): string {
  return spacedWords(text).replace(/[^a-z]/g, "");
}

export function readColumnName(text: string): ColumnName {
  let rest = spacedWords(text.slice(0, 100));
  const scale = SCALE.exec(rest);
  if (scale) rest = rest.replace(SCALE, " ").trim();
  const [pattern, named] = UNIT_WORDS.find(([each]) => each.test(rest)) ?? [];
  if (pattern) rest = rest.replace(pattern, " ");
  const words = (rest.replace(TIME_WORDS, " ").match(/[a-z]+|\d+/g) ?? []).filter((word) => !GLUE.test(word));
  const [plain, bare] = [words.join(""), words.filter((word) => !FILLER.test(word)).join("")];
  const ranks: ColumnName["ranks"] = {};
  for (const [role, patterns] of PATTERNS) {
    const [exact, loose] = [plain, bare].map((name) => patterns.findIndex((each) => each.test(name)));
    if (exact >= 0 || loose >= 0) ranks[role] = (exact >= 0 ? exact : loose + 0.5) + (words.includes("local") ? 9 : 0);
  }
  return { plain, unit: scale ? scaled(named, scale) : named, ranks };
}

function scaled(unit: Unit | undefined, [, factor, exponent, zeros]: RegExpExecArray): Unit {
  const times = factor ? Number(factor) : 10 ** (exponent ? Number(exponent) : (zeros?.length ?? 0) + 1);
  return { words: `${unit ? `${unit.words} ` : ""}x ${times}`, per: (unit?.per ?? 1) * times };
}
