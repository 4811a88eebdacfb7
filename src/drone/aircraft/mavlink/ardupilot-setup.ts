import { LONGEST_LINK_TIMEOUT_S, OWN_ID } from "./autopilot-link.js";
import { type Expectations, type Quantity, Review, type Setup } from "./setup.js";

/** In centimetres until 4.7, which renamed them and changed them to metres. */
const IN_METRES = {
  RTL_ALT: "RTL_ALT_M",
  RTL_ALT_FINAL: "RTL_ALT_FINAL_M",
  RTL_SPEED: "RTL_SPEED_MS",
  WPNAV_SPEED: "WP_SPD",
  WPNAV_SPEED_UP: "WP_SPD_UP",
  WPNAV_SPEED_DN: "WP_SPD_DN",
  WPNAV_ACCEL: "WP_ACC",
};
const WATCHED_SYSTEM = ["MAV_GCS_SYSID", "SYSID_MYGCS"];

export const ARDUPILOT_PARAMETERS = [
  ...`FS_GCS_ENABLE FS_GCS_TIMEOUT FS_THR_ENABLE BATT_FS_LOW_ACT BATT_LOW_VOLT BATT_LOW_MAH MOT_BAT_VOLT_MAX
    MOT_BAT_VOLT_MIN FENCE_ENABLE FENCE_TYPE FENCE_ACTION FENCE_RADIUS FENCE_ALT_MAX`
    .split(/\s+/)
    .map((name) => [name]),
  WATCHED_SYSTEM,
  ...Object.entries(IN_METRES),
];

/** The actions that end in a return, even when a smart return or a planned landing can't be flown. */
const RETURNS = { link: [1, 2, 3, 6], transmitter: [1, 2, 4, 6], battery: [2, 3, 6], fence: [1, 3] };
const FENCE_BITS = { ceiling: 1, circle: 2, shapes: 4 };

export function reviewArdupilot(values: ReadonlyMap<string, number>, expected: Expectations): Setup {
  const review = new Review(values, expected);
  const metric = (name: keyof typeof IN_METRES): Quantity =>
    values.has(IN_METRES[name]) ? review.quantity(IN_METRES[name]) : review.quantity(name, 100);
  reviewFailsafes(review, (names) => names.find((name) => values.has(name)) ?? names[0]);
  const volts = reviewBattery(review);
  const returnSpeed = metric(metric("RTL_SPEED").value > 0 ? "RTL_SPEED" : "WPNAV_SPEED");
  const returnSpeedMps = review.returnSpeed(returnSpeed, expected.speedMps);
  review.returnHeight(metric("RTL_ALT"));
  return {
    // Only its lean limits the speed that it is steered at.
    topSpeedMps: Infinity,
    returnSpeedMps,
    climbMps: review.limit("climbMps", metric("WPNAV_SPEED_UP")),
    descentMps: review.limit("descentMps", metric("WPNAV_SPEED_DN")),
    accelerationMps2: review.limit("accelerationMps2", metric("WPNAV_ACCEL")),
    volts,
    fence: reviewFence(review, expected),
    findings: review.findings,
  };
}

function reviewFailsafes(review: Review, present: (names: string[]) => string): void {
  review.insist(
    "FS_GCS_ENABLE",
    (action) => RETURNS.link.includes(action),
    "it returns if the bridge dies",
    "it would not return if the bridge died. Set it to 1",
  );
  review.insist(
    "FS_GCS_TIMEOUT",
    (waitS) => waitS <= LONGEST_LINK_TIMEOUT_S,
    "seconds until then",
    `it waits too long for a dead bridge. Set it to ${LONGEST_LINK_TIMEOUT_S} or less`,
  );
  review.insist(
    present(WATCHED_SYSTEM),
    (system) => system === OWN_ID.system,
    "it watches the bridge's heartbeats",
    `it would not notice a dead bridge. Set it to ${OWN_ID.system}`,
  );
  review.insist(
    "FS_THR_ENABLE",
    (action) => action === 0 || RETURNS.transmitter.includes(action),
    "losing the transmitter does not leave it at sea",
    "losing the transmitter would leave it at sea. Set it to 1",
  );
  review.insist(
    present(["RTL_ALT_FINAL", IN_METRES.RTL_ALT_FINAL]),
    (height) => height === 0,
    "its own return ends with a landing",
    "its own return would end in a hover. Set it to 0",
  );
  review.insist(
    "BATT_FS_LOW_ACT",
    (action) => RETURNS.battery.includes(action),
    "it returns on a low battery",
    "it would not return on a low battery. Set it to 2",
  );
  review.insist(
    review.get("BATT_LOW_MAH") > 0 ? "BATT_LOW_MAH" : "BATT_LOW_VOLT",
    (level) => level > 0,
    "where the battery counts as low",
    "the battery never counts as low. Set it, or BATT_LOW_MAH",
  );
}

function reviewBattery(review: Review): Setup["volts"] {
  const [full, empty, low] = ["MOT_BAT_VOLT_MAX", "MOT_BAT_VOLT_MIN", "BATT_LOW_VOLT"].map(
    (name) => review.get(name) || 0,
  );
  const known = full > empty && empty > 0;
  const cure = "a half-charged battery can read full. Set it and MOT_BAT_VOLT_MIN to the full and the empty voltage";
  review.judge("MOT_BAT_VOLT_MAX", known, "the gauge is checked against the voltage", "warn", cure);
  return known ? { full, empty, low } : { full: 0, empty: 0, low };
}

function reviewFence(review: Review, { fenced }: Expectations): Setup["fence"] {
  const enabled = review.get("FENCE_ENABLE") === 1;
  const action = review.get("FENCE_ACTION");
  const has = (bit: number): boolean => enabled && (review.get("FENCE_TYPE") & bit) !== 0;
  review.judge(
    "FENCE_ENABLE",
    enabled,
    "the fence is on",
    "warn",
    "the fence is off. Set it to 1, and FENCE_TYPE to 4",
  );
  if (enabled && fenced) {
    const cure = "the fence leaves out the keep-out zones. Add 4 to it";
    review.judge("FENCE_TYPE", has(FENCE_BITS.shapes), "the fence includes the keep-out zones", "warn", cure);
  }
  review.judge(
    "FENCE_ACTION",
    RETURNS.fence.includes(action),
    "it returns if it crosses the fence",
    enabled && action !== 0 ? "unsafe" : "warn",
    `${action === 0 ? "it does not act on a fence" : "crossing a fence would leave it at sea"}. Set it to 1`,
  );
  // It drops a point outside the fence even when it is set only to report a crossing.
  return {
    shapes: has(FENCE_BITS.shapes),
    radiusM: has(FENCE_BITS.circle) ? review.radius("FENCE_RADIUS") : Infinity,
    ceilingM: has(FENCE_BITS.ceiling) ? review.ceiling("FENCE_ALT_MAX") : Infinity,
  };
}
