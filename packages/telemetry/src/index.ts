export { plugin } from "./plugin.ts";
export { type Telemetry, type TelemetryOptions, telemetry } from "./telemetry.ts";
