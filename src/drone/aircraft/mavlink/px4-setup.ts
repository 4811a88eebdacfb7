import { LONGEST_LINK_TIMEOUT_S } from "./autopilot-link.js";
import { type Expectations, Review, type Setup } from "./setup.js";

export const PX4_PARAMETERS = `NAV_DLL_ACT COM_DL_LOSS_T COM_DLL_EXCEPT COM_OBL_RC_ACT COM_OF_LOSS_T NAV_RCL_ACT
  COM_RC_OVERRIDE COM_LOW_BAT_ACT RTL_RETURN_ALT MPC_XY_CRUISE MPC_XY_VEL_MAX MPC_Z_VEL_MAX_UP MPC_Z_VEL_MAX_DN
  MPC_ACC_HOR GF_ACTION GF_MAX_HOR_DIST GF_MAX_VER_DIST`
  .split(/\s+/)
  .map((name) => [name]);

const LINK_LOSS = { nothing: 0, return: 2 };
const OFFBOARD_LOSS_RETURN = 3;
const FENCE = { warn: 1, return: 3 };
/** Return, and return until the battery is all but empty and then land. */
const BATTERY_RETURNS = [1, 3];
const HOLD_BIT = 2;
const STICKS_IN_OFFBOARD_BIT = 2;
const LONGEST_OFFBOARD_TIMEOUT_S = 10;

export function reviewPx4(values: ReadonlyMap<string, number>, expected: Expectations): Setup {
  const review = new Review(values, expected);
  reviewFailsafes(review);
  const speedMps = review.limit("speedMps", review.quantity("MPC_XY_VEL_MAX"));
  const returnSpeedMps = review.returnSpeed(review.quantity("MPC_XY_CRUISE"), speedMps);
  review.returnHeight(review.quantity("RTL_RETURN_ALT"));
  return {
    topSpeedMps: review.get("MPC_XY_VEL_MAX") || Infinity,
    returnSpeedMps,
    climbMps: review.limit("climbMps", review.quantity("MPC_Z_VEL_MAX_UP")),
    descentMps: review.limit("descentMps", review.quantity("MPC_Z_VEL_MAX_DN")),
    accelerationMps2: review.limit("accelerationMps2", review.quantity("MPC_ACC_HOR")),
    // PX4 works the voltage into its own gauge.
    volts: { full: 0, empty: 0, low: 0 },
    fence: reviewFence(review, expected),
    findings: review.findings,
  };
}

function reviewFailsafes(review: Review): void {
  review.insist(
    "NAV_DLL_ACT",
    (action) => action === LINK_LOSS.return,
    "it returns if the bridge dies",
    "it would not return if the bridge died. Set it to 2",
  );
  review.insist(
    "COM_DL_LOSS_T",
    (waitS) => waitS <= LONGEST_LINK_TIMEOUT_S,
    "seconds until then",
    `it waits too long for a dead bridge. Set it to ${LONGEST_LINK_TIMEOUT_S} or less`,
  );
  // Releases before 1.16 don't have this one.
  if (review.get("COM_DLL_EXCEPT") & HOLD_BIT)
    review.insist("COM_DLL_EXCEPT", () => false, "", "it ignores a dead bridge during take-off. Set it to 0");
  review.insist(
    "COM_OBL_RC_ACT",
    (action) => action === OFFBOARD_LOSS_RETURN,
    "it returns if steering stops",
    "it would not return if steering stopped. Set it to 3",
  );
  review.insist(
    "COM_OF_LOSS_T",
    (waitS) => waitS <= LONGEST_OFFBOARD_TIMEOUT_S,
    "seconds until then",
    "it waits too long for steering. Set it to 3",
  );
  review.insist(
    "NAV_RCL_ACT",
    (action) => action === LINK_LOSS.return || action === LINK_LOSS.nothing,
    "losing the transmitter does not leave it at sea",
    "losing the transmitter would leave it at sea. Set it to 2",
  );
  review.insist(
    "COM_LOW_BAT_ACT",
    (action) => BATTERY_RETURNS.includes(action),
    "it returns on a low battery",
    "it would not return on a low battery. Set it to 3",
  );
  review.judge(
    "COM_RC_OVERRIDE",
    (review.get("COM_RC_OVERRIDE") & STICKS_IN_OFFBOARD_BIT) !== 0,
    "moving the sticks takes over",
    "warn",
    "only the mode switch takes over, not the sticks. Set it to 3",
  );
}

function reviewFence(review: Review, { fenced }: Expectations): Setup["fence"] {
  const action = review.get("GF_ACTION");
  const [round, above] = ["GF_MAX_HOR_DIST", "GF_MAX_VER_DIST"].map((name) => review.get(name) > 0);
  const acts = action > FENCE.warn;
  review.judge(
    "GF_ACTION",
    action === FENCE.return,
    "it returns if it crosses the fence",
    acts && (fenced || round || above) ? "unsafe" : "warn",
    `${acts ? "crossing a fence would leave it at sea" : "it does not act on a fence"}. Set it to 3`,
  );
  return {
    shapes: acts,
    radiusM: acts && round ? review.radius("GF_MAX_HOR_DIST") : Infinity,
    ceilingM: acts && above ? review.ceiling("GF_MAX_VER_DIST") : Infinity,
  };
}
