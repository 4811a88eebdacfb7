export const FOOT_M = 0.3048;
/** The usual legal limit for a drone. */
export const USUAL_CEILING_M = 120;
/** Nowhere is the sea further than this above or below the ellipsoid, which GNSS heights are measured from. */
export const GEOID_DOUBT_M = 110;
