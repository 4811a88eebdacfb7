/** The names that each column goes by in MarineCadastre's files, old and new, and the Danish Maritime Authority's. */
const NAMES = {
  time: ["basedatetime", "timestamp", "timestamputc", "datetime", "datetimeutc", "timeutc", "time"],
  date: ["date"],
  mmsi: ["mmsi"],
  lat: ["lat", "latitude"],
  lon: ["lon", "longitude", "long", "lng"],
  sog: ["sog", "speedoverground"],
  cog: ["cog", "courseoverground"],
  heading: ["heading", "trueheading"],
  turn: ["rot"],
  status: ["status", "navigationalstatus", "navstatus"],
  sender: ["typeofmobile", "transceiverclass", "transcieverclass", "transceiver"],
  name: ["vesselname", "name", "shipname"],
  imo: ["imo"],
  callSign: ["callsign"],
  shipType: ["vesseltype", "shiptype"],
  length: ["length"],
  beam: ["width", "beam"],
  toBow: ["a", "sizea"],
  toStern: ["b", "sizeb"],
  toPort: ["c", "sizec"],
  toStarboard: ["d", "sized"],
};

/** The place of each column, or -1. */
export type Columns = Record<keyof typeof NAMES, number>;

export function columnsOf(header: string[]): Columns {
  const plain = header.map(plainWords);
  const placeOf = (names: string[]): number => names.map((name) => plain.indexOf(name)).find((at) => at >= 0) ?? -1;
  return Object.fromEntries(Object.entries(NAMES).map(([column, names]) => [column, placeOf(names)])) as Columns;
}

/** Letters only, in lower case. */
export function plainWords(text: string): string {
  return text.toLowerCase().replace(/[^a-z]/g, "");
}

/** The Danish files' words for ship types, with the AIS code that begins each group. */
export const SHIP_TYPES = new Map(
  Object.entries({
    wig: 20,
    fishing: 30,
    towing: 31,
    towinglongwide: 32,
    dredging: 33,
    diving: 34,
    military: 35,
    sailing: 36,
    pleasure: 37,
    hsc: 40,
    pilot: 50,
    sar: 51,
    tug: 52,
    porttender: 53,
    antipollution: 54,
    lawenforcement: 55,
    medical: 58,
    notpartytoconflict: 59,
    passenger: 60,
    cargo: 70,
    tanker: 80,
    other: 90,
  }),
);

/** Words for the navigational status, as the Danish and the older MarineCadastre files spell them. */
export const NAV_STATUSES = new Map(
  Object.entries({
    underwayusingengine: 0,
    atanchor: 1,
    notundercommand: 2,
    restrictedmaneuverability: 3,
    restrictedmanoeuvrability: 3,
    constrainedbyherdraught: 4,
    moored: 5,
    aground: 6,
    engagedinfishing: 7,
    underwaysailing: 8,
  }),
);
