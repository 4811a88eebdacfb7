import { setTimeout as sleep } from "node:timers/promises";
import { countShapes } from "../../dist/drone/aircraft/mavlink/fence-shapes.js";
import { openMavlink } from "../../dist/drone/aircraft/mavlink/open.js";
import { advance, distanceM, KNOT_MPS, magnitude } from "../../dist/foundation/geo/vector.js";
import { until } from "./simulator.mjs";

const CRUISE_ABOVE_GROUND_M = 70;
const SPEED_MPS = 14;

/** `safe` is what `drone --check` asks for, on an airframe that can do 14 m/s, with a battery of about 40 minutes. */
export const PARAMETERS = {
  PX4: {
    safe: {
      ...{ NAV_DLL_ACT: 2, COM_OBL_RC_ACT: 3, COM_OF_LOSS_T: 3, COM_LOW_BAT_ACT: 3, RTL_RETURN_ALT: 70, GF_ACTION: 3 },
      ...{ MPC_XY_VEL_MAX: 16, MPC_XY_CRUISE: 14, MPC_TILTMAX_AIR: 45, SIH_KDV: 0.3 },
      ...{ SIM_BAT_DRAIN: 2500, SIM_BAT_MIN_PCT: 0 },
    },
    unsafe: { NAV_DLL_ACT: 0 },
    fence: {},
    weak: { SIH_KDV: 1, MPC_TILTMAX_AIR: 40, MPC_XY_CRUISE: 13, SIM_BAT_DRAIN: 600 },
  },
  ArduPilot: {
    safe: {
      ...{ FS_GCS_ENABLE: 1, BATT_FS_LOW_ACT: 2, RTL_ALT: 7000, FENCE_ENABLE: 0 },
      ...{ ANGLE_MAX: 4500, WPNAV_SPEED: 1400, BATT_CAPACITY: 25_000 },
    },
    unsafe: { FS_GCS_ENABLE: 0 },
    fence: { FENCE_TYPE: 4, FENCE_ENABLE: 1 },
    weak: { ANGLE_MAX: 2500, WPNAV_SPEED: 2000, BATT_CAPACITY: 4700 },
  },
};

/** The drone's config, true to that airframe. */
function droneOf({ groundM }) {
  const handling = { climbMps: 2.5, descentMps: 1.5, accelerationMps2: 2.5 };
  return {
    speedMps: SPEED_MPS,
    enduranceS: 2400,
    ...handling,
    cruiseHeightM: Math.round(groundM + CRUISE_ABOVE_GROUND_M),
  };
}

const FAR_SHIP = { x: 2500, y: 0, sogKn: 4, cogDeg: 0 };
const furthestM = (track) => Math.round(Math.max(...track.map(magnitude)));
const secondsSince = (timeMs) => Math.round((Date.now() - timeMs) / 1000);

async function launch({ stage, simulator }, ship, drone = {}, config = {}) {
  await stage.start({ ...droneOf(simulator), ...drone }, config);
  stage.startBridge();
  await until(() => stage.state?.status === "ready", "the drone to be ready", 120);
  stage.sail(ship);
  await until(() => simulator.armed, "the launch", 60);
}

const setOut = ({ simulator }) => until(() => magnitude(simulator.now) > 200, "it to set out", 120);

/** Waits for the motors to stop, and gives what every sortie is judged by. */
async function landing({ simulator, check }) {
  await until(() => !simulator.armed, "the landing", 900);
  const { track } = simulator;
  const fromBaseM = magnitude(track.at(-1));
  const batteryPercent = Math.min(...track.map((fix) => fix.batteryPercent));
  check(fromBaseM < 10, `it landed ${Math.round(fromBaseM)} m from the base`);
  check(batteryPercent > 0, "the battery ran out");
  const clockRate = (track.at(-1).timeBootMs - track[0].timeBootMs) / (track.at(-1).timeMs - track[0].timeMs);
  check(Math.abs(clockRate - 1) < 0.1, `the simulator ran at ${clockRate.toFixed(2)} times real time`);
  return { batteryPercent, furthestM: furthestM(track), clockRate: Number(clockRate.toFixed(3)) };
}

/** Waits for a sortie to end, and holds it against its first order. */
async function sortieToShip(run, { orderId, launchAt, home }) {
  const figures = await landing(run);
  const plannedS = Math.round((Date.parse(home.eta) - Date.parse(launchAt)) / 1000);
  const flownS = secondsSince(Date.parse(launchAt));
  const result = run.stage.messages.result.find((each) => each.orderId === orderId);
  run.check(result?.outcome === "sampled", "the ship was not sampled");
  run.check(Math.abs(plannedS - flownS) <= 0.15 * flownS, "the plan was more than 15 % out");
  return { plannedS, flownS, ...figures };
}

/** How much nearer to the base it came while it was climbing the last metres from the ship to its layer. */
function flownBelowLayerM({ track }, layerM) {
  const back = track.slice(track.findLastIndex((fix) => fix.heightM < layerM - 12 && magnitude(fix) > 300));
  const level = back.find(({ heightM }) => heightM > layerM - 5);
  return Math.round(Math.max(0, magnitude(back[0]) - magnitude(level ?? back.at(-1))));
}

/** A ship is still waiting, so anything that could launch would. */
async function staysDown({ simulator, check }, seconds, when) {
  const { armings } = simulator;
  await sleep(seconds * 1000);
  check(simulator.armings === armings, `it launched ${when}`);
}

export const SORTIES = {
  async unsafe(run) {
    const { stage, simulator, parameters, check } = run;
    const [name] = Object.keys(parameters.unsafe);
    await simulator.setParameters(parameters.unsafe);
    await stage.start(droneOf(simulator));
    const report = stage.run("drone", "--id", "d1", "--mavlink", simulator.url, "--check", "--json");
    check((await report.done) === 1, "drone --check passed");
    const { version, holds } = JSON.parse(report.stdout);
    check(holds.join().includes(name), `drone --check did not name ${name}`);
    stage.startBridge();
    stage.sail(FAR_SHIP);
    await until(async () => (await stage.problems()).join().includes(name), "the station to give the reason", 60);
    await staysDown(run, 8, `with ${name} unsafe`);
    return { version, heldFor: name };
  },

  async full(run) {
    const { stage, check } = run;
    await launch(run, { x: 900, y: -700, sogKn: 12, cogDeg: 0 });
    const [order] = stage.messages.order;
    const figures = await sortieToShip(run, order);
    const belowLayerM = flownBelowLayerM(run.simulator, order.cruiseHeightM);
    check(belowLayerM < 30, "it flew home below its layer");
    await until(() => stage.state.status === "ready", "it to be ready again", 60);
    return { belowLayerM, ...figures };
  },

  /** The bridge alone, sent after a point that passes at 20 knots, five times a second as the controller does. */
  async follow(run) {
    const { simulator, check, log } = run;
    const drone = droneOf(simulator);
    const settings = { ...drone, home: simulator.base, turnaroundS: 0, allowArming: true };
    const { aircraft, close } = await openMavlink({ ...settings, url: simulator.url, log: (_, text) => log(text) });
    let target;
    const timer = setInterval(() => target && aircraft.flyTo({ ...target(), groundSpeedMps: SPEED_MPS }), 200);
    try {
      await until(() => aircraft.telemetry()?.condition === "ready", "the drone to be ready", 120);
      const heightM = drone.cruiseHeightM - 30;
      await aircraft.takeOff(heightM, new AbortController().signal);
      target = () => ({ ...simulator.plane.toLatLon({ x: -2000, y: 0 }), heightM, sogKn: 0, cogDeg: 0 });
      await until(() => simulator.now.x < -250, "the leg", 60);

      const [start, startMs] = [{ x: simulator.now.x - 150, y: 30 }, Date.now()];
      const pointAt = (timeMs) => advance(start, { x: 20 * KNOT_MPS, y: 0 }, (timeMs - startMs) / 1000);
      target = () => ({ ...simulator.plane.toLatLon(pointAt(Date.now())), heightM, sogKn: 20, cogDeg: 90 });
      await sleep(75_000);
      const errorsM = simulator.track
        .filter(({ timeMs }) => timeMs > startMs + 45_000)
        .map((fix) => distanceM(fix, pointAt(fix.timeMs)));
      const meanM = errorsM.reduce((sum, each) => sum + each) / errorsM.length;
      check(meanM <= 5, "it was more than 5 m from the point");
      await aircraft.land(simulator.base);
      const metres = Object.entries({ meanM, worstM: Math.max(...errorsM) });
      return {
        ...Object.fromEntries(metres.map(([key, value]) => [key, Number(value.toFixed(1))])),
        ...(await landing(run)),
      };
    } finally {
      clearInterval(timer);
      close();
    }
  },

  async recall(run) {
    const { stage, check } = run;
    await launch(run, FAR_SHIP);
    await setOut(run);
    check((await stage.run("recall").done) === 0, "the recall failed");
    const recalledMs = Date.now();
    const figures = await landing(run);
    const downAfterS = secondsSince(recalledMs);
    check(figures.furthestM < 600, "it flew on");
    await staysDown(run, 20, "after the recall");
    return { downAfterS, ...figures };
  },

  async killed(run) {
    const { stage, simulator } = run;
    await launch(run, FAR_SHIP);
    await setOut(run);
    await stage.killBridge();
    const killedMs = Date.now();
    await until(() => simulator.mode === "returning", "the autopilot's own return", 45);
    return { returnsAfterS: secondsSince(killedMs), ...(await landing(run)) };
  },

  async takeover(run) {
    const { stage, simulator, check } = run;
    await launch(run, FAR_SHIP);
    await setOut(run);
    await simulator.switchTo("returning");
    const figures = await landing(run);
    await staysDown(run, 30, "after the pilot's return");
    await stage.killBridge();
    stage.startBridge();
    await staysDown(run, 20, "after the bridge was restarted");
    check(stage.state.status === "fault", `it was ${stage.state.status} before it was handed back`);
    await stage.run("pause").done;
    await simulator.switchTo("other");
    await sleep(5000);
    await simulator.switchTo("guided");
    await until(() => stage.state.status === "ready", "it to be ready when handed back", 30);
    return figures;
  },

  /** Someone has fenced the aircraft into a circle that the station knows nothing of, and the station has a zone. */
  async fence(run) {
    const { stage, simulator, parameters, check } = run;
    const { base, plane } = simulator;
    const circle = {
      command: 5003,
      frame: 0,
      param1: 500,
      x: Math.round(base.lat * 1e7),
      y: Math.round(base.lon * 1e7),
    };
    const corners = [
      [-400, -100],
      [-250, -100],
      [-250, 100],
      [-400, 100],
      [-400, -100],
    ];
    const ring = corners.map(([x, y]) => plane.toLatLon({ x, y })).map(({ lat, lon }) => [lon, lat]);
    await simulator.writeFence([circle]);
    await simulator.setParameters(parameters.fence);
    await launch(run, FAR_SHIP, {}, { safety: { keepOut: { type: "Polygon", coordinates: [ring] } } });
    const missed = await until(() => stage.messages.result[0], "the ship to be given up", 180);
    const gaveUpAfterS = secondsSince(simulator.track[0].timeMs);
    check(missed.outcome === "missed", "the ship was not reported missed");
    const figures = await landing(run);
    check(figures.furthestM < circle.param1, "it left the fence");
    await staysDown(run, 25, "to the same ship again");
    const shapes = countShapes(await simulator.readFence());
    check(shapes.zones === 1 && shapes.others === 1, "the fence does not hold both the zone and the circle");
    return { gaveUpAfterS, ...figures };
  },

  /** The config says 25 m/s and 40 minutes, and the aircraft has about 8 m/s and 10. The first ship is in reach of
   * that battery only at the config's speed, so both have to be measured. The second is in reach. */
  async weak(run) {
    const { stage, simulator, parameters, check } = run;
    await simulator.setParameters(parameters.weak);
    await launch(run, { ...FAR_SHIP, x: 1500 }, { speedMps: 25, reserveS: 120 });
    const first = await landing(run);
    const flewMps = Number(Math.max(...simulator.track.map(({ speedMps }) => speedMps)).toFixed(1));
    simulator.changeBattery();
    await staysDown(run, 25, "again to a ship that is out of its reach");
    const { ability } = stage.state;
    check(ability?.speedMps < 12 && ability.enduranceS < 800, "the drone did not report how weak it is");
    const problems = await stage.problems();
    check(problems.join().includes(`${ability?.speedMps} m/s`), "the operator was not told");

    simulator.track = [];
    stage.sail({ x: 450, y: -250, sogKn: 4, cogDeg: 0 });
    await until(() => simulator.armed, "the launch to the near ship", 60);
    const second = await sortieToShip(
      run,
      stage.messages.order.findLast(({ revision }) => revision === 1),
    );
    return { ...ability, flewMps, turnedAtM: first.furthestM, firstBatteryPercent: first.batteryPercent, ...second };
  },
};
