export type { Aircraft, Sensor, Target, Telemetry } from "../aircraft/adapter.js";
export type { Condition, Reading } from "../pilot/types.js";
export { type Controller, startController } from "./controller.js";
export type { BrokerOptions, ControllerOptions } from "./controller-options.js";
