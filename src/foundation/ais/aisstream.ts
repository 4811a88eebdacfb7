import { type JsonObject, numberOf, objectOf, textOf } from "./json-fields.js";
import type { PositionReport, ShipReport, StaticReport } from "./report.js";
import type { RescueFields } from "./rescue-aircraft.js";
import {
  etaOf,
  hullAround,
  isAuxiliaryCraft,
  isMmsi,
  positionReport,
  staticReport,
  turnFromCode,
  withVoyage,
} from "./values.js";

/** The reports in a frame from aisstream.io, whose fields keep AIS's own codes for "not available". */
export function aisstreamReports(frame: JsonObject): ShipReport[] {
  const type = textOf(frame.MessageType);
  const body = objectOf(objectOf(frame.Message)[type]);
  const mmsi = numberOf(body.UserID ?? objectOf(frame.MetaData).MMSI);
  if (!isMmsi(mmsi) || body.Valid === false) return [];
  switch (type) {
    case "PositionReport":
      return [position(mmsi, body, "A")];
    case "StandardClassBPositionReport":
      return [position(mmsi, body, "B")];
    case "ExtendedClassBPositionReport":
      return [position(mmsi, body, "B"), particulars(mmsi, body)];
    case "LongRangeAisBroadcastMessage":
      return [{ ...position(mmsi, { ...body, Sog: body.Sog === 63 ? null : body.Sog }, null), coarse: true }];
    case "ShipStaticData":
      return [particulars(mmsi, body)];
    case "StaticDataReport":
      return [classBParticulars(mmsi, body)];
    default:
      return [];
  }
}

export function aisstreamAircraft(frame: JsonObject): (RescueFields & { mmsi: number }) | undefined {
  const body = objectOf(objectOf(frame.Message).StandardSearchAndRescueAircraftReport);
  const mmsi = numberOf(body.UserID);
  if (!isMmsi(mmsi) || body.Valid === false) return undefined;
  return { mmsi, lat: body.Latitude, lon: body.Longitude, altitudeM: body.Altitude, sogKn: body.Sog, cogDeg: body.Cog };
}

function position(mmsi: number, body: JsonObject, aisClass: "A" | "B" | null): PositionReport {
  return positionReport(mmsi, {
    lat: numberOf(body.Latitude),
    lon: numberOf(body.Longitude),
    sogKn: numberOf(body.Sog),
    cogDeg: numberOf(body.Cog),
    headingDeg: numberOf(body.TrueHeading),
    turnDegPerMin: turnFromCode(numberOf(body.RateOfTurn)),
    navStatus: numberOf(body.NavigationalStatus),
    second: numberOf(body.Timestamp),
    aisClass,
    coarse: false,
  });
}

function particulars(mmsi: number, body: JsonObject): StaticReport {
  const identity = {
    name: textOf(body.Name),
    imo: numberOf(body.ImoNumber),
    callSign: textOf(body.CallSign),
    shipType: numberOf(body.Type ?? body.ShipType),
  };
  const { A, B, C, D } = objectOf(body.Dimension);
  const report = staticReport(mmsi, identity, hullAround(numberOf(A), numberOf(B), numberOf(C), numberOf(D)));
  if (body.Destination === undefined) return report;
  const { Month, Day, Hour, Minute } = objectOf(body.Eta);
  const eta = etaOf(numberOf(Month), numberOf(Day), numberOf(Hour), numberOf(Minute));
  return withVoyage(report, textOf(body.Destination), eta);
}

function classBParticulars(mmsi: number, body: JsonObject): StaticReport {
  const part = objectOf(body.PartNumber ? body.ReportB : body.ReportA);
  return particulars(mmsi, isAuxiliaryCraft(mmsi) ? { ...part, Dimension: null } : part);
}
