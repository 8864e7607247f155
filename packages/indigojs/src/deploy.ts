export * from "@indigojs/config";
export * from "@indigojs/hosting";
export * from "@indigojs/logging";
export * from "@indigojs/telemetry";
