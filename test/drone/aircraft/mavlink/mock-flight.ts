import { ringContains } from "../../../../src/foundation/geo/polygon.js";
import { advance, atMost, distanceM, magnitude, subtract, ZERO } from "../../../../src/foundation/geo/vector.js";

const POSITION_PER_S = 0.95;
const VELOCITY_PER_S = 3;
const SPOOL_UP_S = 2;
const SLOW_DESCENT_M = 10;
const DISARM_AFTER_LANDING_S = 1.5;
/** ArduPilot carries a streamed point forward for this long. */
const GUIDED_TIMEOUT_S = 3;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export function isInsideFence(mock, point) {
  const { shapes, radiusM } = mock.tuning;
  for (let index = 0; shapes && index < mock.fence.length; ) {
    const { command, param1 } = mock.fence[index];
    const isCircle = command >= 5003;
    const items = mock.fence.slice(index, index + (isCircle ? 1 : param1));
    const ring = items.map(({ x, y }) => mock.plane.toPlane({ lat: x / 1e7, lon: y / 1e7 }));
    const inside = isCircle ? distanceM(ring[0], point) <= param1 : ringContains(ring, point);
    if (inside !== (command % 2 === 1)) return false;
    index += items.length;
  }
  return magnitude(point) <= radiusM;
}

/** Moves the mock on: its failsafes, what its mode asks for, and a body with drag and a limit on its lean. */
export function fly(mock, stepS) {
  mock.timeS += stepS;
  if (!mock.armed) return;
  const { tuning } = mock;
  mock.batteryPercent -= mock.batteryPercent > 0 ? Math.min(mock.batteryPercent, (100 * stepS) / tuning.batteryS) : 0;
  if (mock.airborne) actOnFailsafes(mock);
  const { velocity, climbMps } = wanted(mock);
  const lifting = mock.airborne || (climbMps > 0 && mock.timeS - mock.armedS > SPOOL_UP_S);
  if (!lifting) {
    const idleS = mock.mode === "return" ? DISARM_AFTER_LANDING_S : tuning.idleS;
    if (mock.timeS - Math.max(mock.armedS, mock.aloftS) > idleS) mock.disarm();
    return;
  }
  const drag = advance(ZERO, subtract(mock.velocity, mock.wind), tuning.dragPerS);
  const push = advance(drag, subtract(atMost(velocity, tuning.limitMps), mock.velocity), VELOCITY_PER_S);
  mock.velocity = advance(mock.velocity, subtract(atMost(push, tuning.leanMps2), drag), stepS);
  mock.position = advance(mock.position, mock.velocity, stepS);
  mock.heightM = Math.max(mock.groundM, mock.heightM + clamp(climbMps, -tuning.downMps, tuning.upMps) * stepS);
  mock.aloftS = mock.timeS;
  if (!mock.airborne) mock.velocity = ZERO;
}

function actOnFailsafes(mock) {
  const { timeS, parameters, mode } = mock;
  if (mode === "return" || mode === "pilot") return;
  const unsteered = mode === "offboard" && timeS - mock.streamedS > parameters.COM_OF_LOSS_T;
  if (timeS - mock.heardS > mock.tuning.linkLossS || !isInsideFence(mock, mock.position)) mock.setMode("return");
  else if (unsteered) mock.setMode(parameters.COM_OBL_RC_ACT === 3 ? "return" : "pilot");
}

function wanted(mock) {
  const { goal, tuning, position, heightM, groundM, timeS } = mock;
  if (mock.mode === "return") {
    const [homeM, upM] = [magnitude(position), heightM - groundM];
    if (homeM > 2) mock.overHomeS = timeS;
    const climbing = homeM > 10 && upM < tuning.returnM - 1;
    const speedMps = climbing ? 0 : Math.min(tuning.returnMps, Math.sqrt(tuning.brakingMps2 * homeM), 2 * homeM);
    const downMps = upM > SLOW_DESCENT_M ? tuning.downMps : tuning.landMps;
    const climbMps = climbing ? tuning.upMps : timeS - mock.overHomeS > tuning.loiterS ? -downMps : 0;
    return { velocity: advance(ZERO, position, -speedMps / (homeM || 1)), climbMps };
  }
  if (!goal || mock.mode === "pilot" || mock.stuck) return { velocity: ZERO, climbMps: 0 };
  if (mock.mode === "takeoff" && goal.heightM - heightM < 1) mock.mode = "guided";
  // PX4 holds a point as it was given, and ArduPilot moves it on.
  const ageS = mock.firmware === "px4" ? 0 : timeS - goal.timeS;
  const at = advance(goal.at, goal.velocity, Math.min(ageS, GUIDED_TIMEOUT_S));
  const moving = ageS < GUIDED_TIMEOUT_S ? 1 : 0;
  return {
    velocity: advance(advance(ZERO, goal.velocity, moving), subtract(at, position), POSITION_PER_S),
    climbMps: goal.climbMps * moving + (goal.heightM - heightM) * (goal.takingOff ? 3 : 1),
  };
}
