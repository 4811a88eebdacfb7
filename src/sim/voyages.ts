import type { Random } from "../foundation/common/random.js";
import { advance, bearingDeg, distanceM, fromBearing, type Vector } from "../foundation/geo/vector.js";

/** What a generated ship is, and the way that it will sail, on a plane round the centre of the traffic. */
export interface Voyage {
  name: string;
  shipType: number;
  lengthM: number;
  aisClass: "A" | "B";
  cruiseKn: number;
  turnDegPerS: number;
  position: Vector;
  waypoints: Vector[];
}

export type Lane = Vector[];

const MERCHANT_KINDS = [
  { shipType: 70, lengthM: [90, 330], cruiseKn: [11, 19] },
  { shipType: 71, lengthM: [140, 400], cruiseKn: [14, 21] },
  { shipType: 79, lengthM: [80, 160], cruiseKn: [9, 14] },
  { shipType: 80, lengthM: [100, 280], cruiseKn: [10, 15] },
  { shipType: 60, lengthM: [110, 290], cruiseKn: [15, 21] },
] as const;
const SMALL_CRAFT_TYPES = [30, 36, 37];
const SMALL_CRAFT_SHARE = 0.2;
const FIRST_WORDS = "AMBER ARCTIC AZURE CORAL CRIMSON GOLDEN GRANITE IVORY JADE MISTY SILVER TIDAL".split(" ");
const LAST_WORDS = "AUK BEACON COMET DAWN FULMAR GANNET HORIZON MARLIN PETREL SKUA TERN TRADER".split(" ");

/** How near each lane comes to the centre, and where lanes begin and end, as shares of the radius. */
const LANE_PASSES = [0.12, 0.3, 0.55];
const LANE_END = 1.35;

/** Lanes that cross the water at different distances from its centre, each with two bends. */
export function drawLanes(random: Random, radiusM: number): Lane[] {
  return LANE_PASSES.map((pass) => {
    const courseDeg = random.between(0, 360);
    const nearest = fromBearing(courseDeg + 90, pass * radiusM);
    const [firstBend, secondBend] = [-0.3, 0.3].map((along) =>
      advance(nearest, fromBearing(courseDeg, radiusM), along),
    );
    const endBeyond = (bend: Vector, onwardDeg: number): Vector => {
      const far = advance(bend, fromBearing(onwardDeg + random.between(-35, 35), radiusM), 1);
      return fromBearing(bearingDeg(far), LANE_END * radiusM);
    };
    return [endBeyond(firstBend, courseDeg + 180), firstBend, secondBend, endBeyond(secondBend, courseDeg)];
  });
}

/** A merchant ship on `lane`, with `sailedShare` of it behind her. */
export function merchantVoyage(random: Random, lane: Lane, sailedShare: number): Voyage {
  const kind = random.pick(MERCHANT_KINDS);
  const corners = random.chance(0.5) ? lane : lane.toReversed();
  // Each direction keeps to its own starboard side of the lane.
  const abeamM = random.between(150, 700);
  const path = corners.map((corner, index) => {
    const [from, to] = [corners[Math.max(0, index - 1)], corners[Math.min(corners.length - 1, index + 1)]];
    return advance(corner, fromBearing(bearingDeg(advance(to, from, -1)) + 90, abeamM), 1);
  });
  return {
    name: `${random.pick(FIRST_WORDS)} ${random.pick(LAST_WORDS)}`,
    shipType: kind.shipType,
    lengthM: Math.round(random.between(kind.lengthM[0], kind.lengthM[1])),
    aisClass: "A",
    cruiseKn: random.between(kind.cruiseKn[0], kind.cruiseKn[1]),
    turnDegPerS: random.between(0.15, 0.4),
    ...restOf(path, sailedShare),
  };
}

/** A merchant ship on one of the lanes, or now and then a small craft that wanders. */
export function anyVoyage(random: Random, lanes: readonly Lane[], radiusM: number, sailedShare: number): Voyage {
  if (!random.chance(SMALL_CRAFT_SHARE)) return merchantVoyage(random, random.pick(lanes), sailedShare);
  const path = [fromBearing(random.between(0, 360), random.between(0.2, 0.9) * radiusM)];
  for (let leg = 0; leg < 4; leg++) {
    path.push(advance(path[leg], fromBearing(random.between(0, 360), radiusM), random.between(0.08, 0.2)));
  }
  return {
    name: `LITTLE ${random.pick(LAST_WORDS)}`,
    shipType: random.pick(SMALL_CRAFT_TYPES),
    lengthM: Math.round(random.between(8, 22)),
    aisClass: "B",
    cruiseKn: random.between(4, 9),
    turnDegPerS: 1.5,
    ...restOf(path, sailedShare),
  };
}

function restOf(path: readonly Vector[], sailedShare: number): Pick<Voyage, "position" | "waypoints"> {
  const legsM = path.slice(1).map((to, leg) => distanceM(path[leg], to));
  let sailedM = sailedShare * legsM.reduce((sum, legM) => sum + legM);
  let leg = 0;
  for (; leg < legsM.length - 1 && sailedM >= legsM[leg]; leg++) sailedM -= legsM[leg];
  const position = advance(path[leg], advance(path[leg + 1], path[leg], -1), sailedM / legsM[leg]);
  return { position, waypoints: path.slice(leg + 1) };
}
