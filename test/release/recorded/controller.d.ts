type Condition = "ready" | "servicing" | "fault" | "manual";
interface Reading {
    so2Ppb?: number;
    co2Ppm?: number;
}
interface Aircraft {
    readonly simulated?: boolean;
    telemetry(): Telemetry | undefined;
    takeOff(heightM: number, signal: AbortSignal): Promise<void>;
    flyTo(target: Target): void;
    land(home: LatLon): Promise<void>;
}
interface Telemetry extends LatLon {
    airborne: boolean;
    enduranceS: number;
    condition: Condition;
    reason?: string;
    readyInS?: number;
    wind?: Wind;
}
interface LatLon {
    lat: number;
    lon: number;
}
interface Wind {
    speedMps: number;
    fromDeg: number;
}
interface Target extends LatLon {
    heightM: number;
    sogKn: number;
    cogDeg: number;
    groundSpeedMps: number;
}
interface Sensor {
    start(mmsi: number): void;
    stop(mmsi: number): Reading | null | Promise<Reading | null>;
}
interface Controller {
    stop(): Promise<void>;
}
declare function startController(options: ControllerOptions): Promise<Controller>;
interface ControllerOptions {
    station: string;
    id: string;
    home: LatLon;
    speedMps: number;
    enduranceS: number;
    reserveS: number;
    mqtt: BrokerOptions;
    stateFolder: string;
    aircraft: Aircraft;
    sensor?: Sensor;
    linkLossS?: number;
    log?: Log;
}
interface BrokerOptions {
    url: string;
    protocolVersion?: 4 | 5;
    username?: string;
    password?: string | Buffer;
    ca?: string | Buffer;
    cert?: string | Buffer;
    key?: string | Buffer;
}
type Log = (level: "info" | "warn", text: string) => void;
export { Condition, Reading, Aircraft, Sensor, Target, Telemetry, Controller, startController, BrokerOptions, ControllerOptions };
