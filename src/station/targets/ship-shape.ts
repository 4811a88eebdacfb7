import { roundTo } from "../../foundation/common/numbers.js";
import { wrapDeg } from "../../foundation/geo/plane.js";
import { DEGREE_RAD } from "../../foundation/geo/vector.js";
import type { OrderShip } from "../../foundation/protocol/messages.js";
import type { Track } from "../traffic/track.js";

// AIS gives a ship's type, its size, and where on it the antenna is. Every other figure here is an assumption.

export type Shape = Pick<OrderShip, "headingDeg" | "lengthM" | "beamM" | "toSternM" | "toPortM" | "heightM" | "funnel">;
type Outline = Pick<Shape, "lengthM" | "beamM" | "toSternM" | "toPortM">;

/** Dimensions come off the air, and no ship is larger. */
const [MAX_LENGTH_M, MAX_BEAM_M] = [460, 80];
/** The tallest ships stand 72 m above the water, and the tallest sailing yachts' masts about 90. */
const [TALLEST_M, TALLEST_RIG_M] = [75, 95];
/** A ship that has not given its size is kept clear of as a large one, and its plume is expected to be a middling one's. */
const UNSIZED = {
  ship: { reachM: 250, halfBeamM: 35, likelyLengthM: 150 },
  boat: { reachM: 30, halfBeamM: 8, likelyLengthM: 25 },
};
/** Under way, a ship's heading is within this of its course. One that says otherwise may be sailing either way round. */
const MOST_LEEWAY_DEG = 30;
const USUAL_LEEWAY_SHARE = 0.1;
const STEERAGE_KN = 3;
/** With the antenna further forward than this share of the length, the funnel is not beside the bridge. */
const BRIDGE_AFT_SHARE = 0.35;
/** A diesel gives 0.62 kg of CO₂ for each kWh. */
const CO2_KG_S_PER_KW = 0.62 / 3600;

type Build = "freighter" | "passenger" | "sail" | "other";

/** Heights as a base and a share of the length, and the power at 12 knots for each square metre of the length. */
const BUILDS: Record<Build, { mast: [number, number]; funnel: [number, number]; kwPerM2: number }> = {
  freighter: { mast: [26, 0.17], funnel: [8, 0.125], kwPerM2: 0.13 },
  passenger: { mast: [30, 0.21], funnel: [8, 0.17], kwPerM2: 0.25 },
  sail: { mast: [10, 1.4], funnel: [2, 0.1], kwPerM2: 0.2 },
  other: { mast: [26, 0.3], funnel: [7, 0.14], kwPerM2: 0.3 },
};

/** By the ship type codes of ITU-R M.1371. */
function buildOf(shipType: number | null): Build {
  const tens = Math.floor((shipType ?? 0) / 10);
  if (tens === 7 || tens === 8) return "freighter";
  if (tens === 4 || tens === 6) return "passenger";
  return shipType === 36 || shipType === 37 ? "sail" : "other";
}

/** The room that a ship may take up, and where its exhaust is likely to come from. */
export function shapeOf(track: Track, { sogKn, cogDeg }: { sogKn: number; cogDeg: number }): Shape {
  const build = buildOf(track.particulars.shipType);
  const { mast, funnel, kwPerM2 } = BUILDS[build];
  const unsized = track.aisClass === "B" ? UNSIZED.boat : UNSIZED.ship;
  const size = sizeOf(track);
  const lengthM = size?.lengthM ?? unsized.likelyLengthM;
  const given = size?.toSternM == null ? null : (size as Outline);
  const place = given ? funnelPlaceOf(build, given) : { aheadM: -0.1 * lengthM, doubtM: 0.3 * lengthM };
  const known = given ?? around(size?.lengthM ?? unsized.reachM, size?.beamM ?? unsized.halfBeamM);
  const { headingDeg, ...outline } = turned(known, track.headingDeg, sogKn, cogDeg);
  const mastM = mast[0] + mast[1] * (size?.lengthM ?? unsized.reachM);
  const powerKw = kwPerM2 * lengthM ** 2 * Math.max(0.15, Math.min(4, (sogKn / 12) ** 2));
  return {
    headingDeg,
    ...outline,
    heightM: Math.ceil(Math.min(mastM, build === "sail" ? TALLEST_RIG_M : TALLEST_M)),
    funnel: {
      toSternM: Math.round(outline.toSternM + place.aheadM),
      doubtM: Math.ceil(place.doubtM),
      heightM: Math.round(funnel[0] + funnel[1] * lengthM),
      co2KgS: roundTo(Math.max(0.005, CO2_KG_S_PER_KW * powerKw), 3),
    },
  };
}

/** Null without believable dimensions. `toSternM` is null if they don't say where the antenna is. */
function sizeOf({ particulars }: Track): (Omit<Outline, "toSternM"> & { toSternM: number | null }) | null {
  const { lengthM, toSternM, toPortM } = particulars;
  if (!lengthM || lengthM > MAX_LENGTH_M) return null;
  const hasBeam = particulars.beamM && particulars.beamM <= MAX_BEAM_M;
  const beamM = hasBeam ? (particulars.beamM as number) : Math.ceil(lengthM / 4);
  const isPlaced = toSternM !== null && toSternM <= lengthM;
  if (hasBeam && toPortM !== null && toPortM <= beamM)
    return { lengthM, beamM, toPortM, toSternM: isPlaced ? toSternM : null };
  return { lengthM, beamM: 2 * beamM, toPortM: beamM, toSternM: isPlaced ? toSternM : null };
}

/** From the antenna, which is usually over the bridge. */
function funnelPlaceOf(build: Build, { lengthM, toSternM }: Outline): { aheadM: number; doubtM: number } {
  const bridge = toSternM / lengthM;
  const at = (share: number, doubt: number) => ({ aheadM: (share - bridge) * lengthM, doubtM: doubt * lengthM });
  if (bridge < BRIDGE_AFT_SHARE) return at(Math.max(0.04, bridge - 0.07), 0.04);
  // Large container ships, car carriers and ferries have the bridge well forward, and the engines aft.
  if (build === "freighter") return at(0.17, 0.09);
  return build === "passenger" ? at(0.3, 0.12) : at(bridge - 0.2, 0.2);
}

function around(reachM: number, halfBeamM: number): Outline {
  return { lengthM: 2 * reachM, beamM: 2 * halfBeamM, toSternM: reachM, toPortM: halfBeamM };
}

/** Grows the outline to hold the hull at any heading that it may have. */
function turned(
  outline: Outline,
  headingDeg: number | null,
  sogKn: number,
  cogDeg: number,
): Outline & { headingDeg: number } {
  const steers = sogKn >= STEERAGE_KN;
  if (headingDeg !== null && (!steers || Math.abs(wrapDeg(headingDeg - cogDeg)) <= MOST_LEEWAY_DEG))
    return { ...outline, headingDeg };
  const reachM = Math.max(outline.toSternM, outline.lengthM - outline.toSternM);
  if (!steers) return { ...around(reachM, reachM), headingDeg: cogDeg };
  const swingM = Math.ceil(USUAL_LEEWAY_SHARE * reachM);
  const wider = { ...outline, beamM: outline.beamM + 2 * swingM, toPortM: outline.toPortM + swingM };
  if (headingDeg === null) return { ...wider, headingDeg: cogDeg };
  const acrossM = reachM * Math.abs(Math.sin((headingDeg - cogDeg) * DEGREE_RAD));
  return { ...around(reachM, Math.ceil(wider.beamM + acrossM)), headingDeg: cogDeg };
}
