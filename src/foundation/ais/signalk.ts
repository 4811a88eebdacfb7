import { roundTo } from "../common/numbers.js";
import { DEGREE_RAD, KNOT_MPS } from "../geo/vector.js";
import { type JsonObject, listOf, numberOf, objectOf, textOf } from "./json-fields.js";
import type { PositionReport, ShipReport, StaticReport } from "./report.js";
import { etaOf, positionReport, saysAnything, staticReport, withVoyage } from "./values.js";

const VESSEL = /^vessels\.urn:mrn:imo:mmsi:(\d{1,9})$/;

/** Signal K's words for AIS's navigational status, by code. */
const NAV_STATES = [
  "motoring",
  "anchored",
  "not under command",
  "restricted manouverability",
  "constrained by draft",
  "moored",
  "aground",
  "fishing",
  "sailing",
];

/** Reads Signal K deltas, which are in metres, seconds and radians. */
export class SignalKReader {
  private self = "";
  private windContext = "";

  /** The server's greeting names its own vessel, with or without the "vessels." before it. */
  greet(hello: JsonObject): void {
    this.self = `vessels.${textOf(hello.self).replace(/^vessels\./, "")}`;
  }

  /** The reports in a delta, the text of its time, and its values if they are from the server's own instruments. */
  read(delta: JsonObject): { reports: ShipReport[]; stamp: string; instruments?: Map<string, unknown> } {
    const values = new Map<string, unknown>();
    let stamp = "";
    for (const update of listOf(delta.updates).map(objectOf)) {
      for (const { path, value } of listOf(update.values).map(objectOf)) {
        // The empty path holds the vessel's own properties, such as its name.
        const entries: [string, unknown][] = path === "" ? Object.entries(objectOf(value)) : [[textOf(path), value]];
        for (const [name, each] of entries) values.set(name, each);
        if (!stamp || path === "navigation.position") stamp = textOf(update.timestamp);
      }
    }
    const instruments = this.isOwn(textOf(delta.context), values) ? values : undefined;
    const mmsi = Number(VESSEL.exec(textOf(delta.context))?.[1]);
    if (Number.isNaN(mmsi)) return { reports: [], stamp, instruments };
    const reports = [position(mmsi, values), particulars(mmsi, values)].filter((report) => report !== undefined);
    if (delta.context === this.self) for (const report of reports) report.notTarget = "own";
    return { reports, stamp, instruments };
  }

  /** With no greeting to go by, it is the vessel that gives wind: AIS says nothing of another vessel's wind. */
  private isOwn(context: string, values: Map<string, unknown>): boolean {
    if (context === "" || context === "vessels.self" || context === this.self) return true;
    if (this.self !== "" || !context.startsWith("vessels.")) return false;
    if ([...values.keys()].some((path) => path.startsWith("environment.wind."))) this.windContext = context;
    return context === this.windContext;
  }
}

function position(mmsi: number, values: Map<string, unknown>): PositionReport | undefined {
  if (!values.has("navigation.position")) return undefined;
  const { latitude, longitude } = objectOf(values.get("navigation.position"));
  // Rounding to AIS's own tenths undoes the server's conversion, so that the same report from a radio matches.
  const tenths = (path: string, unit: number): number => roundTo(numberOf(values.get(path)) / unit, 1);
  const aisClass = values.get("sensors.ais.class");
  return positionReport(mmsi, {
    lat: numberOf(latitude),
    lon: numberOf(longitude),
    sogKn: tenths("navigation.speedOverGround", KNOT_MPS),
    cogDeg: tenths("navigation.courseOverGroundTrue", DEGREE_RAD),
    headingDeg: tenths("navigation.headingTrue", DEGREE_RAD),
    turnDegPerMin: tenths("navigation.rateOfTurn", DEGREE_RAD / 60),
    navStatus: NAV_STATES.indexOf(textOf(values.get("navigation.state"))),
    second: Number.NaN,
    aisClass: aisClass === "A" || aisClass === "B" ? aisClass : null,
    coarse: false,
  });
}

function particulars(mmsi: number, values: Map<string, unknown>): StaticReport | undefined {
  const inner = (parent: string, name: string): unknown =>
    values.get(`${parent}.${name}`) ?? objectOf(values.get(parent))[name];
  const lengthM = numberOf(inner("design.length", "overall"));
  const identity = {
    name: textOf(values.get("name")),
    imo: Number(textOf(inner("registrations", "imo")).replace(/^IMO ?/i, "")),
    callSign: textOf(inner("communication", "callsignVhf")),
    shipType: numberOf(inner("design.aisShipType", "id")),
  };
  const toSternM = lengthM - numberOf(values.get("sensors.ais.fromBow"));
  const report = staticReport(mmsi, identity, { lengthM, beamM: numberOf(values.get("design.beam")), toSternM });
  const [destination, eta] = ["commonName", "eta"].map((name) => inner("navigation.destination", name));
  const date = new Date(textOf(eta));
  withVoyage(
    report,
    textOf(destination),
    etaOf(date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCHours(), date.getUTCMinutes()),
  );
  // The two may come in different deltas.
  if (destination === undefined) report.destination = undefined;
  if (eta === undefined) report.eta = undefined;
  return saysAnything(report) ? report : undefined;
}
