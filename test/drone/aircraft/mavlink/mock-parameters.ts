/** What each firmware starts with, and for PX4 the simulator's own drag and battery. */
export const DEFAULTS = {
  px4: {
    ...{ NAV_DLL_ACT: 0, COM_DL_LOSS_T: 10, COM_DLL_EXCEPT: 0, COM_OBL_RC_ACT: 0, COM_OF_LOSS_T: 1, NAV_RCL_ACT: 2 },
    ...{ COM_RC_OVERRIDE: 1, COM_LOW_BAT_ACT: 0, COM_FAIL_ACT_T: 5, COM_DISARM_PRFLT: 10, RTL_RETURN_ALT: 30 },
    ...{ MPC_XY_CRUISE: 5, MPC_XY_VEL_MAX: 12, MPC_Z_VEL_MAX_UP: 3, MPC_Z_VEL_MAX_DN: 1.5, MPC_ACC_HOR: 3 },
    ...{ MPC_TILTMAX_AIR: 45, MPC_LAND_SPEED: 0.7, GF_ACTION: 2, GF_MAX_HOR_DIST: 0, GF_MAX_VER_DIST: 0 },
    ...{ SIH_KDV: 1, SIM_BAT_DRAIN: 2400, SIM_BAT_MIN_PCT: 0 },
  },
  ardupilot: {
    ...{ FS_GCS_ENABLE: 0, FS_GCS_TIMEOUT: 5, MAV_GCS_SYSID: 255, FS_THR_ENABLE: 1, DISARM_DELAY: 10 },
    ...{ BATT_FS_LOW_ACT: 0, BATT_LOW_VOLT: 10.5, BATT_LOW_MAH: 0, MOT_BAT_VOLT_MAX: 12.8, MOT_BAT_VOLT_MIN: 9.6 },
    ...{ RTL_ALT: 1500, RTL_ALT_FINAL: 0, RTL_SPEED: 0, RTL_LOIT_TIME: 5000, LAND_SPEED: 50, ANGLE_MAX: 3000 },
    ...{ WPNAV_SPEED: 1000, WPNAV_SPEED_UP: 250, WPNAV_SPEED_DN: 150, WPNAV_ACCEL: 250, BATT_CAPACITY: 18_000 },
    ...{ FENCE_ENABLE: 0, FENCE_TYPE: 7, FENCE_ACTION: 1, FENCE_RADIUS: 300, FENCE_ALT_MAX: 100, SIM_SPEEDUP: 1 },
  },
};

/** The least that has to be changed before the bridge launches. */
export const SAFE = {
  px4: { NAV_DLL_ACT: 2, COM_OBL_RC_ACT: 3, COM_OF_LOSS_T: 5, COM_LOW_BAT_ACT: 3, RTL_RETURN_ALT: 70, GF_ACTION: 3 },
  ardupilot: { FS_GCS_ENABLE: 1, BATT_FS_LOW_ACT: 2, RTL_ALT: 7000 },
};

/** A racing airframe, for tests that are not about how long flying takes. */
export const BRISK = {
  px4: {
    ...{ MPC_XY_CRUISE: 50, MPC_XY_VEL_MAX: 50, MPC_Z_VEL_MAX_UP: 30, MPC_Z_VEL_MAX_DN: 30, MPC_LAND_SPEED: 10 },
    ...{ MPC_ACC_HOR: 15, MPC_TILTMAX_AIR: 70, SIH_KDV: 0.3 },
  },
  ardupilot: {
    ...{ WPNAV_SPEED: 5000, WPNAV_SPEED_UP: 3000, WPNAV_SPEED_DN: 3000, LAND_SPEED: 1000, RTL_LOIT_TIME: 0 },
    ...{ WPNAV_ACCEL: 1500, ANGLE_MAX: 7500 },
  },
};

/** PX4 sends these as the bytes of a whole number. */
export const isPx4Integer = (name) => /_ACT$|_ACTION$|_EXCEPT$|_OVERRIDE$|^COM_DL_LOSS_T$/.test(name);

const leanMps2 = (degrees) => 9.81 * Math.tan((degrees * Math.PI) / 180);
const HOVER_AMPS = 27;

/** The same things in both firmwares' parameters, in metres and seconds. */
export function tuningOf(firmware, p) {
  if (firmware === "px4") {
    return {
      ...{ leanMps2: leanMps2(p.MPC_TILTMAX_AIR), dragPerS: p.SIH_KDV, limitMps: p.MPC_XY_VEL_MAX },
      ...{
        upMps: p.MPC_Z_VEL_MAX_UP,
        downMps: p.MPC_Z_VEL_MAX_DN,
        landMps: p.MPC_LAND_SPEED,
        brakingMps2: p.MPC_ACC_HOR,
      },
      ...{ returnMps: p.MPC_XY_CRUISE, returnM: p.RTL_RETURN_ALT, loiterS: 0, batteryS: p.SIM_BAT_DRAIN },
      ...{ linkLossS: p.NAV_DLL_ACT === 2 ? p.COM_DL_LOSS_T : Infinity, idleS: p.COM_DISARM_PRFLT },
      ...{ shapes: p.GF_ACTION > 1, radiusM: (p.GF_ACTION > 1 && p.GF_MAX_HOR_DIST) || Infinity },
    };
  }
  return {
    ...{ leanMps2: leanMps2(p.ANGLE_MAX / 100), dragPerS: 0.566, limitMps: Infinity, brakingMps2: p.WPNAV_ACCEL / 100 },
    ...{ upMps: p.WPNAV_SPEED_UP / 100, downMps: p.WPNAV_SPEED_DN / 100, landMps: p.LAND_SPEED / 100 },
    ...{ returnMps: (p.RTL_SPEED || p.WPNAV_SPEED) / 100, returnM: p.RTL_ALT / 100, loiterS: p.RTL_LOIT_TIME / 1000 },
    ...{ batteryS: (p.BATT_CAPACITY * 3.6) / HOVER_AMPS, idleS: p.DISARM_DELAY },
    linkLossS: p.FS_GCS_ENABLE === 1 ? p.FS_GCS_TIMEOUT : Infinity,
    shapes: p.FENCE_ENABLE === 1 && (p.FENCE_TYPE & 4) !== 0,
    radiusM: p.FENCE_ENABLE === 1 && p.FENCE_TYPE & 2 ? p.FENCE_RADIUS : Infinity,
  };
}
