// Mistakes that a person could make, and that Stryker's operators don't.

export const NAMED_CHANGES = {
  "a reported battery that never ages": {
    file: "src/station/fleet/drone.ts",
    from: "(nowMs - this.sighting.trueAtMs) / 1000",
    to: "0",
  },
  "a wind limit of 8 times the airspeed": {
    file: "src/station/site/weather.ts",
    from: "MAX_WIND_SHARE = 0.8",
    to: "MAX_WIND_SHARE = 8",
  },
  "no radio-range check on the way home": {
    file: "src/station/orders/order-check.ts",
    from: "if (leavesRange(path, flight, site)) return {",
    to: "if (false) return {",
  },
  "a last check with no crosswind": {
    file: "src/station/orders/order-check.ts",
    from: "speedMps ** 2 - crossMps ** 2",
    to: "speedMps ** 2",
  },
  "a drone's own revision ignored": {
    file: "src/station/orders/write-order.ts",
    from: ", ...held)",
    to: ")",
  },
  "a pilot's battery check that ignores zones": {
    file: "src/drone/pilot/mission.ts",
    from: "flight.leg ? zones.shortestWayHome(now.position, home)",
    to: "flight.leg ? []",
  },
  "a restored sortie not marked uncertain": {
    file: "src/station/fleet/sortie.ts",
    from: "uncertain: true",
    to: "uncertain: false",
  },
};

export function applyChange(text, { file, from, to }) {
  if (text.split(from).length !== 2)
    throw new Error(`${file} must hold "${from}" exactly once: update the named change`);
  return text.replace(from, to);
}
