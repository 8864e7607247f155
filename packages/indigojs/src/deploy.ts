export * from "@indigojs/logging";
export * from "@indigojs/telemetry";
