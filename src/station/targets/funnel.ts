import type { Funnel } from "../planning/request.js";
import type { Particulars } from "../traffic/track.js";

/** An assumption: most merchant ships carry the funnel about this share of their length from the stern. */
const FUNNEL_FROM_STERN_SHARE = 0.15;
/** Dimensions come off the air, and no ship is larger. */
const MAX_LENGTH_M = 460;
const MAX_BEAM_M = 80;

/** Without believable dimensions, the funnel is taken to be at the GPS antenna. */
export function funnelOf({ lengthM, beamM, toSternM, toPortM }: Particulars): Funnel {
  const hasLength = lengthM !== null && toSternM !== null && toSternM <= lengthM && lengthM <= MAX_LENGTH_M;
  const hasBeam = beamM !== null && toPortM !== null && toPortM <= beamM && beamM <= MAX_BEAM_M;
  return {
    aftM: hasLength ? toSternM - lengthM * FUNNEL_FROM_STERN_SHARE : 0,
    starboardM: hasBeam ? beamM / 2 - toPortM : 0,
  };
}
