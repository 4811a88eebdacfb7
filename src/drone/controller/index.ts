export type { Aircraft, KeepOut, Sensor, Sniffer, Target, Telemetry } from "../aircraft/adapter.js";
export type { Condition, RawSample, Reading } from "../pilot/types.js";
export { type Controller, startController } from "./controller.js";
export type { BrokerOptions, ControllerOptions } from "./controller-options.js";
